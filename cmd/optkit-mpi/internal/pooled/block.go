package pooled

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A block is the loss on one shard, as an optkit.Proximal of the scaled
// coefficients. The last of those is the intercept, whose column holds one.
type block struct {
	X    matrix
	y    []float64
	loss loss
	one  float64 // 0 for no intercept

	shared rows // at the point last given to Value

	// The state of Prox, which starts from its last answer.
	own                   rows
	x, grad               []float64 // grad is that of the loss alone
	residual, step, trial []float64
	hessian, factor       blas64.Symmetric // empty if conjugate gradients are used instead
	factored              float64          // the ρ in factor; 0 for none
	stale                 bool             // hessian needs recomputing
	direction, product    []float64
	scratch               []float64
}

// rows holds the loss at one point, with a score and two derivatives for each row.
type rows struct {
	value           float64
	z, slope, curve []float64
}

func newRows(n int) rows {
	return rows{z: make([]float64, n), slope: make([]float64, n), curve: make([]float64, n)}
}

func newBlock(X matrix, y []float64, l loss, one float64) *block {
	n, p := X.dims()
	p++
	b := &block{X: X, y: y, loss: l, one: one, shared: newRows(n), own: newRows(n), stale: true, scratch: make([]float64, n)}
	for _, v := range []*[]float64{&b.x, &b.grad, &b.residual, &b.step, &b.trial, &b.direction, &b.product} {
		*v = make([]float64, p)
	}
	// Keep a Hessian if it is small, or no larger than the data.
	if p <= 128 || p <= 2048 && p*p <= 2*X.stored() {
		b.hessian = blas64.Symmetric{Uplo: blas.Upper, N: p, Stride: p, Data: make([]float64, p*p)}
		b.factor = b.hessian
		b.factor.Data = make([]float64, p*p)
	}
	b.moveTo(b.x)
	return b
}

func (b *block) mul(dst, x []float64) {
	p := len(x) - 1
	b.X.mul(dst, x[:p])
	floats.AddConst(b.one*x[p], dst)
}

func (b *block) mulT(dst, r []float64) {
	p := len(dst) - 1
	b.X.mulT(dst[:p], r)
	dst[p] = b.one * floats.Sum(r)
}

func (b *block) eval(r *rows) { r.value = b.loss.eval(r.slope, r.curve, b.y, r.z) }

// Value leaves the rows at x in b.shared, for the certificate.
func (b *block) Value(x []float64) float64 {
	b.mul(b.shared.z, x)
	b.eval(&b.shared)
	return b.shared.value
}

func (b *block) moveTo(x []float64) {
	b.mul(b.own.z, x)
	b.eval(&b.own)
	b.mulT(b.grad, b.own.slope)
}

// Prox minimises loss(x) + ρ‖x − v‖²/2 by Newton's method. Its tolerance is
// relative to how far v has moved, so the errors shrink as the outer steps do.
func (b *block) Prox(dst, v []float64, t float64) {
	rho := 1 / t
	pull := func(x []float64) float64 { d := floats.Distance(x, v, 2); return rho * d * d / 2 }
	goal, last := 0.0, math.Inf(1)
	for k := range 50 {
		for j := range b.x {
			b.residual[j] = b.grad[j] + rho*(b.x[j]-v[j])
		}
		size := floats.Norm(b.residual, 2)
		if k == 0 {
			goal = 1e-4 * size
		}
		roundOff := size <= 1e-11*(floats.Norm(b.own.slope, 2)+floats.Norm(b.own.z, 2))
		if !(size > goal) || roundOff && size > last/2 {
			break
		}
		if _, linear := b.loss.(squared); !linear && size > last/10 && !roundOff {
			b.stale = true
		}
		last = size
		b.newtonStep(rho, goal/size)

		before, slope := b.own.value+pull(b.x), floats.Dot(b.residual, b.step)
		for length := 1.0; ; length /= 2 {
			floats.AddScaledTo(b.trial, b.x, -length, b.step)
			b.moveTo(b.trial)
			if b.own.value+pull(b.trial) <= before*(1+1e-12)-1e-4*length*slope || roundOff || length < 1e-12 {
				break
			}
		}
		b.x, b.trial = b.trial, b.x
	}
	copy(dst, b.x)
}

// newtonStep sets step to (H + ρI)⁻¹·residual, for a recent Hessian H or to the
// given relative accuracy.
func (b *block) newtonStep(rho, accuracy float64) {
	if b.hessian.N == 0 || !b.factorize(rho) {
		b.conjugateGradients(rho, accuracy)
		return
	}
	copy(b.step, b.residual)
	R := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: b.factor.N, Stride: b.factor.Stride, Data: b.factor.Data}
	blas64.Trsv(blas.Trans, R, vector(b.step))
	blas64.Trsv(blas.NoTrans, R, vector(b.step))
}

func (b *block) factorize(rho float64) bool {
	H, p := b.hessian, b.hessian.N
	if b.stale {
		clear(H.Data)
		b.X.addGram(H, b.own.curve)
		b.mulT(b.product, b.own.curve)
		for j, v := range b.product {
			H.Data[j*p+p-1] = b.one * v
		}
		b.stale, b.factored = false, 0
	}
	if b.factored != rho {
		copy(b.factor.Data, H.Data)
		for j := range p {
			b.factor.Data[j*p+j] += rho
		}
		b.factored = 0
		if _, ok := lapack64.Potrf(b.factor); ok {
			b.factored = rho
		}
	}
	return b.factored == rho
}

func (b *block) conjugateGradients(rho, accuracy float64) {
	if _, linear := b.loss.(squared); !linear {
		accuracy = max(accuracy, 1e-2) // the Hessian is about to change
	}
	r, d, Hd := b.trial, b.direction, b.product
	clear(b.step)
	copy(r, b.residual)
	copy(d, r)
	rr := floats.Dot(r, r)
	goal := accuracy * accuracy * rr / 2
	for k := 0; rr > goal && k < 500; k++ {
		b.mul(b.scratch, d)
		floats.Mul(b.scratch, b.own.curve)
		b.mulT(Hd, b.scratch)
		floats.AddScaled(Hd, rho, d)
		length, old := rr/floats.Dot(d, Hd), rr
		floats.AddScaled(b.step, length, d)
		floats.AddScaled(r, -length, Hd)
		rr = floats.Dot(r, r)
		floats.AddScaledTo(d, r, rr/old, d)
	}
}
