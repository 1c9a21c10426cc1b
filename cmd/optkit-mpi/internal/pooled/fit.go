package pooled

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit"
)

// A State is all that a run needs to carry on. It does not depend on the ranks:
// each block's multiplier follows from its gradient.
type State struct {
	Iteration int       `json:"iteration"`
	Rho       float64   `json:"rho"`
	Intercept float64   `json:"intercept"`
	X         []float64 `json:"x"`
}

// Settings control a run.
type Settings struct {
	Tol     float64
	MaxIter int    // counts the iterations before From
	From    *State // nil to start from zero
	// Watch sees each step, and can ask for the best state so far. An error
	// from it, on any rank, cancels the run on all.
	Watch func(s optkit.Step, best func() State) error
}

// patience is how many iterations without a better gap or objective make a stall.
const patience = 1000

// Fit runs until the gap is at most Tol times the objective at zero. Otherwise it
// returns the point of least gap, with a Status. It also returns its last State.
func (q *Problem) Fit(ctx context.Context, set Settings) (*optkit.Result, State, error) {
	steps, done, err := q.steps(set.From)
	if err != nil {
		return nil, State{}, err
	}
	fit := &optkit.Result{Method: "Lasso", Lambda: q.Lambda, Names: q.names, Status: optkit.Stalled}
	if q.Logistic {
		fit.Method = "LogisticLasso"
	}
	var best []float64
	var rho float64
	state := func() State {
		beta, intercept := q.original(best)
		return State{Iteration: fit.Iterations, Rho: rho, Intercept: intercept, X: beta}
	}
	least, improved, start := math.Inf(1), 0, time.Now()
	for s := range steps {
		c := q.certify(s.X)
		s.Objective, s.Gap, s.Residual = c.objective*q.unit*q.unit, c.gap*q.unit*q.unit, 0
		if c.gap != 0 {
			s.Residual = c.gap / q.null
		}
		if best == nil || s.Gap < fit.Gap {
			best, improved = append(best[:0], s.X...), s.K
			best[len(best)-1] = c.intercept
			fit.Objective, fit.Gap, fit.Residual = s.Objective, s.Gap, s.Residual
		}
		if s.Objective < least*(1-1e-14) {
			least, improved = s.Objective, s.K
		}
		if s.K > 0 {
			rho = 1 / s.Size
		} else if set.From != nil {
			rho = set.From.Rho
		}
		idle := s.K - improved
		s.K, s.X, s.Time = s.K+done, nil, time.Since(start)
		fit.Iterations = s.K

		// The ranks vote, since only some may have been signalled or have failed.
		const converged, diverged, canceled, limit, stalled = 0, 1, 2, 3, 4
		if set.Watch != nil {
			err = set.Watch(s, state)
		}
		votes := q.sum([]float64{
			converged: vote(s.Residual <= set.Tol), diverged: vote(math.IsNaN(s.Gap)), canceled: vote(err != nil || ctx.Err() != nil),
			limit: vote(s.K >= set.MaxIter), stalled: vote(idle > patience),
		})
		if i := slices.IndexFunc(votes, func(v float64) bool { return v != 0 }); i >= 0 {
			fit.Status = [...]optkit.Status{optkit.Converged, optkit.Diverged, optkit.Canceled, optkit.IterationLimit, optkit.Stalled}[i]
			break
		}
	}
	if q.lost != nil {
		return nil, State{}, q.lost
	}
	last := state()
	fit.X, fit.Intercept = last.X, last.Intercept
	return fit, last, err
}

func vote(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}

// steps returns the endless run of Consensus from a state, and the iterations
// that came before.
func (q *Problem) steps(from *State) (optkit.Stream, int, error) {
	size := len(q.names) + 1
	x0, rho, done := make([]float64, size), 0.1, 0 // the Hessian has a unit diagonal
	if q.Logistic {
		rho = 0.01
	}
	var multipliers []float64
	if from != nil && from.Iteration > 0 {
		x0, rho, done = q.scaled(from.X, from.Intercept), from.Rho, from.Iteration
		for _, b := range q.blocks {
			copy(b.x, x0)
			b.moveTo(b.x)
			multipliers = append(multipliers, b.grad...)
		}
		floats.Scale(-1, multipliers)
	}
	blocks := make([]optkit.Proximal, len(q.blocks))
	for i, b := range q.blocks {
		blocks[i] = b
	}
	opts := []optkit.Option{
		optkit.Peers(q.peers), optkit.Rho(rho), optkit.AdaptiveRho(), optkit.WarmStartDual(multipliers),
		optkit.Anderson(min(max(2_000_000/size, 5), 50)), optkit.Tol(0), optkit.MaxIter(math.MaxInt),
	}
	if len(blocks) > 0 {
		opts = append(opts, optkit.BlockWeights(q.shares))
	}
	steps, err := optkit.ConsensusSteps(blocks, optkit.WeightedL1(q.penalty), x0, opts...)
	return steps, done, err
}
