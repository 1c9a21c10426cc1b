package spectral

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// Cholesky overwrites the upper triangle of a with U, where a = UᵀU. It gives up
// and returns false at the first pivot that does not exceed least.
func Cholesky(a []float64, n, stride int, least float64) bool {
	if n <= 16 {
		for i := range n {
			row := a[i*stride:][i:n]
			if !(row[0] > least) {
				return false
			}
			floats.Scale(1/math.Sqrt(row[0]), row)
			for j := 1; j < len(row); j++ {
				kernel.Axpy(-row[j], row[j:], a[(i+j)*(stride+1):])
			}
		}
		return true
	}
	b := min((n/2+7)&^7, 96)
	if !Cholesky(a, b, stride, least) {
		return false
	}
	trailing := a[b*(stride+1):]
	kernel.Trsm(blas.Left, blas.Upper, blas.Trans, blas.NonUnit, b, n-b, 1, a, stride, a[b:], stride)
	kernel.Syrk(blas.Upper, blas.Trans, n-b, b, -1, a[b:], stride, 1, trailing, stride)
	return Cholesky(trailing, n-b, stride, least)
}
