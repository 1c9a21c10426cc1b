package main

import "github.com/optkit-go/lab/optkit"

// These tasks need functions that release 42bd351 lacks. The other files also
// build against that release, which is the peer of one row.
func init() { tasks["denoise"], tasks["saga"] = denoise, saga }

func denoise(problem folder) solver {
	y, lambda := problem.matrix(), problem.load("lambdas")[0]
	return func(tol float64) func(folder) {
		fit := optkit.Must(optkit.Denoise(y, lambda, optkit.Tol(tol)))
		return func(answer folder) { answer.save("matrix", fit.X) }
	}
}

func saga(problem folder) solver {
	x, y, lambda := problem.matrix(), problem.load("y"), problem.load("lambdas")[0]
	_, p := problem.shape()
	return func(tol float64) func(folder) {
		loss, penalty := optkit.Logistic(x, y), optkit.L1(lambda)
		return coefficients(optkit.Must(optkit.StochasticGradient(loss, penalty, make([]float64, p), optkit.SAGA(), optkit.Tol(tol))))
	}
}
