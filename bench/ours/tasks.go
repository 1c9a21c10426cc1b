package main

import (
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/optkit"
)

// A solver is the part that is timed. It returns a function that writes its answer.
type solver func(tol float64) (write func(answer folder))

// tasks load a problem and return its solver.
var tasks = map[string]func(problem folder) solver{
	"lasso":      lasso,
	"svt":        svt,
	"fantope":    fantope,
	"logistic":   logistic,
	"softimpute": softImpute,
	"validation": validation,
	"sparsepca":  sparsePCA,
	"robustpca":  robustPCA,
	"csv":        csv,
}

func lasso(problem folder) solver {
	x, y, lambdas := problem.matrix(), problem.load("y"), problem.load("lambdas")
	return func(tol float64) func(folder) {
		if len(lambdas) > 1 {
			return coefficients(optkit.Must(optkit.LassoPath(x, y, lambdas, optkit.Tol(tol)))...)
		}
		return coefficients(optkit.Must(optkit.Lasso(x, y, lambdas[0], optkit.Tol(tol))))
	}
}

func logistic(problem folder) solver {
	x, y, lambda := problem.matrix(), problem.load("y"), problem.load("lambdas")[0]
	return func(tol float64) func(folder) {
		return coefficients(optkit.Must(optkit.LogisticLasso(x, y, lambda, optkit.Tol(tol))))
	}
}

func validation(problem folder) solver {
	x, y, lambdas := problem.matrix(), problem.load("y"), problem.load("lambdas")
	var folds []int
	for _, fold := range problem.load("folds") {
		folds = append(folds, int(fold))
	}
	return func(tol float64) func(folder) {
		cv := optkit.Must(optkit.CrossValidate(x, y, lambdas, optkit.FoldIDs(folds), optkit.Tol(tol)))
		return func(answer folder) {
			coefficients(cv.Path...)(answer)
			answer.save("lambdas", cv.Lambdas)
			answer.save("grid", cv.Lambdas)
			answer.save("mean", cv.Mean)
		}
	}
}

func coefficients(fits ...*optkit.Result) func(folder) {
	return func(answer folder) {
		var betas [][]float64
		for _, fit := range fits {
			betas = append(betas, fit.X)
		}
		answer.save("beta", betas...)
	}
}

func svt(problem folder) solver {
	b, tau := problem.matrix(), problem.load("tau")[0]
	return func(float64) func(folder) {
		shrunk := optkit.Must(optkit.SVT(b, tau))
		return func(answer folder) { answer.saveMatrix("matrix", shrunk) }
	}
}

func fantope(problem folder) solver {
	n, _ := problem.shape()
	s, k := mat.NewSymDense(n, problem.load("dense")), int(problem.load("k")[0])
	return func(float64) func(folder) {
		projection := optkit.Must(optkit.ProjectFantope(s, k))
		return func(answer folder) { answer.saveMatrix("matrix", projection) }
	}
}

func softImpute(problem folder) solver {
	rows, cols := problem.shape()
	entries, lambda := problem.entries(), problem.load("lambdas")[0]
	return func(tol float64) func(folder) {
		fit := optkit.Must(optkit.SoftImputeEntries(rows, cols, entries, lambda, optkit.Tol(tol)))
		return func(answer folder) {
			left, sigma, right := fit.Estimate.Factors()
			left.Apply(func(_, j int, v float64) float64 { return v * sigma[j] }, left)
			answer.saveMatrix("left", left)
			answer.saveMatrix("right", right)
		}
	}
}

func sparsePCA(problem folder) solver {
	s, k, lambda := problem.matrix(), int(problem.load("k")[0]), problem.load("lambdas")[0]
	return func(tol float64) func(folder) {
		fit := optkit.Must(optkit.SparsePCA(s, k, lambda, optkit.Tol(tol)))
		return func(answer folder) {
			answer.saveMatrix("matrix", fit.Projection)
			answer.saveMatrix("dual", fit.Dual)
		}
	}
}

func robustPCA(problem folder) solver {
	m, lambda := problem.matrix(), problem.load("lambdas")[0]
	return func(tol float64) func(folder) {
		fit := optkit.Must(optkit.RobustPCA(m, lambda, optkit.Tol(tol)))
		return func(answer folder) { answer.saveMatrix("matrix", fit.LowRank) }
	}
}

func csv(problem folder) solver {
	_, cols := problem.shape()
	return func(float64) func(folder) {
		table := optkit.Must(datasets.ReadTable(problem.path("table.csv")))
		return func(answer folder) {
			columns := make([][]float64, cols)
			for j := range columns {
				columns[j] = optkit.Must(table.Column("x" + strconv.Itoa(j)))
			}
			answer.save("columns", columns...)
		}
	}
}
