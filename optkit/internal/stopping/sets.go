package stopping

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/operator"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A Sets is the stopping test of a method that projects on sets.
type Sets struct {
	Gate
	projections []func(dst, v []float64)
	blurred     bool
	start       []float64
	scale       float64 // the first miss
}

// NewSets returns the test for a start at x0.
func NewSets[P operator.Proximal](sets []P, x0 []float64, tol float64) *Sets {
	s := &Sets{Gate: Gate{Tol: tol}, start: x0, blurred: operator.Blurs(sets...)}
	for _, set := range sets {
		s.projections = append(s.projections, proxAt(set, 1))
	}
	return s
}

// Residual judges x, from which each move is a projection's. Its rough measure is
// miss, their size, relative to the first. Then each entry of each move must be
// small beside that entry of x. An offset can make that larger than a gap between
// the sets, so the moves must also be seen to shrink, or be close to round-off.
func (s *Sets) Residual(miss float64, x []float64, moves [][]float64) float64 {
	if s.scale == 0 {
		s.scale = max(miss, 1e-5*vec.Norm(s.start)) // x0 may be feasible but for round-off
	}
	return s.Gate.Residual(vec.Ratio(miss, s.scale), func() (worst float64) {
		n := len(x)
		extent, _ := extents(x, s.start, stir(n, s.projections...), ones(n), Whole(n))
		floor := vec.Scaled(nil, slack(s.Tol)+rounding, extent)
		if s.blurred {
			floats.AddConst(blur*kernel.Largest(x), floor)
		}
		for _, project := range s.projections {
			for j, size := range floors(project, n, x, extent, slack(s.Tol)) {
				floor[j] = max(floor[j], size)
			}
		}
		if !s.closing(x) {
			clear(extent)
		}
		for _, move := range moves {
			for j, v := range move {
				worst = max(worst, relative(v, extent[j], floor[j], s.Tol))
			}
		}
		return worst
	})
}

// closing reports whether rounds of projections from x grow shorter.
func (s *Sets) closing(x []float64) bool {
	x, next := slices.Clone(x), make([]float64, len(x))
	var lengths [3]float64
	for round := range lengths {
		for _, project := range s.projections {
			project(next, x)
			lengths[round] += floats.Distance(x, next, 2)
			x, next = next, x
		}
	}
	return lengths[2] <= (1-1e-4)*lengths[1]
}
