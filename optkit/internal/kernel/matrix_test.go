package kernel

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
)

// shapes returns small random shapes, then ones that reach each way of dividing the work.
func shapes(s source) [][3]int {
	all := [][3]int{{1, 1, 1}, {3, 4, 0}, {131, 21, 263}, {19, 29, 2101}, {9, 1100, 30}}
	for range 25 {
		all = append(all, [3]int{1 + s.IntN(50), 1 + s.IntN(50), 1 + s.IntN(40)})
	}
	if !testing.Short() {
		all = append(all, [3]int{250, 131, 300}, [3]int{601, 53, 37}, [3]int{101, 101, 1030})
	}
	return all
}

func TestGemm(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for _, shape := range shapes(s) {
			m, n, k := shape[0], shape[1], shape[2]
			for i := range 4 {
				tA, tB, alpha := transposes[i/2], transposes[i%2], s.alpha()
				a, lda := s.op(tA, m, max(k, 1))
				b, ldb := s.op(tB, max(k, 1), n)
				got, ldc, beta := s.output(m, n)
				want := slices.Clone(got)
				Gemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, got, ldc)
				reference.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, want, ldc)
				same(t, got, want, shape, i, beta)
			}
		}
	})
}

func TestSyrkAndSyr2k(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for _, shape := range shapes(s) {
			n, k := shape[0], max(shape[2], 1)
			for i := range 4 {
				ul, tr, alpha := uplos[i/2], transposes[i%2], s.alpha()
				a, lda := s.op(tr, n, k)
				b, ldb := s.op(tr, n, k)
				got, ldc, beta := s.output(n, n)
				want := slices.Clone(got)
				Syrk(ul, tr, n, k, alpha, a, lda, beta, got, ldc)
				// In one step, gonum's lower transposed Dsyrk would keep NaN when beta is 0.
				reference.Dsyrk(ul, tr, n, k, 0, a, lda, beta, want, ldc)
				reference.Dsyrk(ul, tr, n, k, alpha, a, lda, 1, want, ldc)
				same(t, got, want, "Syrk", shape, i, beta)
				Syr2k(ul, tr, n, k, alpha, a, lda, b, ldb, beta, got, ldc)
				reference.Dsyr2k(ul, tr, n, k, alpha, a, lda, b, ldb, beta, want, ldc)
				same(t, got, want, "Syr2k", shape, i, beta)
			}
		}
	})
}

// Trmm is compared with gonum's, and Trsm must undo it.
func TestTriangular(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSource()
		for _, shape := range [][2]int{{1, 1}, {7, 9}, {17, 3}, {41, 26}, {45, 251}} {
			for i := range 16 {
				side, diag := []blas.Side{blas.Left, blas.Right}[i/8], []blas.Diag{blas.Unit, blas.NonUnit}[i/4%2]
				ul, tr, alpha := uplos[i/2%2], transposes[i%2], s.alpha()
				size, m, n := shape[0], shape[0], shape[1]
				if side == blas.Right {
					m, n = n, m
				}
				a, lda := s.matrix(size, size)
				poison(ul, size, a, lda)
				for j := range size {
					a[j*lda+j] = s.alpha()
					if diag == blas.Unit {
						a[j*lda+j] = math.NaN()
					}
				}
				ldb := n + s.IntN(3)
				b := s.vector(m*ldb + 9)
				got, want := slices.Clone(b), slices.Clone(b)
				Trmm(side, ul, tr, diag, m, n, alpha, a, lda, got, ldb)
				reference.Dtrmm(side, ul, tr, diag, m, n, alpha, a, lda, want, ldb)
				same(t, got, want, "Trmm", shape, i)
				Trsm(side, ul, tr, diag, m, n, 1/alpha, a, lda, got, ldb)
				same(t, got, b, "Trsm", shape, i)
			}
		}
	})
}

func TestTrsmWithSubnormalDiagonal(t *testing.T) {
	b := []float64{0x1p-1060}
	Trsm(blas.Left, blas.Upper, blas.NoTrans, blas.NonUnit, 1, 1, 1, []float64{0x1p-1061}, 1, b, 1)
	same(t, b, []float64{2})
}

func TestMatrixVectorWithIncrements(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s, ours := newSource(), accelerated{}
		for _, shape := range append(shapes(s), [3]int{403, 301}, [3]int{5, maxSweep + 3}, [3]int{190, 190}) {
			m, n := shape[0], shape[1]
			for i := range 4 {
				tr, ul, alpha := transposes[i%2], uplos[i%2], s.alpha()
				incX, incY := 1, 1
				if i >= 2 {
					incX, incY = []int{1, 2, -1, -3}[s.IntN(4)], []int{1, 3, -1, -2}[s.IntN(4)]
				}
				a, lda := s.matrix(m, n)
				x, y, beta := s.vector(3*max(m, n)), s.vector(3*max(m, n)), s.alpha()-1
				got, want := slices.Clone(y), slices.Clone(y)
				ours.Dgemv(tr, m, n, alpha, a, lda, x, incX, beta, got, incY)
				naiveGemv(tr, m, n, alpha, a, lda, x, incX, beta, want, incY)
				same(t, got, want, "Dgemv", m, n, i)

				b := slices.Clone(a)
				ours.Dger(m, n, alpha, x, incX, y, incY, a, lda)
				for r := range m {
					for c := range n {
						b[r*lda+c] += alpha * x[origin(m, incX)+r*incX] * y[origin(n, incY)+c*incY]
					}
				}
				same(t, a, b, "Dger", m, n, i)

				a, lda = s.matrix(m, m)
				b = slices.Clone(a)
				ours.Dsyr2(ul, m, alpha, x, incX, y, incY, a, lda)
				reference.Dsyr2(ul, m, alpha, x, incX, y, incY, b, lda)
				same(t, a, b, "Dsyr2", m, i)

				poison(ul, m, a, lda)
				u, _ := s.matrix(1, m)
				start, _ := s.matrix(1, m)
				want = slices.Clone(start)
				reference.Dsymv(ul, m, alpha, a, lda, u, 1, beta, want, 1)
				for range 2 { // successive calls take the parts in different orders
					got = slices.Clone(start)
					if beta == 0 {
						got[0] = math.NaN()
					}
					Symv(ul, m, alpha, a, lda, u, beta, got)
					same(t, got, want, "Symv", m, i)
				}
			}
		}
	})
}

func naiveGemv(t blas.Transpose, m, n int, alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int) {
	rows, cols := opShape(t, m, n)
	for r := range rows {
		sum := 0.0
		for c := range cols {
			i, j := opShape(t, r, c)
			sum += a[i*lda+j] * x[origin(cols, incX)+c*incX]
		}
		at := origin(rows, incY) + r*incY
		y[at] = alpha*sum + beta*y[at]
	}
}

func TestGemvOverwritesWhenBetaIsZero(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		const n = 259
		s := newSource()
		a, lda := s.matrix(n, n)
		x := s.vector(n)
		for _, tr := range transposes {
			got, want := slices.Repeat([]float64{math.NaN()}, n), make([]float64, n)
			Gemv(tr, n, n, 1, a, lda, x, 0, got)
			naiveGemv(tr, n, n, 1, a, lda, x, 1, 0, want, 1)
			same(t, got, want, tr)
		}
	})
}

// An infinity must spoil its own row of the product and no other, though tiles are padded.
func TestGemmKeepsNonFiniteValuesInPlace(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		const m, n, k = 11, 13, 5
		a, b, c := make([]float64, m*k), make([]float64, k*n), make([]float64, m*n)
		a[9*k+2] = math.Inf(1)
		Gemm(blas.NoTrans, blas.NoTrans, m, n, k, 1, a, k, b, n, 0, c, n)
		for i, v := range c {
			if math.IsNaN(v) != (i/n == 9) {
				t.Fatalf("c[%d,%d] = %v", i/n, i%n, v)
			}
		}
	})
}

// threadedCalls returns one call of each routine, large enough to be divided, that writes to out.
func threadedCalls() (calls map[string]func(), out []float64) {
	const n, thin, no, tr = 300, 30, blas.NoTrans, blas.Trans
	s := newSource()
	a, b, out := s.normals(n*n), s.normals(n*n), make([]float64, n*n)
	return map[string]func(){
		"Gemv":      func() { Gemv(no, n, n, 0.3, a, n, b, 0.7, out) },
		"GemvT":     func() { Gemv(tr, n, n, 0.3, a, n, b, 0.7, out) },
		"strided":   func() { accelerated{}.Dgemv(tr, n, n, 0.3, a, n, b, 2, 0.7, out, 3) },
		"Symv":      func() { Symv(blas.Upper, n, 0.3, a, n, b, 0.7, out) },
		"Gemm":      func() { Gemm(tr, no, n, 2*thin, n, 0.3, a, n, b, n, 0.7, out, n) },
		"Gram":      func() { Syrk(blas.Upper, tr, thin, n*n/thin, 0.3, a, thin, 0.7, out, n) },
		"Syr2k":     func() { Syr2k(blas.Lower, no, n, thin, 0.3, a, n, b, n, 0.7, out, n) },
		"Trsm":      func() { copy(out, b); Trsm(blas.Right, blas.Upper, no, blas.Unit, n, thin, 1, a, n, out, n) },
		"Transpose": func() { Transpose(n, n, a, n, out, n) },
	}, out
}

func TestResultsDoNotDependOnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	calls, out := threadedCalls()
	start := newSource().normals(len(out))
	eachLevel(t, func(t *testing.T) {
		for name, call := range calls {
			var want []float64
			for _, cores := range []int{1, 2, 7} {
				runtime.GOMAXPROCS(cores)
				copy(out, start)
				call()
				if want == nil {
					want = slices.Clone(out)
				}
				same(t, out, want, name, cores)
			}
		}
	})
}

func TestWarmCallsDoNotAllocate(t *testing.T) {
	calls, _ := threadedCalls()
	for name, call := range calls {
		if n := testing.AllocsPerRun(5, call); n != 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}
