package kernel

// The routines in this file serve one model each. They run on the calling
// goroutine, for use inside For.

// Moments and Misfit pass once over a matrix that is too large for the cache.
// They walk down its four quarters together, since memory delivers four long
// runs faster than it does neighbouring rows.

// Moments passes once over A, which is len(y)×len(sums). With d = aᵢⱼ − shift[j],
// it adds d to sums[j], d² to squares[j] and y[i]·d to dots[j].
func Moments(sums, squares, dots, shift, a []float64, lda int, y []float64) {
	q := len(y) / 4
	for i := range q {
		weights := [4]float64{y[i], y[i+q], y[i+2*q], y[i+3*q]}
		moments4(sums, squares, dots, shift, a[i*lda:], q*lda, &weights)
	}
	if 4*q < len(y) {
		momentsGo(sums, squares, dots, shift, a[4*q*lda:], lda, y[4*q:])
	}
}

// Misfit sets z = c + Ax and adds Aᵀ(y − z) to g, where A is len(y)×len(x). Each
// four rows are added while the next four arrive from memory.
func Misfit(g, z, a []float64, lda int, x, y []float64, c float64) {
	var sums, weights [4]float64
	g, q := g[:len(x)], len(y)/4
	if q > 0 {
		dot4(a, q*lda, x, &sums)
	}
	for i := range q {
		for r, s := range sums {
			z[i+r*q] = c + s
			weights[r] = y[i+r*q] - z[i+r*q]
		}
		if i+1 < q {
			relay4(a[i*lda:], a[(i+1)*lda:], q*lda, x, &sums, &weights, g)
		} else {
			axpy4(a[i*lda:], q*lda, &weights, g)
		}
	}
	for i := 4 * q; i < len(y); i++ {
		row := a[i*lda:][:len(x)]
		z[i] = c + dot(x, row)
		axpy(y[i]-z[i], row, g)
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

// AxpyDot is AxpyMul, or Axpy if h is nil, and then returns nextᵀy. The update is
// done while next arrives from memory.
func AxpyDot(alpha float64, x, h, y, next []float64) float64 { return axpyDot(alpha, x, h, y, next) }

// WeightedSquares returns Σ h[i]·x[i]², over the length of x.
func WeightedSquares(x, h []float64) float64 { return weightedSquares(x, h) }

// SparseDots sets dst[j] = Σ value[k]·x[index[k]], for k from start[j] up to
// start[j+1]. The indices are not checked: the caller vouches that they lie in x.
func SparseDots(dst []float64, start []int, index []int32, value, x []float64) {
	sparseDots(dst, start, index, value, x)
}
