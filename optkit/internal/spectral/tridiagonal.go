package spectral

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A reducer brings a symmetric matrix to tridiagonal form by Householder
// reflections Hᵢ = I − τᵢvᵢvᵢᵀ, and carries eigenvectors back.
type reducer struct {
	a         []float64 // holds the reflections
	d, e, tau []float64
	panel     []float64
	triangle  []float64
	work      []float64
}

const (
	reduceBlock  = 16 // reflections between updates of the trailing matrix
	restoreBlock = 64 // reflections applied to the eigenvectors at once
)

// reduce works on the upper triangle of a, whose entries are of the given size.
// It leaves the tridiagonal matrix in d and e, and vᵢ right of a's diagonal in
// row i.
//
// A reflection changes the trailing matrix by −vwᵀ − wvᵀ. The panel holds a
// block of such pairs, in alternate rows, until one matrix product applies them.
func (r *reducer) reduce(a []float64, n int, size float64) {
	r.a, r.d, r.e, r.tau = a, Resize(r.d, n), Resize(r.e, n), Resize(r.tau, n)
	r.panel, r.work = Resize(r.panel, 2*reduceBlock*n), Resize(r.work, 2*reduceBlock)
	for start := 0; start < n; start += reduceBlock {
		end := min(start+reduceBlock, n)
		for i := start; i < end; i++ {
			held := 2 * (i - start)
			row, swapped := a[i*n+i:(i+1)*n], r.work[:held]
			if held > 0 {
				for j := range swapped {
					swapped[j] = r.panel[(j^1)*n+i]
				}
				kernel.Gemv(blas.Trans, held, n-i, -1, r.panel[i:], n, swapped, 1, row)
			}
			if r.d[i] = row[0]; i == n-1 {
				return
			}
			v, w := row[1:], r.panel[(held+1)*n:][i+1:n]
			r.e[i], r.tau[i] = reflect(v, size)
			copy(r.panel[held*n+i+1:], v)
			if r.tau[i] == 0 {
				clear(w)
				continue
			}
			kernel.Symv(blas.Upper, len(v), r.tau[i], a[(i+1)*(n+1):], n, v, 0, w)
			if held > 0 {
				kernel.Gemv(blas.NoTrans, held, len(v), 1, r.panel[i+1:], n, v, 0, swapped)
				for j := 0; j < held; j += 2 {
					swapped[j], swapped[j+1] = swapped[j+1], swapped[j]
				}
				kernel.Gemv(blas.Trans, held, len(v), -r.tau[i], r.panel[i+1:], n, swapped, 1, w)
			}
			kernel.Axpy(-r.tau[i]/2*kernel.Dot(v, w), v, w)
		}
		kernel.Syr2k(blas.Upper, blas.Trans, n-end, end-start, -1, r.panel[end:], 2*n, r.panel[n+end:], 2*n, 1, a[end*(n+1):], n)
	}
}

// reflect overwrites x with the v, v₀ = 1, for which (I − τvvᵀ)x = βe₁. A tail
// far below rounding in a matrix of the given size counts as zero.
func reflect(x []float64, size float64) (beta, tau float64) {
	head, tail := x[0], x[1:]
	x[0] = 1
	squares := kernel.Dot(tail, tail)
	if squares <= 1e-40*size*size {
		clear(tail)
		return head, 0
	}
	beta = -math.Copysign(math.Sqrt(head*head+squares), head)
	floats.Scale(1/(head-beta), tail)
	return beta, (beta - head) / beta
}

// restore turns count eigenvectors z of the tridiagonal matrix into those of the
// matrix that reduce was given. A block of reflections is I − VᵀT⁻¹V, where T is
// the upper triangle of VVᵀ with 1/τ on its diagonal.
func (r *reducer) restore(z []float64, count int) {
	a, n := r.a, len(r.d)
	if count == 0 || n < 3 {
		return
	}
	block := restoreBlock
	if count < restoreBlock {
		block = reduceBlock
	}
	r.triangle, r.work = Resize(r.triangle, block*block), Resize(r.work, block*count)
	for start := (n - 2) / block * block; start >= 0; start -= block {
		b, length := min(block, n-1-start), n-1-start
		v, part := a[start*(n+1)+1:], z[start+1:]
		for i := range b {
			clear(v[i*n:][:i])
			if r.tau[start+i] == 0 {
				v[i*n+i] = 0
			}
		}
		kernel.Syrk(blas.Upper, blas.NoTrans, b, length, 1, v, n, 0, r.triangle, b)
		for i, tau := range r.tau[start:][:b] {
			r.triangle[i*b+i] = 1
			if tau != 0 {
				r.triangle[i*b+i] = 1 / tau
			}
		}
		kernel.Gemm(blas.NoTrans, blas.Trans, b, count, length, 1, v, n, part, n, 0, r.work, count)
		kernel.Trsm(blas.Left, blas.Upper, blas.NoTrans, blas.NonUnit, b, count, 1, r.triangle, b, r.work, count)
		kernel.Gemm(blas.Trans, blas.NoTrans, count, length, b, -1, r.work, count, v, n, 1, part, n)
	}
}
