package kernel

import "math"

// This file holds the pure-Go twin of each assembly routine. The twin of a fused
// loop calls the simple loops, and so gains from whatever assembly they have.

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for len(x) >= 4 && len(y) >= 4 {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
		x, y = x[4:], y[4:]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(alpha float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

func scaleGo(alpha float64, x []float64) {
	for i := range x {
		x[i] *= alpha
	}
}

func largestGo(x []float64) (top float64) {
	for _, v := range x {
		if v = math.Abs(v); v > top {
			top = v
		}
	}
	return top
}

func softGo(cut float64, x []float64) {
	for i, v := range x {
		x[i] = v - Clip(v, cut)
	}
}

// dot4Go sets sums[i] = aᵢᵀx for the first four rows aᵢ of a.
func dot4Go(a []float64, lda int, x []float64, sums *[4]float64) {
	n := len(x)
	a0, a1, a2, a3 := a[:n], a[lda:][:n], a[2*lda:][:n], a[3*lda:][:n]
	var s0, s1, s2, s3 float64
	for j, v := range x {
		s0 += a0[j] * v
		s1 += a1[j] * v
		s2 += a2[j] * v
		s3 += a3[j] * v
	}
	*sums = [4]float64{s0, s1, s2, s3}
}

// axpy4Go adds Σ weights[i]·aᵢ to y.
func axpy4Go(a []float64, lda int, weights *[4]float64, y []float64) {
	n := len(y)
	a0, a1, a2, a3 := a[:n], a[lda:][:n], a[2*lda:][:n], a[3*lda:][:n]
	w0, w1, w2, w3 := weights[0], weights[1], weights[2], weights[3]
	for j, v := range y {
		y[j] = v + w0*a0[j] + w1*a1[j] + w2*a2[j] + w3*a3[j]
	}
}

func dotAxpy4Go(a []float64, lda int, x []float64, sums, weights *[4]float64, y []float64) {
	dot4(a, lda, x, sums)
	axpy4(a, lda, weights, y)
}

// packGo copies k rows of a whole panel's width, one after another, to dst.
func packGo(k int, src []float64, ld int, dst []float64) {
	w := panelWidth()
	for p := range k {
		copy(dst[p*w:][:w], src[p*ld:])
	}
}

// tileGo sets the m×n tile C = alpha·A·B + beta·C. B is a packed panel, and A
// has four readable rows whatever m is.
func tileGo(m, n, k int, alpha float64, a []float64, rowStep, colStep int, b []float64, beta float64, c []float64, ldc int) {
	w := panelWidth()
	for j := 0; j < n; j += 2 {
		var s00, s01, s10, s11, s20, s21, s30, s31 float64
		for p := range k {
			b0, b1 := b[p*w+j], b[p*w+j+1]
			at := p * colStep
			a0, a1, a2, a3 := a[at], a[at+rowStep], a[at+2*rowStep], a[at+3*rowStep]
			s00, s01 = s00+a0*b0, s01+a0*b1
			s10, s11 = s10+a1*b0, s11+a1*b1
			s20, s21 = s20+a2*b0, s21+a2*b1
			s30, s31 = s30+a3*b0, s31+a3*b1
		}
		sums := [4][2]float64{{s00, s01}, {s10, s11}, {s20, s21}, {s30, s31}}
		for i := range m {
			for h := range min(2, n-j) {
				c[i*ldc+j+h] = blend(alpha*sums[i][h], beta, c[i*ldc+j+h])
			}
		}
	}
}

func transposeGo(m, n int, a []float64, lda int, b []float64, ldb int) {
	for j := range n {
		for i := range m {
			b[j*ldb+i] = a[i*lda+j]
		}
	}
}

// blend returns v + beta·old, ignoring old when beta is 0.
func blend(v, beta, old float64) float64 {
	if beta == 0 {
		return v
	}
	return v + beta*old
}

// crossGo sets sums[4*i+j] = a[i]ᵀb[j], for up to four vectors on each side.
func crossGo(a, b [][]float64, sums *[16]float64) {
	for i, x := range a {
		for j, y := range b {
			sums[4*i+j] = dot(x, y)
		}
	}
}

func momentsGo(sums, squares, dots, shift, a []float64, lda int, y []float64) {
	n := len(sums)
	squares, dots, shift = squares[:n], dots[:n], shift[:n]
	for i, yi := range y {
		for j, v := range a[i*lda:][:n] {
			d := v - shift[j]
			sums[j] += d
			squares[j] += d * d
			dots[j] += yi * d
		}
	}
}

func gatherResidualGo(g, x, f []float64, index []int32, y []float64) (squares float64) {
	for e, j := range index {
		row := f[int(j)*len(x):][:len(x)]
		c := y[e] - dot(x, row)
		axpy(c, row, g)
		squares += c * c
	}
	return squares
}

func axpyMulGo(alpha float64, x, h, y []float64) {
	h, y = h[:len(x)], y[:len(x)]
	for i, v := range x {
		y[i] += alpha * h[i] * v
	}
}

func axpyDotGo(alpha float64, x, h, y, next []float64) float64 {
	if h == nil {
		axpy(alpha, x, y)
	} else {
		axpyMulGo(alpha, x, h, y)
	}
	return dot(y[:len(x)], next)
}

func weightedSquaresGo(x, h []float64) (sum float64) {
	h = h[:len(x)]
	for i, v := range x {
		sum += h[i] * v * v
	}
	return sum
}

func sparseDotsGo(dst []float64, start []int, index []int32, value, x []float64) {
	for j := range dst {
		rows, sum := index[start[j]:start[j+1]], 0.0
		for k, v := range value[start[j]:][:len(rows)] {
			sum += v * x[rows[k]]
		}
		dst[j] = sum
	}
}

// relay4Go is axpy4 on four rows of a, and dot4 on four of b.
func relay4Go(a, b []float64, lda int, x []float64, sums, weights *[4]float64, y []float64) {
	axpy4(a, lda, weights, y[:len(x)])
	dot4(b, lda, x, sums)
}

// pickGo sets entry (i, j) of panels that are step apart in dst to
// (a[i*lda+offset[j]] − shift[j])·factor[j]·weight[i]. The offsets must lie in a,
// and their number is a multiple of tileHeight.
func pickGo(dst []float64, step int, a []float64, lda int, offset []int, shift, factor, weight []float64) {
	w := panelWidth()
	for i, times := range weight {
		for j := 0; j < len(offset); j += w {
			row, out := a[i*lda:], dst[j/w*step+i*w:]
			for k, from := range offset[j:min(j+w, len(offset))] {
				out[k] = (row[from] - shift[j+k]) * factor[j+k] * times
			}
		}
	}
}
