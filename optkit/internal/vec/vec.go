// Package vec holds the small operations on numbers and vectors that floats lacks.
package vec

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// Eps is the gap between 1 and the next float64.
const Eps = 0x1p-52

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first NaN or Inf in x, or −1.
func FirstNonFinite(x []float64) int {
	if Finite(kernel.Dot(x, x)) {
		return -1
	}
	for i, v := range x {
		if !Finite(v) {
			return i
		}
	}
	return -1
}

// Fill sets every entry of x to v.
func Fill(x []float64, v float64) {
	for i := range x {
		x[i] = v
	}
}

// FillNaN is how an operator answers an argument that is not finite.
func FillNaN(dst []float64) { Fill(dst, math.NaN()) }

// Norm returns ‖x‖₂.
func Norm(x []float64) float64 { return floats.Norm(x, 2) }

// Ratio returns a/b, taking 0/0 as 0: nothing is small beside anything.
func Ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}

// Clamp returns the point of [lo, hi] nearest to v. It keeps NaN.
func Clamp(v, lo, hi float64) float64 { return min(max(v, lo), hi) }

// Sign is −1, 0 or 1. It keeps NaN.
func Sign(v float64) float64 {
	switch {
	case v > 0:
		return 1
	case v < 0:
		return -1
	}
	return math.Abs(v)
}

// WithLength writes length·x/‖x‖ to dst, or zero if x is zero.
func WithLength(dst, x []float64, length float64) {
	r := Norm(x)
	if r == 0 {
		clear(dst)
		return
	}
	for i, xi := range x {
		dst[i] = xi / r * length
	}
}

// Make returns m zero vectors of length n.
func Make(m, n int) [][]float64 {
	v := make([][]float64, m)
	for i := range v {
		v[i] = make([]float64, n)
	}
	return v
}

// Scaled returns a·x, in the memory of dst if that is enough.
func Scaled(dst []float64, a float64, x []float64) []float64 {
	dst = append(dst[:0], x...)
	floats.Scale(a, dst)
	return dst
}

// Random returns n standard normal entries, always the same for one seed.
func Random(n int, seed uint64) []float64 {
	x, rng := make([]float64, n), rand.New(rand.NewPCG(1, seed))
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}
