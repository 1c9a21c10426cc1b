package optkit

import (
	"iter"
	"math"
	"time"
)

// A Stream is a run of a solver, one Step at a time. It starts with the
// starting point, as step 0, and ends where the solver would stop:
//
//	for s := range optkit.Must(optkit.ISTASteps(g, h, x0, optkit.MaxIter(5))) {
//		fmt.Println(s.K, s.Objective)
//	}
type Stream = iter.Seq[Step]

// A Step is one iterate of a method. A quantity that the method does not have,
// or not yet, is NaN.
//
// While a method runs, X and Trials are its working memory: read them, and
// clone what must outlive the step.
type Step struct {
	K         int       // 0 for the starting point
	X         []float64 // the iterate
	Objective float64
	Best      float64 // the least Objective so far
	Gap       float64 // the duality gap
	Residual  float64 // the relative measure that is compared with Tol
	Primal    float64 // the norm of a splitting method's primal residual
	Dual      float64 // the norm of its dual residual
	Size      float64 // the step size t that led here; 1/ρ for ADMM
	Trials    []Trial // the step sizes that backtracking tried, the accepted one last

	Time    time.Duration      // since the start, less the time spent in recording and watching
	Metrics map[string]float64 // the values of each Metric
}

// A Trial is one test of the backtracking line search, which shrinks the step
// while Value exceeds Model. Where round-off hides their difference, the search
// compares gradients instead.
type Trial struct {
	Size  float64 // t
	Value float64 // g(x − tG)
	Model float64 // g(x) − t∇g(x)ᵀG + (t/2)‖G‖²
}

// newStep returns a Step with all that is optional left NaN.
func newStep(k int, x []float64, objective float64) Step {
	nan := math.NaN()
	return Step{K: k, X: x, Objective: objective, Gap: nan, Residual: nan, Primal: nan, Dual: nan, Size: nan}
}

// least returns the smaller of a and b, passing over a NaN.
func least(a, b float64) float64 {
	if b < a || math.IsNaN(a) {
		return b
	}
	return a
}
