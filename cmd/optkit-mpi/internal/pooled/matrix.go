package pooled

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// A matrix is the features of one shard.
type matrix interface {
	dims() (rows, cols int)
	stored() int
	// visit calls f on each stored entry.
	visit(f func(j int, v float64))
	// rescale replaces each x of column j by (x − center[j])·factor[j].
	rescale(center, factor []float64)
	mul(dst, x []float64)
	mulT(dst, r []float64)
	// addGram adds Xᵀdiag(h)X to the upper triangle of G.
	addGram(G blas64.Symmetric, h []float64)
}

// newMatrix takes over a *mat.Dense, and copies a sparse matrix into rows.
func newMatrix(X mat.Matrix) matrix {
	if d, ok := X.(*mat.Dense); ok {
		return dense(d.RawMatrix())
	}
	rows, cols := X.Dims()
	s := &sparse{cols: cols, start: make([]int, rows+1)}
	entries := X.(mat.NonZeroDoer)
	entries.DoNonZero(func(i, _ int, _ float64) { s.start[i+1]++ })
	for i := range rows {
		s.start[i+1] += s.start[i]
	}
	s.index, s.value = make([]int32, s.start[rows]), make([]float64, s.start[rows])
	filled := make([]int, rows)
	entries.DoNonZero(func(i, j int, v float64) {
		k := s.start[i] + filled[i]
		s.index[k], s.value[k] = int32(j), v
		filled[i]++
	})
	return s
}

func vector(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }

type dense blas64.General

func (d dense) dims() (rows, cols int) { return d.Rows, d.Cols }
func (d dense) stored() int            { return d.Rows * d.Cols }
func (d dense) row(i int) []float64    { return d.Data[i*d.Stride:][:d.Cols] }

func (d dense) visit(f func(j int, v float64)) {
	for i := range d.Rows {
		for j, v := range d.row(i) {
			f(j, v)
		}
	}
}

func (d dense) rescale(center, factor []float64) {
	for i := range d.Rows {
		row := d.row(i)
		for j, v := range row {
			row[j] = (v - center[j]) * factor[j]
		}
	}
}

func (d dense) mul(dst, x []float64) {
	blas64.Gemv(blas.NoTrans, 1, blas64.General(d), vector(x), 0, vector(dst))
}

func (d dense) mulT(dst, r []float64) {
	blas64.Gemv(blas.Trans, 1, blas64.General(d), vector(r), 0, vector(dst))
}

func (d dense) addGram(G blas64.Symmetric, h []float64) {
	const panel = 256
	work := dense{Cols: d.Cols, Stride: d.Cols, Data: make([]float64, min(panel, d.Rows)*d.Cols)}
	G.N = d.Cols
	for first := 0; first < d.Rows; first += panel {
		work.Rows = min(panel, d.Rows-first)
		for i := range work.Rows {
			root, row := math.Sqrt(h[first+i]), work.row(i)
			for j, v := range d.row(first + i) {
				row[j] = root * v
			}
		}
		blas64.Syrk(blas.Trans, 1, blas64.General(work), 1, G)
	}
}

// sparse is in compressed rows, each in order of column.
type sparse struct {
	cols  int
	start []int
	index []int32
	value []float64
}

func (s *sparse) dims() (rows, cols int) { return len(s.start) - 1, s.cols }
func (s *sparse) stored() int            { return len(s.value) }

func (s *sparse) row(i int) ([]int32, []float64) {
	return s.index[s.start[i]:s.start[i+1]], s.value[s.start[i]:s.start[i+1]]
}

func (s *sparse) visit(f func(j int, v float64)) {
	for k, j := range s.index {
		f(int(j), s.value[k])
	}
}

// rescale fills in the columns that have a centre.
func (s *sparse) rescale(center, factor []float64) {
	var full []int32
	for j, c := range center {
		if c != 0 {
			full = append(full, int32(j))
		}
	}
	out := sparse{cols: s.cols, start: make([]int, 1, len(s.start)), index: make([]int32, 0, len(s.index)), value: make([]float64, 0, len(s.value))}
	for i := range len(s.start) - 1 {
		index, value := s.row(i)
		for rest := full; len(index) > 0 || len(rest) > 0; {
			var j int32
			var v float64
			if len(rest) == 0 || len(index) > 0 && index[0] <= rest[0] {
				j, v, index, value = index[0], value[0], index[1:], value[1:]
			} else {
				j = rest[0]
			}
			if len(rest) > 0 && rest[0] == j {
				rest = rest[1:]
			}
			out.index, out.value = append(out.index, j), append(out.value, (v-center[j])*factor[j])
		}
		out.start = append(out.start, len(out.index))
	}
	*s = out
}

func (s *sparse) mul(dst, x []float64) {
	for i := range dst {
		index, value := s.row(i)
		sum := 0.0
		for k, j := range index {
			sum += value[k] * x[j]
		}
		dst[i] = sum
	}
}

func (s *sparse) mulT(dst, r []float64) {
	clear(dst)
	for i, ri := range r {
		index, value := s.row(i)
		for k, j := range index {
			dst[j] += value[k] * ri
		}
	}
}

func (s *sparse) addGram(G blas64.Symmetric, h []float64) {
	for i, hi := range h {
		index, value := s.row(i)
		for k, j := range index {
			row, a := G.Data[int(j)*G.Stride:], hi*value[k]
			for l := k; l < len(index); l++ {
				row[index[l]] += a * value[l]
			}
		}
	}
}
