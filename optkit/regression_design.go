package optkit

import (
	"fmt"

	"github.com/optkit-go/lab/optkit/internal/regress"
	"gonum.org/v1/gonum/mat"
)

// A design is the X of a regression in a form that is read in place: a *Sparse,
// a *mat.Dense, or the transpose of a *mat.Dense.
type design struct{ mat.Matrix }

// newDesign converts X if it must. It does not look for NaN in a dense X.
func newDesign(X mat.Matrix) (design, error) {
	n, p, err := checkShape("X", X)
	if err != nil {
		return design{}, err
	}
	inner, transposed := X, false
	if t, ok := X.(mat.Transpose); ok {
		inner, transposed = t.Matrix, true
	}
	if _, ok := inner.(*mat.Dense); ok {
		return design{X}, nil
	}
	if _, ok := X.(*Sparse); ok {
		return design{X}, nil
	}
	sparse, ok := inner.(mat.NonZeroDoer)
	if !ok {
		return design{mat.DenseCopyOf(X)}, nil
	}
	var entries []Entry
	sparse.DoNonZero(func(i, j int, v float64) {
		if transposed {
			i, j = j, i
		}
		if err == nil && !finite(v) {
			err = checkFinite(fmt.Sprintf("X[%d,%d]", i, j), v)
		}
		entries = append(entries, Entry{i, j, v})
	})
	if err != nil {
		return design{}, err
	}
	s, err := NewSparse(n, p, entries)
	return design{s}, err
}

// view returns the design as the engine reads it.
func (d design) view() regress.Matrix {
	n, p := d.Dims()
	switch X := d.Matrix.(type) {
	case *Sparse:
		return regress.Sparse(n, X.start, X.index, X.value)
	case *mat.Dense:
		return regress.Rows(n, p, X.RawMatrix().Data, X.RawMatrix().Stride)
	}
	raw := d.T().(*mat.Dense).RawMatrix()
	return regress.Columns(n, p, raw.Data, raw.Stride)
}

// rows returns a copy of the given rows, which ascend. A dense copy is made in
// *store, which it enlarges if need be.
func (d design) rows(rows []int, store *[]float64) design {
	n, p := d.Dims()
	X, ok := d.Matrix.(*Sparse)
	if !ok {
		if len(*store) < len(rows)*p {
			*store = make([]float64, min(n, len(rows)+1)*p)
		}
		part := mat.NewDense(len(rows), p, (*store)[:len(rows)*p])
		for to, i := range rows {
			mat.Row(part.RawRowView(to), i, d.Matrix)
		}
		return design{part}
	}
	place := make([]int32, n) // one more than the new row, or 0
	for to, i := range rows {
		place[i] = int32(to + 1)
	}
	count := 0
	for _, i := range X.index {
		count += int(min(place[i], 1))
	}
	part := &Sparse{len(rows), p, make([]int, p+1), make([]int32, 0, count), make([]float64, 0, count)}
	for j := range p {
		index, value := X.column(j)
		for k, i := range index {
			if place[i] > 0 {
				part.index, part.value = append(part.index, place[i]-1), append(part.value, value[k])
			}
		}
		part.start[j+1] = len(part.index)
	}
	return design{part}
}

// scores returns intercept + Xβ, reading only the columns that β uses.
func (d design) scores(beta []float64, intercept float64) []float64 {
	n, _ := d.Dims()
	z := make([]float64, n)
	var used []int
	for j, b := range beta {
		if b != 0 {
			used = append(used, j)
		}
	}
	switch X := d.Matrix.(type) {
	case *Sparse:
		X.mulVec(z, beta)
	case *mat.Dense:
		for i := range z {
			row := X.RawRowView(i)
			for _, j := range used {
				z[i] += row[j] * beta[j]
			}
		}
	default:
		for _, j := range used {
			for i, v := range X.T().(*mat.Dense).RawRowView(j) {
				z[i] += v * beta[j]
			}
		}
	}
	for i := range z {
		z[i] += intercept
	}
	return z
}
