// Figure draws the README's picture. From the repository's root:
//
//	go run ./docs/figure
package main

import (
	"log"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/optkit"
	"github.com/optkit-go/lab/optkit/chart"
	"gonum.org/v1/gonum/floats"
)

func main() {
	const lambda = 5
	d := datasets.Diabetes().Standardized()
	g, h, x0 := optkit.LeastSquares(d.X, d.Y), optkit.L1(lambda), make([]float64, len(d.Features))
	best := optkit.Must(optkit.Lasso(d.X, d.Y, lambda, optkit.Tol(1e-13)))
	t, r2 := 1/optkit.Must(optkit.Lipschitz(g)), floats.Dot(best.X, best.X)

	ista, fista := new(optkit.Trace), new(optkit.Trace)
	optkit.Must(optkit.ISTA(g, h, x0, optkit.FixedStep(t), optkit.MaxIter(300), optkit.Record(ista)))
	optkit.Must(optkit.FISTA(g, h, x0, optkit.FixedStep(t), optkit.MaxIter(300), optkit.Record(fista)))
	err := chart.Convergence("objective", ista, fista).Minus(best.Objective).
		Bound("FISTA's bound, 2R²/t(k+1)²", func(k float64) float64 { return 2 * r2 / (t * (k + 1) * (k + 1)) }).
		Labels("step k", "f − f*").Save("docs/figure/convergence.svg")
	if err != nil {
		log.Fatal(err)
	}
}
