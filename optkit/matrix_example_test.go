package optkit_test

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit"
)

func ExampleSVT() {
	B := mat.NewDense(2, 2, []float64{2, 1, 1, 2}) // singular values 3 and 1
	Z := optkit.Must(optkit.SVT(B, 2))
	fmt.Printf("%.2f\n", mat.Formatted(Z))
	// Output:
	// ⎡0.50  0.50⎤
	// ⎣0.50  0.50⎦
}

func ExampleTraceNorm() {
	h := optkit.TraceNorm(2, 2, 1)
	x := []float64{2, 1, 1, 2}
	fmt.Printf("%.2f\n", h.Value(x))
	h.Prox(x, x, 2)
	fmt.Printf("%.2f\n", x)
	// Output:
	// 4.00
	// [0.50 0.50 0.50 0.50]
}

func ExampleProjectFantope() {
	P := optkit.Must(optkit.ProjectFantope(mat.NewDiagDense(3, []float64{3, 1, 1}), 2))
	fmt.Printf("%.2f %.2f %.2f\n", P.At(0, 0), P.At(1, 1), P.At(2, 2))
	// Output: 1.00 0.50 0.50
}

func ExampleFantope() {
	set := optkit.Fantope(2, 1)
	x := []float64{2, 1, 1, 2}
	fmt.Println(set.Value(x))
	set.Prox(x, x, 1)
	fmt.Printf("%.2f %v\n", x, set.Value(x))
	// Output:
	// +Inf
	// [0.50 0.50 0.50 0.50] 0
}

func ExampleSparsePCA() {
	S := mat.NewSymDense(3, []float64{
		2, 1, 0.1,
		1, 2, 0.1,
		0.1, 0.1, 1,
	})
	fit := optkit.Must(optkit.SparsePCA(S, 1, 0.2))
	fmt.Printf("%v, objective %.3f\n", fit.Status, fit.Objective)
	// Output: converged, objective 2.600
}

func ExampleSparsePCAResult_Scores() {
	S := mat.NewSymDense(3, []float64{
		2, 1, 0.1,
		1, 2, 0.1,
		0.1, 0.1, 1,
	})
	fit := optkit.Must(optkit.SparsePCA(S, 1, 0.2))
	fmt.Printf("variables %v, loadings %.3f\n", fit.Support(), mat.Formatted(fit.Loadings.T()))
	scores := optkit.Must(fit.Scores(mat.NewDense(1, 3, []float64{1, 1, 50})))
	fmt.Printf("%.3f\n", scores.At(0, 0))
	// Output:
	// variables [0 1], loadings [0.707  0.707  0.000]
	// 1.414
}

func ExampleSoftImpute() {
	Y := mat.NewDense(3, 3, []float64{
		9, 6, 3,
		6, 4, 2,
		3, 2, math.NaN(),
	})
	fit := optkit.Must(optkit.SoftImpute(Y, 0.01))
	fmt.Printf("%v: %v, with %.2f in the gap\n", fit.Status, fit.Estimate, fit.Estimate.At(2, 2))
	// Output: converged: 3×3 matrix of rank 1, with 1.00 in the gap
}

func ExampleSoftImputeEntries() {
	ratings := []optkit.Entry{
		{Row: 0, Col: 0, Value: 4},
		{Row: 0, Col: 70_000, Value: 2},
		{Row: 90_000, Col: 0, Value: 2},
	}
	fit := optkit.Must(optkit.SoftImputeEntries(100_000, 100_000, ratings, 0.001))
	fmt.Printf("%.2f\n", fit.Estimate.At(90_000, 70_000))
	// Output: 1.00
}

func ExampleWarmStartMatrix() {
	Y := mat.NewDense(3, 3, []float64{
		9, 0, 0,
		0, 3, 0,
		0, 0, math.NaN(),
	})
	var start optkit.Option
	for _, lambda := range []float64{10, 5, 1} {
		fit := optkit.Must(optkit.SoftImpute(Y, lambda, start))
		start = optkit.WarmStartMatrix(fit.Estimate)
		fmt.Printf("λ = %v: rank %d\n", lambda, fit.Estimate.Rank())
	}
	// Output:
	// λ = 10: rank 0
	// λ = 5: rank 1
	// λ = 1: rank 2
}

func ExampleRobustPCA() {
	M := mat.NewDense(6, 6, slices.Repeat([]float64{1}, 36))
	M.Set(2, 3, 100)
	fit := optkit.Must(optkit.RobustPCA(M, 1/math.Sqrt(6)))
	fmt.Printf("rank %d: %.3f + %.3f\n", fit.Rank, fit.LowRank.At(2, 3), fit.Sparse.At(2, 3))
	// Output: rank 1: 1.000 + 99.000
}
