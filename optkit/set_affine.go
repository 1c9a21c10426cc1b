package optkit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Affine returns the indicator of
//
//	{x : Ax = b},  P(v) = v − A⁺(Av − b),
//
// where A⁺ is the pseudoinverse. Rows may repeat or depend on each other, but
// the equations must have a solution. A is copied and factorised at once, as in
// [LeastSquares]; a sparse A stays sparse.
func Affine(A mat.Matrix, b []float64) Proximal {
	if err := checkSystem("A", A, "b", b); err != nil {
		return invalid[Proximal]("Affine", err)
	}
	M, b := equilibrated(A, b)
	solve := M.dampedSolver(b)
	// excess returns ‖Ax − b‖∞ and the size of its terms.
	excess := func(x []float64) (float64, float64) {
		r := borrow(M.rows)
		defer r.release()
		M.residual(r.x, x, b)
		return floats.Norm(r.x, math.Inf(1)), floats.Norm(x, 1)
	}
	o := &operator{
		name: "Affine",
		size: M.cols,
		value: func(x []float64) float64 {
			e, size := excess(x)
			return indicator(e, size, len(x))
		},
		prox: func(dst, v []float64, _ float64) {
			copy(dst, v)
			before := math.Inf(1)
			for range maxRefinements { // one step from afar lands only near the set
				e, size := excess(dst)
				if e <= 2*eps*size && finite(e) || e >= before && finite(before) {
					return
				}
				solve(dst, math.Inf(1))
				if before = e; !finite(e) {
					return
				}
			}
		},
	}
	nearest := make([]float64, M.cols)
	if o.prox(nearest, nearest, 1); o.value(nearest) != 0 {
		o.err = errors.New("no x satisfies Ax = b to working precision")
	}
	return build[Proximal](o)
}

// equilibrated returns a copy of the system Ax = b in which the largest entry
// of each row is about 1, so that no equation's units decide its fate.
func equilibrated(A mat.Matrix, b []float64) (*linearMap, []float64) {
	rows, cols := A.Dims()
	inner, transposed := A, false
	if T, ok := A.(mat.Transpose); ok {
		inner, transposed = T.Matrix, true
	}
	b = slices.Clone(b)
	sparse, ok := inner.(mat.NonZeroDoer)
	if !ok {
		D := mat.DenseCopyOf(A)
		for i := range rows {
			unit := binaryUnit(largestEntry(D.RawRowView(i)))
			floats.Scale(1/unit, D.RawRowView(i))
			b[i] /= unit
		}
		return newLinearMap(D), b
	}
	var entries []Entry
	largest := make([]float64, rows)
	sparse.DoNonZero(func(i, j int, v float64) {
		if transposed {
			i, j = j, i
		}
		entries, largest[i] = append(entries, Entry{i, j, v}), max(largest[i], math.Abs(v))
	})
	for i := range b {
		largest[i] = binaryUnit(largest[i])
		b[i] /= largest[i]
	}
	for k, e := range entries {
		entries[k].Value /= largest[e.Row]
	}
	return newLinearMap(Must(NewSparse(rows, cols, entries))), b
}
