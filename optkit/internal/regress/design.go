package regress

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/internal/pages"
	"github.com/optkit-go/lab/optkit/internal/linear"
)

// Read returns X as a Matrix. It reads a *linear.CSC, a *mat.Dense or the
// transpose of that in place. It copies any other: only the nonzeros, if X can
// list them.
func Read(X mat.Matrix) Matrix {
	n, p := X.Dims()
	switch X := X.(type) {
	case *linear.CSC:
		return sparse(n, X.Start, X.Index, X.Value)
	case *mat.Dense:
		return byRows(n, p, X.RawMatrix().Data, X.RawMatrix().Stride)
	case mat.NonZeroDoer:
		return Read(linear.Compress(n, p, X.DoNonZero))
	case mat.Transpose:
		switch T := X.Matrix.(type) {
		case *mat.Dense:
			return byColumns(n, p, T.RawMatrix().Data, T.RawMatrix().Stride)
		case mat.NonZeroDoer:
			return Read(linear.Compress(n, p, func(visit func(i, j int, v float64)) {
				T.DoNonZero(func(j, i int, v float64) { visit(i, j, v) })
			}))
		}
	}
	return Read(mat.DenseCopyOf(X))
}

// Scores returns intercept + Xβ, reading only the columns that β uses.
func Scores(X Matrix, beta []float64, intercept float64) []float64 {
	n, _ := X.Dims()
	z := make([]float64, n)
	switch X := X.(type) {
	case *rows:
		var used []int
		for j, b := range beta {
			if b != 0 {
				used = append(used, j)
			}
		}
		for i := range z {
			row := X.data[i*X.stride:]
			for _, j := range used {
				z[i] += row[j] * beta[j]
			}
		}
	case *columns:
		for j, b := range beta {
			if b != 0 {
				X.column(j).addTo(z, b, nil)
			}
		}
	}
	floats.AddConst(intercept, z)
	return z
}

// footprint returns about how many numbers a copy of X and the vectors of a Fit take.
func footprint(X Matrix) int {
	n, p := X.Dims()
	if l := X.layout(); !l.dense() {
		return 2*len(X.(*columns).value) + 10*n + 30*p
	}
	return n*p + 10*n + 30*p
}

// A rowStore is the memory of a dense copy, and the rows that it holds.
type rowStore struct {
	data []float64
	rows []int
}

// copyRows returns a copy of the given rows, which ascend if X is sparse. A dense copy
// is made in store, where the rows that are in place from the last one stay.
func copyRows(X Matrix, rows []int, store *rowStore) Matrix {
	n, p := X.Dims()
	l := X.layout()
	if !l.dense() {
		return X.(*columns).sparseRows(rows)
	}
	if len(store.data) < len(rows)*p {
		*store = rowStore{data: pages.Make(min(n, len(rows)+1) * p)}
	}
	for to, i := range rows {
		switch row := store.data[to*p:][:p]; {
		case to < len(store.rows) && store.rows[to] == i:
		case l.rowMajor:
			copy(row, l.data[i*l.down:])
		default:
			copyStrided(row, l.data[i:], l.across, 0, 1)
		}
	}
	store.rows = rows
	return byRows(len(rows), p, store.data, p)
}

func (m *columns) sparseRows(rows []int) Matrix {
	place := make([]int32, m.n) // one more than the new row, or 0
	for to, i := range rows {
		place[i] = int32(to + 1)
	}
	count := 0
	for _, i := range m.index {
		count += int(min(place[i], 1))
	}
	start, index, value := make([]int, m.p+1), make([]int32, 0, count), make([]float64, 0, count)
	for j := range m.p {
		for k := m.start[j]; k < m.start[j+1]; k++ {
			if to := place[m.index[k]]; to > 0 {
				index, value = append(index, to-1), append(value, m.value[k])
			}
		}
		start[j+1] = len(index)
	}
	return sparse(len(rows), start, index, value)
}
