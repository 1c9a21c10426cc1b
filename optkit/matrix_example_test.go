package optkit_test

import (
	"fmt"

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
