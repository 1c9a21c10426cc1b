// Package regress is the engine under optkit's regression models. It minimises
//
//	loss(β₀ + Xβ) + Σₖ wₖ(λ‖βₖ‖ + (μ/2)‖βₖ‖²)
//
// for the squared or the logistic loss, whose rows may have weights. A block βₖ is
// one coefficient or one group of them.
//
// Each step of a Fit reads X once, to certify the current point (certificate.go)
// and to choose a working set of blocks (choose.go). It then solves the problem
// on that set by proximal Newton steps (descend.go). The quadratic model of a
// step is minimised by coordinate descent, either on a residual with Anderson
// extrapolation (residual.go) or on the Gram matrix, where a homotopy or Newton steps
// finish (model.go, homotopy.go, newton.go). Where copies of the columns would take
// too much memory, they are read from X when needed (storage.go, reader.go). Tall
// least squares never copies them, and finds its support on a sample of the rows
// (stream.go, sample.go).
//
// A path (path.go) is one Fit taken through many values of λ (grid.go). Where it can,
// it follows the homotopy ahead (stretch.go) and certifies many points (corner.go) in
// one pass over X (survey.go). Cross-validation (validate.go) is a path for each fold.
// A pool (pool*.go) is the same problem with its rows spread over processes, cut into
// terms for consensus ADMM.
//
// Inside, y and the columns of X have norms near 1, so no threshold depends on
// the units of the data. Such a column is written uⱼ and its coefficient bⱼ. The
// intercept is one more column, of ones, that has no penalty.
//
// Work is divided among goroutines by shape alone, so a result does not depend
// on scheduling.
package regress
