package prox

import (
	"math"
	"slices"
	"sort"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A Slice is the set {x : Lo ≤ x ≤ Hi, Aᵀx = B}.
type Slice struct {
	Lo, Hi, A []float64
	B         float64
}

// Range returns the least and the most of Aᵀx in the box, and the size of their finite terms.
func (s *Slice) Range() (least, most, size float64) {
	for i, a := range s.A {
		if a == 0 {
			continue
		}
		lo, hi := min(a*s.Lo[i], a*s.Hi[i]), max(a*s.Lo[i], a*s.Hi[i])
		least, most = least+lo, most+hi
		if term := min(math.Abs(lo), math.Abs(hi)); vec.Finite(term) {
			size += term
		}
	}
	return least, most, size + math.Abs(s.B)
}

// Excess returns Aᵀx − B, and the size of its terms.
func (s *Slice) Excess(x []float64) (excess, size float64) {
	for i, a := range s.A {
		excess, size = excess+a*x[i], size+math.Abs(a*x[i])
	}
	return excess - s.B, size + math.Abs(s.B)
}

// Project writes the point of the set that has the form clamp(v − θ·along), where
// along has the signs of A. From far away v − θ·along cancels, so it goes on from
// there, up to the given number of times, until the point is on the hyperplane.
func (s *Slice) Project(dst, v, along []float64, refinements int) {
	if vec.FirstNonFinite(v) >= 0 {
		vec.FillNaN(dst)
		return
	}
	w := vec.Borrow(3 * len(v))
	defer w.Release()
	u, unit := w.X[:len(v)], spectral.Unit(kernel.Largest(along))
	copy(u, v)
	excessAt := func(theta float64) (excess, size float64) {
		for i, ui := range u {
			dst[i] = vec.Clamp(ui-theta*(along[i]/unit), s.Lo[i], s.Hi[i])
		}
		return s.Excess(dst)
	}
	for range refinements {
		if excess, size := excessAt(0); math.Abs(excess) <= (4+float64(len(v)))*vec.Eps*size {
			return
		}
		theta := s.root(w.X[len(v):len(v)], u, along, unit, excessAt)
		for i := range u {
			u[i] -= theta * (along[i] / unit)
		}
	}
	excessAt(0)
}

// root returns the zero of the excess, which falls with θ and is linear between
// the knots where an entry meets a bound.
func (s *Slice) root(knots, u, along []float64, unit float64, excessAt func(float64) (excess, size float64)) float64 {
	meets := func(i int) (first, last float64) {
		lo, hi := (u[i]-s.Lo[i])/(along[i]/unit), (u[i]-s.Hi[i])/(along[i]/unit)
		return min(lo, hi), max(lo, hi)
	}
	for i := range u {
		if first, last := meets(i); along[i] != 0 {
			knots = append(knots, first, last)
		}
	}
	knots = slices.DeleteFunc(knots, func(knot float64) bool { return !vec.Finite(knot) })
	slices.Sort(knots)
	k := sort.Search(len(knots), func(k int) bool { excess, _ := excessAt(knots[k]); return excess <= 0 })
	left, right := math.Inf(-1), math.Inf(1)
	if k > 0 {
		left = knots[k-1]
	}
	if k < len(knots) {
		right = knots[k]
	}
	// Between left and right, the excess is level − θ·fall.
	level, fall := -s.B, 0.0
	for i, a := range s.A {
		switch first, last := meets(i); {
		case along[i] == 0:
			level += a * vec.Clamp(u[i], s.Lo[i], s.Hi[i])
		case first >= right:
			level += max(a*s.Lo[i], a*s.Hi[i])
		case last <= left:
			level += min(a*s.Lo[i], a*s.Hi[i])
		default:
			level, fall = level+a*u[i], fall+a*(along[i]/unit)
		}
	}
	if theta := vec.Clamp(vec.Ratio(level, fall), left, right); vec.Finite(theta) {
		return theta
	}
	return vec.Clamp(0, left, right)
}
