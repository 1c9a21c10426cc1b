package optkit_test

import (
	"fmt"

	"github.com/optkit-go/lab/optkit"
	"gonum.org/v1/gonum/mat"
)

func ExampleFISTA() {
	// Non-negative least squares.
	X := mat.NewDense(3, 2, []float64{1, 0, 0, 1, 1, 1})
	y := []float64{2, -3, 0}
	res, err := optkit.FISTA(optkit.LeastSquares(X, y), optkit.Orthant(), []float64{0, 0})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v: %.4f\n", res.Status, res.X)
	// Output: converged: [1.0000 0.0000]
}

func ExampleISTASteps() {
	g, h := optkit.LeastSquares(mat.NewDense(1, 1, []float64{1}), []float64{3}), optkit.L1(1)
	for s := range optkit.Must(optkit.ISTASteps(g, h, []float64{0}, optkit.FixedStep(0.5), optkit.MaxIter(3))) {
		fmt.Println(s.K, s.X, s.Objective)
	}
	// Output:
	// 0 [0] 4.5
	// 1 [1] 3
	// 2 [1.5] 2.625
	// 3 [1.75] 2.53125
}

func ExampleADMM() {
	// Basis pursuit: the solution of x₁ + 2x₂ = 2 with the least ℓ1 norm.
	line := optkit.Affine(mat.NewDense(1, 2, []float64{1, 2}), []float64{2})
	res := optkit.Must(optkit.ADMM(line, optkit.L1(1), []float64{0, 0}))
	fmt.Printf("%v: %.4f\n", res.Status, res.X)
	// Output: converged: [0.0000 1.0000]
}

func ExampleGeneralADMM() {
	// Least absolute deviations: min ‖z‖₁ with Ax − z = c. A constant fits the median.
	A := mat.NewDense(3, 1, []float64{1, 1, 1})
	res := optkit.Must(optkit.GeneralADMM(optkit.Zero(), optkit.L1(1), A, nil, []float64{1, 4, 100}))
	fmt.Printf("%v: %.4f\n", res.Status, res.X)
	// Output: converged: [4.0000]
}

func ExampleDykstra() {
	sets := []optkit.Proximal{optkit.L2Ball(1), optkit.HalfSpace([]float64{0, 1}, 0.6)}
	fmt.Printf("%.4f\n", optkit.Must(optkit.Dykstra(sets, []float64{2, 2})).X)
	// Output: [0.8000 0.6000]
}

func ExampleTrace() {
	tr := &optkit.Trace{}
	twice := optkit.Metric("twice", func(x []float64) float64 { return 2 * x[0] })
	optkit.Must(optkit.GradientDescent(optkit.SquaredL2(1), []float64{8},
		optkit.FixedStep(0.5), optkit.MaxIter(3), optkit.Record(tr), twice))
	fmt.Println(optkit.Must(tr.Column("objective")), optkit.Must(tr.Column("twice")))
	// Output: [32 8 2 0.5] [16 8 4 2]
}
