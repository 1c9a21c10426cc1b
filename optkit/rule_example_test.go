package optkit_test

import (
	"fmt"

	"github.com/optkit-go/lab/optkit"
)

func ExampleScale() {
	h := optkit.Scale(optkit.Huber(1), 3)
	x := []float64{2, 10}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0.5 7]
}

func ExampleTranslate() {
	// ‖x − (1, 1)‖₁
	h := optkit.Translate(optkit.L1(1), []float64{1, 1})
	x := []float64{3, 1.5}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [2 1]
}

func ExampleAddLinear() {
	// The ℓ1 norm, with x ≥ 0.
	h := optkit.AddLinear(optkit.Orthant(), []float64{1, 1})
	x := []float64{3, -3}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [2 0]
}

func ExampleAddQuadratic() {
	// The elastic net.
	h := optkit.AddQuadratic(optkit.L1(1), 3)
	x := []float64{5, 0.5}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1 0]
}

func ExampleSeparable() {
	// A free intercept, then two penalised coefficients.
	h := optkit.Separable([]int{1, 2}, optkit.Zero(), optkit.L1(1))
	x := []float64{0.5, 0.5, 3}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0.5 0 2]
}

func ExampleConjugate() {
	// The conjugate of the ℓ1 norm is the box [−1, 1].
	h := optkit.Conjugate(optkit.L1(1))
	x := []float64{0.1, -4}
	h.Prox(x, x, 3)
	fmt.Printf("%.4g\n", x)
	// Output: [0.1 -1]
}

func ExampleEnvelope() {
	smoothed := optkit.Envelope(optkit.L1(1), 1)
	x := []float64{0.5, -3}
	fmt.Println(smoothed.Value(x), optkit.Huber(1).Value(x))
	// Output: 2.625 2.625
}

func ExampleDistance() {
	d := optkit.Distance(optkit.L2Ball(1))
	x, g := []float64{3, 4}, make([]float64, 2)
	d.(optkit.Subdifferentiable).Subgrad(g, x)
	fmt.Printf("%.4g %.4g\n", d.Value(x), g)
	// Output: 4 [0.6 0.8]
}

func ExampleSum() {
	f := optkit.Sum(optkit.SquaredL2(1), optkit.L1(2))
	x, g := []float64{3, -4}, make([]float64, 2)
	f.Subgrad(g, x)
	fmt.Println(f.Value(x), g)
	// Output: 26.5 [5 -6]
}
