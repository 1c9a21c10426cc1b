package optkit_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit"
)

func ExampleZero() {
	h := optkit.Zero()
	x := []float64{3, -1}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [3 -1]
}

func ExampleL1() {
	// The threshold is λt = 1.
	h := optkit.L1(2)
	x := []float64{3, -0.5, -2}
	h.Prox(x, x, 0.5)
	fmt.Printf("%.4g\n", x)
	// Output: [2 0 -1]
}

func ExampleWeightedL1() {
	// A weight of zero leaves its entry alone.
	h := optkit.WeightedL1([]float64{0, 2})
	x := []float64{3, -1}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [3 0]
}

func ExampleL2() {
	// The length falls from 5 to 4.
	h := optkit.L2(1)
	x := []float64{3, 4}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [2.4 3.2]
}

func ExampleSquaredL2() {
	h := optkit.SquaredL2(3)
	x := []float64{4, -2}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1 -0.5]
}

func ExampleLInf() {
	// In all, 2 is cut from the largest entries.
	h := optkit.LInf(2)
	x := []float64{4, -3, 1}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [2.5 -2.5 1]
}

func ExampleElasticPenalty() {
	h := optkit.ElasticPenalty(1, 3)
	x := []float64{5, 0.5}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1 0]
}

func ExampleGroupL2() {
	h := optkit.GroupL2(1, [][]int{{0, 1}, {2, 3}})
	x := []float64{3, 4, 0.3, 0.4}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [2.4 3.2 0 0]
}

func ExampleTotalVariation() {
	h := optkit.TotalVariation(0.6)
	x := []float64{0.9, 1.2, 0.9, 5.1, 4.9}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1.2 1.2 1.2 4.7 4.7]
}

func ExampleHuber() {
	h := optkit.Huber(1)
	x := []float64{1.5, 5}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [0.75 4]
}

func ExampleHinge() {
	// Each score moves by at most t towards a margin of 1.
	h := optkit.Hinge([]float64{1, 1, -1})
	x := []float64{2, 0.5, 3}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [2 1 2]
}

func ExampleLogBarrier() {
	h := optkit.LogBarrier(4)
	x := []float64{-3, 0, 3}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1 2 4]
}

func ExampleQuadratic() {
	P := mat.NewSymDense(2, []float64{2, 1, 1, 2})
	h := optkit.Quadratic(P, []float64{-1, 0})
	x := []float64{4, 7}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [1 2]
}

func ExampleNegLogDet() {
	// Even a negative eigenvalue becomes positive.
	h := optkit.NegLogDet(2)
	x := []float64{1.5, 0, 0, -1.5}
	h.Prox(x, x, 1)
	fmt.Printf("%.4g\n", x)
	// Output: [2 0 0 0.5]
}

func ExampleLeastSquares() {
	X := mat.NewDense(2, 2, []float64{1, 0, 0, 2})
	g := optkit.LeastSquares(X, []float64{3, 1})
	beta, grad := []float64{1, 1}, make([]float64, 2)
	g.Grad(grad, beta)
	fmt.Println(g.Value(beta), grad)
	// Output: 2.5 [-2 2]
}

func ExampleLogistic() {
	X := mat.NewDense(2, 1, []float64{2, -1})
	g := optkit.Logistic(X, []float64{1, 0})
	beta, grad := []float64{0}, make([]float64, 1)
	g.Grad(grad, beta)
	fmt.Printf("%.4f %v\n", g.Value(beta), grad)
	// Output: 1.3863 [-1.5]
}

func ExampleLipschitz() {
	X := mat.NewDense(2, 2, []float64{1, 0, 0, 3})
	L := optkit.Must(optkit.Lipschitz(optkit.LeastSquares(X, []float64{1, 1})))
	fmt.Printf("%.6g\n", L)
	// Output: 9
}

func ExampleSmoothFunc() {
	g := optkit.SmoothFunc(
		func(x []float64) float64 { return math.Cosh(x[0] - 2) },
		func(dst, x []float64) { dst[0] = math.Sinh(x[0] - 2) })
	res := optkit.Must(optkit.FISTA(g, optkit.Zero(), []float64{0}))
	fmt.Printf("%.4f\n", res.X)
	// Output: [2.0000]
}

func ExampleProxFunc() {
	// The positive part, max(x, 0), in one dimension.
	h := optkit.ProxFunc(
		func(x []float64) float64 { return max(x[0], 0) },
		func(dst, v []float64, t float64) { dst[0] = v[0] - min(max(v[0], 0), t) })
	x := []float64{3}
	h.Prox(x, x, 1)
	fmt.Println(x)
	// Output: [2]
}

func ExampleSubgradFunc() {
	f := optkit.SubgradFunc(floats.Max, func(dst, x []float64) {
		clear(dst)
		dst[floats.MaxIdx(x)] = 1
	})
	x, g := []float64{1, 5, 2}, make([]float64, 3)
	f.Subgrad(g, x)
	fmt.Println(f.Value(x), g)
	// Output: 5 [0 1 0]
}
