package optkit_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit"
)

func ExampleBox() {
	h := optkit.Box(0, 1)
	x := []float64{-2, 0.5, 3}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0 0.5 1]
}

func ExampleBox_slices() {
	h := optkit.Box([]float64{0, math.Inf(-1)}, []float64{1, 2})
	x := []float64{-5, -5}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0 -5]
}

func ExampleOrthant() {
	h := optkit.Orthant()
	x := []float64{-2, 3}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0 3]
}

func ExampleHalfSpace() {
	h := optkit.HalfSpace([]float64{1, 1}, 1)
	x := []float64{3, 1}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1.5 -0.5]
}

func ExampleAffine() {
	A := mat.NewDense(1, 3, []float64{1, 1, 1})
	h := optkit.Affine(A, []float64{6})
	x := []float64{0, 1, 2}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1 2 3]
}

func ExampleL1Ball() {
	h := optkit.L1Ball(2)
	x := []float64{3, -2, 0.5}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1.5 -0.5 0]
}

func ExampleL2Ball() {
	h := optkit.L2Ball(1)
	x := []float64{3, 4}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0.6 0.8]
}

func ExampleSimplex() {
	h := optkit.Simplex(1)
	x := []float64{0.5, 0, 0}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0.6667 0.1667 0.1667]
}

func ExampleSecondOrderCone() {
	h := optkit.SecondOrderCone()
	x := []float64{3, 4, 1}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1.8 2.4 3]
}

func ExamplePSDCone() {
	// The eigenvalues are 3 and −1.
	h := optkit.PSDCone(2)
	x := []float64{1, 2, 2, 1}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1.5 1.5 1.5 1.5]
}
