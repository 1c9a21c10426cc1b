package optkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// An Entry is one element of a matrix. Row and Col count from 0.
type Entry struct {
	Row, Col int
	Value    float64
}

// checkEntry requires entries[k] to be finite and inside a rows×cols matrix.
func checkEntry(k int, e Entry, rows, cols int) error {
	if e.Row < 0 || e.Row >= rows || e.Col < 0 || e.Col >= cols {
		return fmt.Errorf("entries[%d] is at [%d,%d], outside the %d×%d matrix", k, e.Row, e.Col, rows, cols)
	}
	if !finite(e.Value) {
		return fmt.Errorf("entries[%d], at [%d,%d], is %v", k, e.Row, e.Col, e.Value)
	}
	return nil
}

// A Sparse is an immutable matrix in compressed sparse column form. It
// implements mat.Matrix and mat.NonZeroDoer, and the regression models work on
// its stored entries alone. The zero value is an empty matrix.
type Sparse struct {
	rows, cols int
	start      []int   // column j is stored in [start[j], start[j+1])
	index      []int32 // rows, ascending within a column
	value      []float64
}

// NewSparse returns the rows×cols matrix that holds entries, given in any
// order, and is zero elsewhere. Entries at the same place are added together.
func NewSparse(rows, cols int, entries []Entry) (*Sparse, error) {
	const call = "NewSparse"
	if rows <= 0 || cols <= 0 || rows > math.MaxInt32 || cols >= math.MaxInt32 {
		return nil, fail(call, fmt.Errorf("the size is %d×%d; each side must be positive and below 2³¹", rows, cols))
	}
	s := &Sparse{rows: rows, cols: cols, start: make([]int, cols+1)}
	for k, e := range entries {
		if err := checkEntry(k, e, rows, cols); err != nil {
			return nil, fail(call, err)
		}
		s.start[e.Col]++
	}
	for j := range cols {
		s.start[j+1] += s.start[j]
	}
	s.index, s.value = make([]int32, len(entries)), make([]float64, len(entries))
	for _, e := range slices.Backward(entries) {
		s.start[e.Col]--
		s.index[s.start[e.Col]], s.value[s.start[e.Col]] = int32(e.Row), e.Value
	}
	if err := s.tidy(); err != nil {
		return nil, fail(call, err)
	}
	return s, nil
}

// tidy sorts each column, adds up repeated entries and drops zeros.
func (s *Sparse) tidy() error {
	var column []Entry
	kept := 0
	for j := range s.cols {
		column = column[:0]
		index, value := s.column(j)
		for k, i := range index {
			column = append(column, Entry{Row: int(i), Value: value[k]})
		}
		if !slices.IsSorted(index) {
			slices.SortStableFunc(column, func(a, b Entry) int { return cmp.Compare(a.Row, b.Row) })
		}
		s.start[j] = kept
		for k := 0; k < len(column); {
			i, sum := column[k].Row, 0.0
			for ; k < len(column) && column[k].Row == i; k++ {
				sum += column[k].Value
			}
			if !finite(sum) {
				return fmt.Errorf("the entries at [%d,%d] add up to %v", i, j, sum)
			}
			if sum != 0 {
				s.index[kept], s.value[kept] = int32(i), sum
				kept++
			}
		}
	}
	s.start[s.cols], s.index, s.value = kept, s.index[:kept], s.value[:kept]
	return nil
}

func (s *Sparse) column(j int) (index []int32, value []float64) {
	lo, hi := s.start[j], s.start[j+1]
	return s.index[lo:hi], s.value[lo:hi]
}

// Dims returns the numbers of rows and columns.
func (s *Sparse) Dims() (r, c int) { return s.rows, s.cols }

// At returns the element in row i and column j. Like gonum's matrices, it
// panics if either is out of range.
func (s *Sparse) At(i, j int) float64 {
	if i < 0 || i >= s.rows {
		panic(mat.ErrRowAccess)
	}
	if j < 0 || j >= s.cols {
		panic(mat.ErrColAccess)
	}
	index, value := s.column(j)
	if k, ok := slices.BinarySearch(index, int32(i)); ok {
		return value[k]
	}
	return 0
}

// T returns the transpose, as a view.
func (s *Sparse) T() mat.Matrix { return mat.Transpose{Matrix: s} }

// NNZ returns the number of nonzero elements.
func (s *Sparse) NNZ() int { return len(s.value) }

// DoNonZero calls fn for each nonzero element, column by column.
func (s *Sparse) DoNonZero(fn func(i, j int, v float64)) {
	for j := range s.cols {
		index, value := s.column(j)
		for k, i := range index {
			fn(int(i), j, value[k])
		}
	}
}

// String gives the size and the number of nonzero elements.
func (s *Sparse) String() string {
	return fmt.Sprintf("%d×%d sparse matrix, %d nonzero", s.rows, s.cols, s.NNZ())
}

// mulVec writes Sx to dst, which must not overlap x.
func (s *Sparse) mulVec(dst, x []float64) {
	clear(dst)
	for j, xj := range x[:s.cols] {
		if xj == 0 {
			continue
		}
		index, value := s.column(j)
		for k, i := range index {
			dst[i] += xj * value[k]
		}
	}
}

// mulTransVec writes Sᵀy to dst, which must not overlap y.
func (s *Sparse) mulTransVec(dst, y []float64) {
	for j := range s.cols {
		index, value := s.column(j)
		sum := 0.0
		for k, i := range index {
			sum += value[k] * y[i]
		}
		dst[j] = sum
	}
}
