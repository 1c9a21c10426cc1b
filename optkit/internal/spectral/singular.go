package spectral

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// Triplets are singular values, descending, with their vectors.
type Triplets struct {
	S    []float64
	U, V []float64 // len(S)×rows and len(S)×cols
}

// A levelRule chooses the singular values that one pass may take from a Gram
// matrix.
//
// Let the pass see a matrix of norm s. Its Gram matrix is in error by about εs²,
// which for a triplet of value σ amounts to a change of εs²/σ in the matrix
// itself. So a pass takes only the values for which that is within growth·εσ₁,
// and subtracts their part; the next sees a smaller matrix. Values down to
// σ₁/64 need one pass, to 4e-6·σ₁ two, and any at most four.
type levelRule struct {
	tau   float64
	first float64 // σ₁, once a pass has found it
	room  int     // the values not yet taken
	final bool    // whether the last choice leaves nothing above tau
}

const (
	growth   = 64
	depth    = 1e-5     // how far below its largest value a Gram matrix still resolves directions
	roundoff = 16 * eps // relative to σ₁, the singular values that count as zero
)

func (r *levelRule) choose(squares []float64) (count int, bound float64) {
	above := func(sigma float64) (count int) {
		for count < min(len(squares), r.room) && squares[count] > sigma*sigma {
			count++
		}
		return count
	}
	s := math.Sqrt(max(squares[0], math.SmallestNonzeroFloat64))
	first := max(r.first, s)
	tau, floor := max(r.tau, roundoff*first), max(s*s/(growth*first), depth*s)
	cut := floor
	if r.final = tau >= floor; r.final {
		cut = tau
	} else if below := 0.999 * tau; tau >= depth*s && above(below) == above(floor) {
		cut, r.final = below, true // no value lies where the pass is inaccurate
	}
	return above(cut), cut * cut
}

// gram puts the Gram matrix of a's shorter side in w.square, and returns its
// largest entry and its trace.
func (w *Workspace) gram(a []float64, rows, cols int) (size, trace float64) {
	n, t := cols, blas.Trans
	if rows < cols {
		n, t = rows, blas.NoTrans
	}
	w.square = Resize(w.square, n*n)
	kernel.Syrk(blas.Upper, t, n, max(rows, cols), 1, a, cols, 0, w.square, n)
	for i := range n {
		size, trace = max(size, w.square[i*n+i]), trace+w.square[i*n+i]
	}
	return size, trace
}

// firstGram is gram for a divided by a unit that keeps its squares in range.
func (w *Workspace) firstGram(a []float64, rows, cols int) (scaled []float64, unit, size, trace float64) {
	if size, trace = w.gram(a, rows, cols); moderate(size) {
		return a, 1, size, trace
	}
	unit, w.rest = Unit(kernel.Largest(a)), Resize(w.rest, len(a))
	size, trace = w.gram(floats.ScaleTo(w.rest, 1/unit, a), rows, cols)
	return w.rest, unit, size, trace
}

// decompose returns the triplets of a with values above tau, the values in the
// given unit. Their product is accurate to rounding in σ₁, but vectors of small
// values are not quite orthogonal.
func (w *Workspace) decompose(a []float64, rows, cols int, tau float64) (t Triplets, unit float64) {
	a, unit, size, trace := w.firstGram(a, rows, cols)
	n, m := min(rows, cols), max(rows, cols)
	r := &w.level
	*r = levelRule{tau: tau / unit, room: n}
	w.values, w.short, w.long = w.values[:0], w.short[:0], w.long[:0]
	for math.Sqrt(trace) > max(r.tau, roundoff*r.first) {
		squares, x := w.eigen.leading(symmetric{w.square, n, size, true}, r, w.Warm && r.first == 0)
		k, done := len(squares), len(w.long)
		if k == 0 {
			break
		}
		w.short = append(w.short, x...)
		w.long = slices.Grow(w.long, k*m)[:done+k*m]
		y := w.long[done:]
		r.first, r.room = max(r.first, math.Sqrt(squares[0])), r.room-k
		more := !r.final && r.room > 0

		left, right, side := y, x, blas.Trans
		if rows < cols {
			left, right, side = x, y, blas.NoTrans
		}
		kernel.Gemm(blas.NoTrans, side, k, m, n, 1, x, n, a, cols, 0, y, m)
		if more {
			w.rest = Resize(w.rest, len(a))
			copy(w.rest, a)
			a = w.rest
			kernel.Gemm(blas.Trans, blas.NoTrans, rows, cols, k, -1, left, rows, right, cols, 1, a, cols)
		}
		for v := range slices.Chunk(y, m) {
			sigma := norm(v)
			floats.Scale(1/sigma, v)
			if len(w.values) > 0 { // rounding must not reorder a tie
				sigma = min(sigma, w.values[len(w.values)-1])
			}
			w.values = append(w.values, sigma)
		}
		if !more {
			break
		}
		size, trace = w.gram(a, rows, cols)
	}
	k := len(w.values)
	for k > 0 && w.values[k-1] <= r.tau {
		k--
	}
	if rows < cols {
		return Triplets{w.values[:k], w.short[:k*n], w.long[:k*m]}, unit
	}
	return Triplets{w.values[:k], w.long[:k*m], w.short[:k*n]}, unit
}

// Above returns the singular triplets of a whose values exceed tau, leaving out
// those that are zero to rounding.
func (w *Workspace) Above(a []float64, rows, cols int, tau float64) Triplets {
	t, unit := w.decompose(a, rows, cols, tau)
	floats.Scale(unit, t.S)
	w.random.restart()
	w.Orthonormalize(t.U, len(t.S), rows)
	w.Orthonormalize(t.V, len(t.S), cols)
	return t
}

// Shrink writes U·max(Σ−τ, 0)·Vᵀ to dst, which may be a, and returns its nonzero
// singular values.
func (w *Workspace) Shrink(dst, a []float64, rows, cols int, tau float64) []float64 {
	if &dst[0] != &a[0] {
		defer borrow(&w.square, dst)()
	}
	t, unit := w.decompose(a, rows, cols, tau)
	floats.AddConst(-tau/unit, t.S)
	w.Compose(dst, t, rows, cols)
	if unit != 1 {
		floats.Scale(unit, dst)
		floats.Scale(unit, t.S)
	}
	return t.S
}

// Compose writes Σ S[i]·uᵢvᵢᵀ to dst.
func (w *Workspace) Compose(dst []float64, t Triplets, rows, cols int) {
	if len(t.S) == 0 {
		clear(dst)
		return
	}
	kernel.Gemm(blas.Trans, blas.NoTrans, rows, cols, len(t.S), 1, w.weigh(t.S, t.U, rows), rows, t.V, cols, 0, dst, cols)
}

// TraceNorm returns the sum of the singular values of a.
func (w *Workspace) TraceNorm(a []float64, rows, cols int) float64 {
	t, unit := w.decompose(a, rows, cols, 0)
	return unit * floats.Sum(t.S)
}

// Norm returns the largest singular value of a.
func (w *Workspace) Norm(a []float64, rows, cols int) float64 {
	_, unit, size, _ := w.firstGram(a, rows, cols)
	return unit * math.Sqrt(w.eigen.all(symmetric{w.square, min(rows, cols), size, true})[0])
}
