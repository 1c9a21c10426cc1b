//go:build !purego && !noasm

package kernel

import (
	"slices"
	"unsafe"
)

// detect asks the processor for its instructions, and whether the operating
// system saves the registers that they use.
func detect() (instructionSet, int) {
	const (
		fmaXsaveAVX = 1<<12 | 1<<27 | 1<<28 // leaf 1, ECX
		hasAVX2     = 1 << 5                // leaf 7, EBX
		hasAVX512F  = 1 << 16
		savesYMM    = 0x06 // XCR0
		savesZMM    = 0xe6
		cacheLeaf   = 0x80000006
	)
	leaves, _, _, _ := cpuid(0)
	if _, _, c, _ := cpuid(1); leaves < 7 || c&fmaXsaveAVX != fmaXsaveAVX {
		return portable, defaultCacheBytes
	}
	_, _, c, _ := cpuid(cacheLeaf) // every processor with AVX has this leaf
	cache := min(max(int(c>>16)<<10, 256<<10), 2<<20)
	_, features, _, _ := cpuid(7)
	switch saved := xgetbv(); {
	case features&hasAVX2 == 0 || saved&savesYMM != savesYMM:
		return portable, cache
	case features&hasAVX512F == 0 || saved&savesZMM != savesZMM:
		return avx2, cache
	}
	return avx512, cache
}

func dot(x, y []float64) float64 {
	switch n := len(x); level {
	case avx512:
		return dotAVX512(n, first(x, n), first(y, n))
	case avx2:
		return dotAVX2(n, first(x, n), first(y, n))
	}
	return dotGo(x, y)
}

func axpy(alpha float64, x, y []float64) {
	switch n := len(x); level {
	case avx512:
		axpyAVX512(n, alpha, first(x, n), first(y, n))
	case avx2:
		axpyAVX2(n, alpha, first(x, n), first(y, n))
	default:
		axpyGo(alpha, x, y)
	}
}

func scale(alpha float64, x []float64) {
	switch n := len(x); level {
	case avx512:
		scaleAVX512(n, alpha, first(x, n))
	case avx2:
		scaleAVX2(n, alpha, first(x, n))
	default:
		scaleGo(alpha, x)
	}
}

func largest(x []float64) float64 {
	switch n := len(x); level {
	case avx512:
		return largestAVX512(n, first(x, n))
	case avx2:
		return largestAVX2(n, first(x, n))
	}
	return largestGo(x)
}

func soft(cut float64, x []float64) {
	switch n := len(x); level {
	case avx512:
		softAVX512(n, cut, first(x, n))
	case avx2:
		softAVX2(n, cut, first(x, n))
	default:
		softGo(cut, x)
	}
}

func dot4(a []float64, lda int, x []float64, sums *[4]float64) {
	switch n := len(x); level {
	case avx512:
		dot4AVX512(n, first(a, 3*lda+n), lda, first(x, n), sums)
	case avx2:
		dot4AVX2(n, first(a, 3*lda+n), lda, first(x, n), sums)
	default:
		dot4Go(a, lda, x, sums)
	}
}

func axpy4(a []float64, lda int, weights *[4]float64, y []float64) {
	switch n := len(y); level {
	case avx512:
		axpy4AVX512(n, first(a, 3*lda+n), lda, weights, first(y, n))
	case avx2:
		axpy4AVX2(n, first(a, 3*lda+n), lda, weights, first(y, n))
	default:
		axpy4Go(a, lda, weights, y)
	}
}

func dotAxpy4(a []float64, lda int, x []float64, sums, weights *[4]float64, y []float64) {
	switch n := len(x); level {
	case avx512:
		dotAxpy4AVX512(n, first(a, 3*lda+n), lda, first(x, n), sums, weights, first(y, n))
	case avx2:
		dotAxpy4AVX2(n, first(a, 3*lda+n), lda, first(x, n), sums, weights, first(y, n))
	default:
		dotAxpy4Go(a, lda, x, sums, weights, y)
	}
}

func pack(k int, src []float64, ld int, dst []float64) {
	switch w := panelWidth(); level {
	case avx512:
		packAVX512(k, first(src, (k-1)*ld+w), ld, first(dst, k*w))
	case avx2:
		packAVX2(k, first(src, (k-1)*ld+w), ld, first(dst, k*w))
	default:
		packGo(k, src, ld, dst)
	}
}

// tiles holds the routines for each level and each width in vectors.
var tiles = [...][3]func(m, tail, k int, alpha float64, a *float64, rowStep, colStep int, b *float64, beta float64, c *float64, ldc int, ahead uintptr, pace, leap int){
	avx2:   {tile1AVX2, tile2AVX2, tile3AVX2},
	avx512: {tile1AVX512, tile2AVX512, tile3AVX512},
}

// tile draws next into the cache as it goes or, if that is empty, the rows of A
// that the next tile down will read.
func tile(m, n, k int, alpha float64, a []float64, rowStep, colStep int, b []float64, beta float64, c []float64, ldc int, next []float64) {
	if level == portable {
		tileGo(m, n, k, alpha, a, rowStep, colStep, b, beta, c, ldc)
		return
	}
	lanes := tileHeight()
	whole := (n - 1) / lanes
	ahead, pace, leap := uintptr(unsafe.Pointer(&a[0]))+uintptr(8*lanes*rowStep), 8*rowStep, 8*lanes*colStep
	if len(next) > 0 {
		ahead, pace = uintptr(unsafe.Pointer(&next[0])), ceilDiv(8*len(next), k)
		leap = lanes * pace
	}
	tiles[level][whole](m, n-whole*lanes, k, alpha,
		first(a, (lanes-1)*rowStep+(k-1)*colStep+1), rowStep, colStep,
		first(b, k*panelWidth()), beta, first(c, (m-1)*ldc+n), ldc, ahead, pace, leap)
}

// transposeStrip transposes m ≤ 8 rows.
func transposeStrip(m, n int, a []float64, lda int, b []float64, ldb int) {
	rows, cols := m&^3, n&^1
	if level == portable || rows == 0 || cols == 0 {
		transposeGo(m, n, a, lda, b, ldb)
		return
	}
	from, to := first(a, (rows-1)*lda+cols), first(b, (cols-1)*ldb+rows)
	if rows == 8 {
		transpose8AVX2(cols, from, lda, to, ldb)
	} else {
		transpose4AVX2(cols, from, lda, to, ldb)
	}
	if cols < n {
		transposeGo(rows, 1, a[cols:], lda, b[cols*ldb:], ldb)
	}
	if rows < m {
		transposeGo(m-rows, n, a[rows*lda:], lda, b[rows:], ldb)
	}
}

func cross(a, b [][]float64, sums *[16]float64) {
	if level == portable {
		crossGo(a, b, sums)
		return
	}
	n := len(a[0])
	var left, right [4]*float64
	for i := range 4 { // a short side repeats its last vector
		left[i], right[i] = first(a[min(i, len(a)-1)], n), first(b[min(i, len(b)-1)], n)
	}
	if level == avx512 {
		crossAVX512(n, &left, &right[0], &sums[0])
		return
	}
	for j := 0; j < len(b); j += 2 {
		crossAVX2(n, &left, &right[j], &sums[j])
	}
}

func relay4(a, b []float64, lda int, x []float64, sums, weights *[4]float64, y []float64) {
	switch n := len(x); level {
	case avx512:
		relay4AVX512(n, first(a, 3*lda+n), first(b, 3*lda+n), lda, first(x, n), sums, weights, first(y, n))
	case avx2:
		relay4AVX2(n, first(a, 3*lda+n), first(b, 3*lda+n), lda, first(x, n), sums, weights, first(y, n))
	default:
		relay4Go(a, b, lda, x, sums, weights, y)
	}
}

func prefetch(x []float64) {
	if len(x) > 0 {
		prefetchLines(len(x), &x[0])
	}
}

func moments4(sums, squares, dots, shift, a []float64, lda int, y *[4]float64) {
	switch n := len(sums); level {
	case avx512:
		moments4AVX512(n, first(a, 3*lda+n), lda, y, first(shift, n), first(sums, n), first(squares, n), first(dots, n))
	case avx2:
		moments4AVX2(n, first(a, 3*lda+n), lda, y, first(shift, n), first(sums, n), first(squares, n), first(dots, n))
	default:
		momentsGo(sums, squares, dots, shift, a, lda, y[:])
	}
}

func gatherResidual(g, x, f []float64, index []int32, y []float64) float64 {
	count, w := len(index), len(x)
	if level == portable || count == 0 || w == 0 || w%8 != 0 {
		return gatherResidualGo(g, x, f, index, y)
	}
	rows := uint(len(f) / w)
	for _, j := range index {
		if uint(j) >= rows {
			panic("kernel: row index out of range")
		}
	}
	if level == avx512 {
		return gatherAVX512(count, w, first(g, w), &x[0], &f[0], &index[0], first(y, count))
	}
	return gatherAVX2(count, w, first(g, w), &x[0], &f[0], &index[0], first(y, count))
}

func axpyMul(alpha float64, x, h, y []float64) {
	switch n := len(x); level {
	case avx512:
		axpyMulAVX512(n, alpha, first(x, n), first(h, n), first(y, n))
	case avx2:
		axpyMulAVX2(n, alpha, first(x, n), first(h, n), first(y, n))
	default:
		axpyMulGo(alpha, x, h, y)
	}
}

func axpyDot(alpha float64, x, h, y, next []float64) float64 {
	switch n := len(x); {
	case level == avx512 && h == nil:
		return axpyDotAVX512(n, alpha, first(x, n), nil, first(y, n), first(next, n))
	case level == avx512:
		return axpyMulDotAVX512(n, alpha, first(x, n), first(h, n), first(y, n), first(next, n))
	case level == avx2 && h == nil:
		return axpyDotAVX2(n, alpha, first(x, n), nil, first(y, n), first(next, n))
	case level == avx2:
		return axpyMulDotAVX2(n, alpha, first(x, n), first(h, n), first(y, n), first(next, n))
	}
	return axpyDotGo(alpha, x, h, y, next)
}

func weightedSquares(x, h []float64) float64 {
	switch n := len(x); level {
	case avx512:
		return weightedSquaresAVX512(n, first(x, n), first(h, n))
	case avx2:
		return weightedSquaresAVX2(n, first(x, n), first(h, n))
	}
	return weightedSquaresGo(x, h)
}

func sparseDots(dst []float64, start []int, index []int32, value, x []float64) {
	n := len(dst)
	if level != avx512 || n == 0 || start[0] < 0 || start[n] > len(index) || !slices.IsSorted(start[:n+1]) {
		sparseDotsGo(dst, start, index, value, x)
		return
	}
	sparseDotsAVX512(n, &dst[0], &start[0], unsafe.SliceData(index), first(value, start[n]), unsafe.SliceData(x))
}

func pick(dst []float64, step int, a []float64, lda int, offset []int, shift, factor, weight []float64) {
	m, n, w := len(weight), len(offset), panelWidth()
	switch size := (n-1)/w*step + m*w; level {
	case avx512:
		pickAVX512(m, n, first(dst, size), step, &a[0], lda, &offset[0], first(shift, n), first(factor, n), &weight[0])
	case avx2:
		pickAVX2(m, n, first(dst, size), step, &a[0], lda, &offset[0], first(shift, n), first(factor, n), &weight[0])
	default:
		pickGo(dst, step, a, lda, offset, shift, factor, weight)
	}
}
