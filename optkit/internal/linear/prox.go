package linear

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A Prox is the proximal operator of a Form. It factorises on first use, and is
// safe for concurrent use. No direction that the data determine is discarded,
// whatever the units of the columns.
type Prox struct {
	form    func() Form
	anyStep func() func(dst, v []float64, t float64) // nil if no one factorisation is accurate for all
	last    atomic.Pointer[stepped]
}

// stepped is the prox for one step size.
type stepped struct {
	t     float64
	apply func(dst, v []float64)
}

// NewProx returns the prox of the form, which it asks for once.
func NewProx(form func() Form) *Prox {
	p := &Prox{form: sync.OnceValue(func() Form { return form().Compact() })}
	p.anyStep = sync.OnceValue(func() func(dst, v []float64, t float64) { return p.form().diagonalize() })
	return p
}

// Form returns the function, in its compact form.
func (p *Prox) Form(int) Form { return p.form() }

// At writes the prox of v with the step size t to dst, which may be v.
func (p *Prox) At(dst, v []float64, t float64) {
	if apply := p.anyStep(); apply != nil {
		apply(dst, v, t)
		return
	}
	last := p.last.Load()
	if last == nil || last.t != t {
		last = &stepped{t, p.Steps(slices.Repeat([]float64{t}, len(v)))}
		p.last.Store(last)
	}
	last.apply(dst, v)
}

// Steps returns the prox with the step size t[j] in coordinate j.
func (p *Prox) Steps(t []float64) func(dst, v []float64) {
	f := p.form()
	move, tilt := f.mover(t, true), f.slope()
	floats.Mul(tilt, t)
	return func(dst, v []float64) { move(floats.SubTo(dst, v, tilt)) }
}

// diagonalize returns the prox of a compact form from the eigenvectors of AᵀA or
// AAᵀ, or nil unless that is well conditioned. If it overflows, the prox is NaN.
func (f Form) diagonalize() func(dst, v []float64, t float64) {
	A := f.A
	if A.Rows == 0 || A.large() || f.Slope != nil {
		return nil
	}
	wide, short := A.Rows < A.Cols, A
	if wide {
		short = A.T()
	}
	G := short.Gram()
	if vec.FirstNonFinite(G.RawSymmetric().Data) >= 0 {
		return func(dst, _ []float64, _ float64) { vec.FillNaN(dst) }
	}
	vectors, d := EigenPairs(G)
	lengths := slices.DeleteFunc(A.ColumnNorms(), func(length float64) bool { return length == 0 })
	if !(d[0] > safePivot*d[len(d)-1]) || slices.Min(lengths) < safePivot*slices.Max(lengths) {
		return nil
	}
	Q := New(vectors)
	if wide { // v − Aᵀ(I/t + AAᵀ)⁻¹(Av − b)
		return func(dst, v []float64, t float64) {
			w := vec.Borrow(2*A.Rows + A.Cols)
			defer w.Release()
			r, y, move := w.X[:A.Rows], w.X[A.Rows:2*A.Rows], w.X[2*A.Rows:]
			A.Residual(r, v, f.B)
			Q.ApplyT(y, r)
			for i := range y {
				y[i] /= 1/t + d[i]
			}
			Q.Apply(r, y)
			A.ApplyT(move, r)
			floats.SubTo(dst, v, move)
		}
	}
	Atb, c := make([]float64, A.Cols), make([]float64, A.Cols)
	A.ApplyT(Atb, f.B)
	Q.ApplyT(c, Atb)
	return func(dst, v []float64, t float64) { // (I + tAᵀA)⁻¹(v + tAᵀb)
		w := vec.Borrow(len(v))
		defer w.Release()
		Q.ApplyT(w.X, v)
		for i := range d {
			if t > 1 { // t·d may overflow
				w.X[i] = (w.X[i]/t + c[i]) / (1/t + d[i])
			} else {
				w.X[i] = (w.X[i] + t*c[i]) / (1 + t*d[i])
			}
		}
		Q.Apply(dst, w.X)
	}
}

// mover returns a function that moves x from v to the minimiser of
// ‖Ax − b‖² + Σ(xⱼ − vⱼ)²/t[j] or, if not damped, to its limit as t grows.
//
// With T = diag(t) that is v − TAᵀμ, where (ATAᵀ + I)μ = Av − b. If that matrix
// is badly conditioned once its rows are equilibrated, the R of A√T takes the
// place of A: with its pivots, only the lengths of its rows are uneven.
func (f Form) mover(t []float64, damped bool) func(x []float64) {
	if f.A.Rows == 0 {
		return func([]float64) {}
	}
	longest, roots := math.Sqrt(floats.Max(t)), make([]float64, len(t))
	for j := range t {
		roots[j] = math.Sqrt(t[j]) / longest
	}
	damping := 0.0
	if damped {
		damping = 1 / longest
	}
	if f.A.large() {
		return f.iterate(roots, damping)
	}
	A := f.A.Scaled(nil, roots)
	if move := (Form{A: A, B: f.B}).correct(roots, damping, 1e-6); move != nil {
		return move
	}
	if !A.fitsDense() {
		return f.iterate(roots, damping)
	}
	R := A.orthogonalize(1)
	c := make([]float64, len(R.q))
	if R.project(c, slices.Clone(f.B)); len(c) == 0 {
		return func([]float64) {}
	}
	if move := (Form{A: fromRows(R.r, R.n), B: c}).correct(roots, damping, 0); move != nil {
		return move
	}
	return vec.FillNaN
}

// correct is mover for a form in the variables x/roots, with one damping for
// all. It returns nil if a relative pivot is below least.
func (f Form) correct(roots []float64, damping, least float64) func(x []float64) {
	scales := f.A.T().Equilibrators()
	U, b := f.A.Scaled(scales, nil), floats.MulTo(make([]float64, len(scales)), scales, f.B)
	M, give := U.T().Gram(), make([]float64, len(scales))
	for i, s := range scales {
		give[i] = min(s*damping*(s*damping), 1e300)
		M.SetSym(i, i, M.At(i, i)+give[i])
	}
	R := cholesky(M, least)
	if R == nil {
		return nil
	}
	m, n := U.Rows, U.Cols
	return func(x []float64) {
		w := vec.Borrow(3*m + n)
		defer w.Release()
		mu, r, y, step := w.X[:m], w.X[m:2*m], w.X[2*m:3*m], w.X[3*m:]
		clear(mu)
		// The first pass leaves in each entry the round-off of the largest. The next
		// removes it, and more follow while they cancel most of x.
		for pass, before := 0, 0.0; pass < 64; pass++ {
			size := kernel.Largest(floats.DivTo(step, x, roots))
			if pass > 1 && !(size < 1e-3*before) {
				return
			}
			before = size
			U.Residual(r, step, b)
			for i := range r {
				r[i] -= give[i] * mu[i]
			}
			R.solveGram(r, y)
			floats.Add(mu, r)
			U.ApplyT(step, r)
			for j := range x {
				x[j] -= roots[j] * step[j]
			}
		}
	}
}
