//go:build !amd64 || purego || noasm

package kernel

// These loops have assembly of their own on amd64 alone.

func dotAxpy4(a []float64, lda int, x []float64, sums, weights *[4]float64, y []float64) {
	dotAxpy4Go(a, lda, x, sums, weights, y)
}

func pack(k int, src []float64, ld int, dst []float64) { packGo(k, src, ld, dst) }

func transposeStrip(m, n int, a []float64, lda int, b []float64, ldb int) {
	transposeGo(m, n, a, lda, b, ldb)
}

func cross(a, b [][]float64, sums *[16]float64) { crossGo(a, b, sums) }

func relay4(a, b []float64, lda int, x []float64, sums, weights *[4]float64, y []float64) {
	relay4Go(a, b, lda, x, sums, weights, y)
}

func largest(x []float64) float64   { return largestGo(x) }
func soft(cut float64, x []float64) { softGo(cut, x) }

func prefetch([]float64) {}

func moments4(sums, squares, dots, shift, a []float64, lda int, y *[4]float64) {
	momentsGo(sums, squares, dots, shift, a, lda, y[:])
}

func gatherResidual(g, x, f []float64, index []int32, y []float64) float64 {
	return gatherResidualGo(g, x, f, index, y)
}

func axpyMul(alpha float64, x, h, y []float64) { axpyMulGo(alpha, x, h, y) }
func weightedSquares(x, h []float64) float64   { return weightedSquaresGo(x, h) }

func axpyDot(alpha float64, x, h, y, next []float64) float64 { return axpyDotGo(alpha, x, h, y, next) }

func sparseDots(dst []float64, start []int, index []int32, value, x []float64) {
	sparseDotsGo(dst, start, index, value, x)
}

func pick(dst []float64, step int, a []float64, lda int, offset []int, shift, factor, weight []float64) {
	pickGo(dst, step, a, lda, offset, shift, factor, weight)
}
