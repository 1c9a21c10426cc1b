package kernel

// The routines in this file serve one model each. They run on the calling
// goroutine, for use inside For.

// Cross adds a[i]ᵀb[j] to dst[i*stride+j]. All the vectors have one length.
// An entry does not depend on its place, nor on which of its vectors is in a.
func Cross(dst []float64, stride int, a, b [][]float64) {
	var sums [16]float64
	for i := 0; i < len(a); i += 4 {
		left := a[i:min(i+4, len(a))]
		for j := 0; j < len(b); j += 4 {
			right := b[j:min(j+4, len(b))]
			cross(left, right, &sums)
			for r := range left {
				out := dst[(i+r)*stride+j:][:len(right)]
				for c := range out {
					out[c] += sums[4*r+c]
				}
			}
		}
	}
}

// Moments passes once over A, which is len(y)×len(sums). With d = aᵢⱼ − shift[j],
// it adds d to sums[j], d² to squares[j] and y[i]·d to dots[j].
func Moments(sums, squares, dots, shift, a []float64, lda int, y []float64) {
	i := 0
	for ; i+4 <= len(y); i += 4 {
		moments4(sums, squares, dots, shift, a[i*lda:], lda, (*[4]float64)(y[i:]))
	}
	if i < len(y) {
		momentsGo(sums, squares, dots, shift, a[i*lda:], lda, y[i:])
	}
}

// AddRows adds Aᵀx to y, where A is len(x)×len(y).
func AddRows(y, a []float64, lda int, x []float64) {
	if len(x) > 0 && len(y) > 0 {
		p := matvec{m: len(x), n: len(y), lda: lda, alpha: 1, beta: 1, a: a, x: x, y: y, height: len(x), width: len(y)}
		p.addRows(0)
	}
}

// GatherResidual takes the rows of f that index names, each as long as x. With
// cₑ = y[e] − xᵀrowₑ, it sets g = Σ cₑ·rowₑ and returns Σ cₑ². It is fast when
// len(x) is a multiple of 8.
func GatherResidual(g, x, f []float64, index []int32, y []float64) (squares float64) {
	g = g[:len(x)]
	clear(g)
	return gatherResidual(g, x, f, index, y)
}

// AxpyMul adds alpha·h[i]·x[i] to y[i], over the length of x.
func AxpyMul(alpha float64, x, h, y []float64) { axpyMul(alpha, x, h, y) }

// WeightedSquares returns Σ h[i]·x[i]², over the length of x.
func WeightedSquares(x, h []float64) float64 { return weightedSquares(x, h) }

// SparseDots sets dst[j] = Σ value[k]·x[index[k]], for k from start[j] up to
// start[j+1]. The indices are not checked: the caller vouches that they lie in x.
func SparseDots(dst []float64, start []int, index []int32, value, x []float64) {
	sparseDots(dst, start, index, value, x)
}
