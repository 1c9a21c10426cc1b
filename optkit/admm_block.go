package optkit

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// constraintMaps validates Ax + Bz = c and fills in what is nil.
func constraintMaps(matA, matB mat.Matrix, c []float64) (A, B *linearMap, rhs []float64, err error) {
	rows := len(c)
	maps := make([]*linearMap, 2)
	for i, M := range []mat.Matrix{matA, matB} {
		if M == nil {
			continue
		}
		name := "AB"[i : i+1]
		r, _, err := checkMatrix(name, M)
		if err != nil {
			return nil, nil, nil, err
		}
		if rows > 0 && r != rows {
			return nil, nil, nil, fmt.Errorf("%s has %d rows, but the rest of Ax + Bz = c has %d", name, r, rows)
		}
		rows, maps[i] = r, newLinearMap(M)
	}
	if rows == 0 {
		return nil, nil, nil, errors.New("all of A, B and c are empty; ADMM solves the case x = z")
	}
	for i, sign := range []float64{1, -1} {
		if maps[i] == nil {
			times := func(dst, x []float64) { floats.ScaleTo(dst, sign, x) }
			maps[i] = &linearMap{rows: rows, cols: rows, apply: times, applyT: times}
		}
	}
	if c == nil {
		c = make([]float64, rows)
	}
	return maps[0], maps[1], c, checkLen("c", c, rows)
}

// A blockStep is one half of a step of GeneralADMM. solve moves x to
// argmin f(x) + (ρ/2)‖Ax − v‖², and reports whether it could.
type blockStep struct {
	f     Proximal
	A     *linearMap
	norm  float64 // ‖A‖
	solve func(x, v []float64, rho float64) bool
}

func newBlockStep(c *config, f Proximal, A *linearMap) *blockStep {
	b := &blockStep{f: f, A: A, norm: math.Sqrt(A.squaredNorm())}
	if q, ok := f.(quadraticForm); b.orthogonal() {
		b.solve = b.byProx
	} else if ok {
		b.solve = b.byFactorization(q)
	} else {
		b.solve = b.byIteration(c)
	}
	return b
}

// orthogonal reports whether AᵀA = ‖A‖²I, judging by a random vector.
func (b *blockStep) orthogonal() bool {
	x, Ax, back := randomVector(b.A.cols, 1), make([]float64, b.A.rows), make([]float64, b.A.cols)
	b.A.apply(Ax, x)
	b.A.applyT(back, Ax)
	floats.Scale(1/(b.norm*b.norm), back)
	return floats.Distance(back, x, 2) <= 1e-13*norm(x)
}

// byProx: with AᵀA = aI the minimiser is prox_{f,1/(ρa)}(Aᵀv/a).
func (b *blockStep) byProx(x, v []float64, rho float64) bool {
	a := b.norm * b.norm
	b.A.applyT(x, v)
	floats.Scale(1/a, x)
	prox(b.f, x, x, 1/(rho*a))
	return true
}

// byFactorization solves (P + ρAᵀA)x = ρAᵀv − q, for f = ½xᵀPx + qᵀx.
func (b *blockStep) byFactorization(f quadraticForm) func(x, v []float64, rho float64) bool {
	n := b.A.cols
	P, q := f.form(n)
	gram, M := b.A.gram(), mat.NewSymDense(n, nil)
	var factored float64 // the ρ that invert is for
	var invert func(x []float64)
	return func(x, v []float64, rho float64) bool {
		if rho != factored {
			M.ScaleSym(rho, gram)
			M.AddSym(M, P)
			if firstNonFinite(M.RawSymmetric().Data) >= 0 {
				return false
			}
			factored, invert = rho, inverseOf(M)
		}
		b.A.applyT(x, v)
		floats.Scale(rho, x)
		floats.Sub(x, q)
		invert(x)
		return true
	}
}

// inverseOf returns a function that overwrites x with M⁻¹x, by Cholesky, or
// with the solution of least norm if M is singular.
func inverseOf(M *mat.SymDense) func(x []float64) {
	n := M.SymmetricDim()
	U := mat.NewSymDense(n, nil)
	U.CopySym(M)
	factor, definite := lapack64.Potrf(U.RawSymmetric())
	for i := 0; i < n && definite; i++ {
		pivot := factor.Data[i*factor.Stride+i]
		definite = pivot*pivot > 8*float64(n)*eps*M.At(i, i)
	}
	if definite {
		return func(x []float64) {
			v := blas64.Vector{N: n, Data: x, Inc: 1}
			blas64.Trsv(blas.Trans, factor, v)
			blas64.Trsv(blas.NoTrans, factor, v)
		}
	}
	Q, d := eigenPairs(M)
	basis := newEigenbasis(Q, d, 8*float64(n)*eps)
	return func(x []float64) { basis.solveInRange(x, 0) }
}

// byIteration runs FISTA from the last x, to well below the outer tolerance.
func (b *blockStep) byIteration(c *config) func(x, v []float64, rho float64) bool {
	r := make([]float64, b.A.rows)
	return func(x, v []float64, rho float64) bool {
		penalty := SmoothFunc(
			func(x []float64) float64 {
				b.A.residual(r, x, v)
				return rho * norm(r) * norm(r) / 2
			},
			func(dst, x []float64) {
				b.A.residual(r, x, v)
				floats.Scale(rho, r)
				b.A.applyT(dst, r)
			})
		res, err := FISTA(penalty, b.f, x, Restart(), Tol(max(c.tol/100, 1e-13)), Context(c.ctx))
		if err != nil {
			return false
		}
		copy(x, res.X)
		return res.Converged() || res.Status == Stalled
	}
}
