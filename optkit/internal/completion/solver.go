// Package completion minimises ½‖P_Ω(Y−B)‖² + λ‖B‖_tr with B in factored form.
//
// The iterate is B = UΣVᵀ. Besides its singular vectors, U and V hold a few
// guards, with σ = 0, that follow the leading singular vectors of the residual
// R = P_Ω(Y−B). A sweep has three parts, and each lowers the objective:
//
//  1. With V fixed, each row of X = UΣ is a ridge regression on that row's
//     entries, because ‖X‖_tr ≤ ½tr(XΣ⁻¹Xᵀ) + ½tr Σ, with equality at present.
//  2. The same for the columns.
//  3. With U and V fixed, one soft-impute step, of the longest safe size, on
//     the small matrix between them. This is where the rank changes.
//
// A sweep takes time in proportion to the number of entries times the rank. A
// small matrix on which sweeps are slow is finished by ADMM instead.
package completion

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/valid"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A side is the rows or the columns.
type side struct {
	*pattern
	n     int       // the number of lines
	basis []float64 // orthonormal vectors of length n: singular vectors, then guards
}

// A Solver holds one problem and its iterate. It works on Y divided by unit, and
// its values and objectives are those of that problem.
type Solver struct {
	Offsets Offsets // taken out of Y, in its own units

	unit float64
	null float64 // the objective at B = 0

	lambda  float64
	working float64 // falls to lambda, which keeps the rank low on the way
	sides   [2]side // the shorter first
	flipped bool    // whether that is the columns
	sigma   []float64
	q       int       // the rank plus the number of guards
	missed  []float64 // a direction that provenGap found outside the basis
	step    float64   // the size of the next soft-impute step
	sweeps  int
	omega   relaxation

	kept        spectral.Triplets
	pass        pass
	dense       dense
	certificate certificate
	work        spectral.Workspace
	spare       []float64
	small       [5][]float64 // q×q matrices
}

// New returns a solver at B = 0. The entries must be finite and in range.
// Its errors call them by the given name.
func New(name string, rows, cols int, entries Entries, lambda float64, c Centering) (*Solver, error) {
	if min(rows, cols) <= 0 || max(rows, cols) > MaxSide {
		return nil, fmt.Errorf("the size is %d×%d; rows and cols must be from 1 to %d", rows, cols, MaxSide)
	}
	a, b, err := arrange(rows, cols, entries)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(a.y) == 0 {
		return nil, fmt.Errorf("no entry of %s is observed", name)
	}
	offsets := c.center(a, b)
	if offsets.Rows != nil && vec.FirstNonFinite(a.y) >= 0 {
		return nil, valid.TooLarge(name)
	}
	s := &Solver{Offsets: offsets, unit: spectral.Unit(kernel.Largest(a.y)), flipped: len(a.lines) > len(b.lines)}
	if s.flipped {
		a, b = b, a
	}
	floats.Scale(1/s.unit, a.y)
	floats.Scale(1/s.unit, b.y)
	s.sides = [2]side{{pattern: a, n: len(a.lines)}, {pattern: b, n: len(b.lines)}}
	s.lambda = min(lambda/s.unit, 1e100) // far past the λ at which B = 0
	s.step = float64(len(a.lines)) * float64(len(b.lines)) / float64(len(a.y))
	s.pass.zeros = make([]float64, len(b.lines))
	s.begin()
	if s.null = s.objective(); !vec.Finite(s.null * s.unit * s.unit) {
		return nil, valid.TooLarge(name)
	}
	return s, nil
}

// begin prepares the first sweep.
func (s *Solver) begin() {
	s.resize()
	s.evaluate(0)
	s.working = max(s.lambda, descent*s.visibleNorm())
	s.omega = relaxation{factor: 1}
}

// WarmStart moves the iterate to the given matrix.
func (s *Solver) WarmStart(t spectral.Triplets) {
	a, b := &s.sides[0], &s.sides[1]
	if s.flipped {
		t.U, t.V = t.V, t.U
	}
	r := min(len(t.S), a.n)
	if r == 0 || !(t.S[0]/s.unit < 1e50) { // no better a start than zero
		return
	}
	u, v := a.restrict(t.U, r), b.restrict(t.V, r)
	for i := range r {
		floats.Scale(t.S[i]/s.unit, v[i*b.n:][:b.n])
	}
	// Without its empty lines, u is no longer orthonormal.
	a.basis = append(a.basis[:0], u...)
	s.work.Orthonormalize(a.basis, r, a.n)
	change, x := make([]float64, r*r), make([]float64, r*b.n)
	kernel.Gemm(blas.NoTrans, blas.Trans, r, r, a.n, 1, a.basis, a.n, u, a.n, 0, change, r)
	kernel.Gemm(blas.NoTrans, blas.NoTrans, r, b.n, r, 1, change, r, v, b.n, 0, x, b.n)
	s.q, s.sigma, b.basis = r, make([]float64, r), x
	s.refactor(1)
	s.begin()
}

// restrict returns the first r vectors without their entries for empty lines.
func (d *side) restrict(vectors []float64, r int) []float64 {
	out := make([]float64, r*d.n)
	for k := range r {
		for i, line := range d.lines {
			out[k*d.n+i] = vectors[k*d.size+int(line)]
		}
	}
	return out
}

// extend returns the first r basis vectors, with zeros for the empty lines.
func (d *side) extend(r int) []float64 {
	out := make([]float64, r*d.size)
	for k := range r {
		for i, line := range d.lines {
			out[k*d.size+int(line)] = d.basis[k*d.n+i]
		}
	}
	return out
}

// Factors returns a copy of the iterate, in the units of Y.
func (s *Solver) Factors() spectral.Triplets {
	r := len(s.sigma)
	t := spectral.Triplets{S: floats.ScaleTo(make([]float64, r), s.unit, s.sigma), U: s.sides[0].extend(r), V: s.sides[1].extend(r)}
	if s.flipped {
		t.U, t.V = t.V, t.U
	}
	return t
}

// objective returns the objective at the iterate.
func (s *Solver) objective() float64 { return s.pass.squares/2 + s.lambda*floats.Sum(s.sigma) }

// The working λ falls by the factor descent whenever ‖R‖₂ has come near it.
const descent, near = 0.6, 1.2

// Keep remembers the iterate.
func (s *Solver) Keep() {
	a, b, r := &s.sides[0], &s.sides[1], len(s.sigma)
	s.kept.S = append(s.kept.S[:0], s.sigma...)
	s.kept.U, s.kept.V = append(s.kept.U[:0], a.basis[:r*a.n]...), append(s.kept.V[:0], b.basis[:r*b.n]...)
}

// Restore returns to the iterate that Keep remembered.
func (s *Solver) Restore() { s.set(s.kept) }

// set makes t the iterate, with no guards.
func (s *Solver) set(t spectral.Triplets) {
	a, b := &s.sides[0], &s.sides[1]
	s.sigma, a.basis, b.basis = append(s.sigma[:0], t.S...), append(a.basis[:0], t.U...), append(b.basis[:0], t.V...)
	s.q = len(t.S)
	s.evaluate(0)
}

// advance moves to the next iterate.
func (s *Solver) advance() {
	if s.direct() {
		return
	}
	if s.dense.admm == nil && s.worthDense() {
		s.startDense()
	}
	if s.dense.admm != nil {
		s.stepDense()
	} else {
		s.sweep()
	}
}

func (s *Solver) sweep() {
	rank := len(s.sigma)
	moved := s.relax(0)
	s.resize()
	s.evaluate(1)
	moved += s.relax(1)
	s.evaluate(0)
	if s.sweeps == 0 && rank == 0 {
		s.working = s.visibleNorm()
	}
	settled := s.working == s.lambda
	if !settled && (rank == 0 || s.visibleNorm() <= near*s.working) {
		s.working = max(s.lambda, descent*s.working)
	}
	s.threshold()
	s.omega.update(math.Sqrt(moved), settled && rank == len(s.sigma))
	s.sweeps++
}

// resize gives the bases as many guards as suit the rank.
func (s *Solver) resize() {
	r := len(s.sigma)
	q := min(padded(r+max(4, r/5)), s.sides[0].n)
	if q == s.q && len(s.missed) == 0 {
		return
	}
	for i := range s.sides {
		d := &s.sides[i]
		d.basis = append(d.basis[:min(q, s.q)*d.n], make([]float64, max(q-s.q, 0)*d.n)...)
		if i == 0 && q > r {
			copy(d.basis[(q-1)*d.n:], s.missed)
		}
		s.work.Orthonormalize(d.basis, q, d.n)
	}
	s.q, s.missed = q, s.missed[:0]
}

// refactor restores the form UΣVᵀ when the first vectors of side i have been
// replaced by those of a new X, and its guards by anything.
func (s *Solver) refactor(i int) {
	d, other, r := &s.sides[i], &s.sides[1-i], len(s.sigma)
	if r > 0 {
		t := s.work.Above(d.basis[:r*d.n], r, d.n, 0)
		k := len(t.S)
		s.sigma, s.q = append(s.sigma[:0], t.S...), s.q-(r-k)
		d.basis = append(append(d.basis[:0], t.V...), d.basis[r*d.n:]...)
		s.turn(other, t.U, k, r)
	}
	s.work.Orthonormalize(d.basis, s.q, d.n)
}

// turn replaces the first r vectors of d's basis by k combinations of them.
func (s *Solver) turn(d *side, combinations []float64, k, r int) {
	s.spare = spectral.Resize(s.spare, k*d.n)
	if k > 0 {
		kernel.Gemm(blas.NoTrans, blas.NoTrans, k, d.n, r, 1, combinations, r, d.basis, d.n, 0, s.spare, d.n)
	}
	d.basis = append(append(d.basis[:0], s.spare...), d.basis[r*d.n:]...)
}
