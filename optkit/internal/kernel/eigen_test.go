package kernel

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// Installing our BLAS must not spoil a program's own mat.EigenSym. A matrix of
// equal blocks of ones has the block's order as its only nonzero eigenvalue.
func TestEigenSymOfEqualRows(t *testing.T) {
	largest := 160
	if testing.Short() {
		largest = 64
	}
	for n := 4; n <= largest; n++ {
		for _, blocks := range []int{1, 2} {
			size := n / blocks
			a := mat.NewSymDense(n, nil)
			for i := range size * blocks {
				for j := i; j/size == i/size; j++ {
					a.SetSym(i, j, 1)
				}
			}
			var e mat.EigenSym
			if !e.Factorize(a, true) {
				t.Fatalf("n = %d, %d blocks: no convergence", n, blocks)
			}
			if v := e.Values(nil); math.Abs(v[0]) > 1e-10 || math.Abs(v[n-1]-float64(size)) > 1e-10 {
				t.Errorf("n = %d, %d blocks: eigenvalues from %g to %g", n, blocks, v[0], v[n-1])
			}
		}
	}
}
