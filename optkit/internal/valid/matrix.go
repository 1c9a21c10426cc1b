package valid

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/internal/isnil"
	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/linear"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// Shape requires A to be non-nil and non-empty, and returns its size.
func Shape(name string, A mat.Matrix) (r, c int, err error) {
	if isnil.Value(A) {
		return 0, 0, fmt.Errorf("%s is nil", name)
	}
	if err := linear.Fault(A); err != nil {
		return 0, 0, fmt.Errorf("%s: %w", name, err)
	}
	r, c = A.Dims()
	if r <= 0 || c <= 0 {
		return r, c, fmt.Errorf("%s is empty (%d×%d)", name, r, c)
	}
	return r, c, nil
}

// Matrix requires A to be non-nil, non-empty and finite, and returns its
// size. It visits only the stored entries of a sparse matrix.
func Matrix(name string, A mat.Matrix) (r, c int, err error) {
	if r, c, err = Shape(name, A); err != nil {
		return r, c, err
	}
	transposed := false
	if T, ok := A.(mat.Transpose); ok {
		A, transposed = T.Matrix, true
	}
	rows, cols := A.Dims()
	visit := func(i, j int, v float64) {
		if err == nil && !vec.Finite(v) {
			if transposed {
				i, j = j, i
			}
			err = fmt.Errorf("%s[%d,%d] is %v", name, i, j, v)
		}
	}
	switch A := A.(type) {
	case linear.Operator: // it has no entries to read
	case *mat.Dense:
		for i := 0; i < rows && err == nil; i++ {
			if j := vec.FirstNonFinite(A.RawRowView(i)); j >= 0 {
				visit(i, j, A.At(i, j))
			}
		}
	case mat.NonZeroDoer:
		A.DoNonZero(visit)
	default:
		for i := 0; i < rows && err == nil; i++ {
			for j := range cols {
				visit(i, j, A.At(i, j))
			}
		}
	}
	return r, c, err
}

// System requires a finite matrix and a finite vector with an entry for
// each of its rows.
func System(matrix string, A mat.Matrix, vector string, b []float64) error {
	rows, _, err := Matrix(matrix, A)
	if err != nil {
		return err
	}
	return Len(vector, b, rows)
}

// Symmetric returns a copy of both triangles of S, row after row. It
// requires S to be square, finite, and symmetric up to rounding.
func Symmetric(name string, S mat.Matrix) (s []float64, n int, err error) {
	n, c, err := Shape(name, S)
	if err != nil {
		return nil, 0, err
	}
	if n != c {
		return nil, 0, fmt.Errorf("%s is %d×%d; it must be square", name, n, c)
	}
	s = mat.DenseCopyOf(S).RawMatrix().Data
	if err := Entries(name, s, n, n); err != nil {
		return nil, 0, err
	}
	slack := 1e-10 * kernel.Largest(s)
	for i := range n {
		for j := range i {
			if a, b := s[j*n+i], s[i*n+j]; math.Abs(a-b) > slack {
				return nil, 0, fmt.Errorf("%s is not symmetric: entry [%d,%d] is %v and [%d,%d] is %v", name, j, i, a, i, j, b)
			}
		}
	}
	spectral.Symmetrize(s, s, n)
	return s, n, nil
}

// UpperTriangle is Symmetric for a caller that only reads the upper
// triangle, and so can do without a copy.
func UpperTriangle(name string, S mat.Symmetric) (s []float64, n int, err error) {
	if sym, ok := S.(*mat.SymDense); ok && sym != nil {
		if raw := sym.RawSymmetric(); raw.N > 0 && raw.Stride == raw.N && vec.Finite(spectral.SumSquares(raw.Data, raw.N)) {
			return raw.Data, raw.N, nil
		}
	}
	return Symmetric(name, S)
}

// Entries requires a to hold a finite rows×cols matrix.
func Entries(name string, a []float64, rows, cols int) error {
	if len(a) != rows*cols {
		return fmt.Errorf("%s has length %d; a %d×%d matrix has %d entries", name, len(a), rows, cols, rows*cols)
	}
	if vec.Finite(kernel.Dot(a, a)) {
		return nil
	}
	if i := vec.FirstNonFinite(a); i >= 0 {
		return fmt.Errorf("%s[%d,%d] is %v", name, i/cols, i%cols, a[i])
	}
	return nil
}

// MatrixSize requires a rows×cols matrix to have n > 0 entries.
func MatrixSize(rows, cols, n int) error {
	if rows <= 0 || cols <= 0 {
		return fmt.Errorf("the size is %d×%d; both must be positive", rows, cols)
	}
	if n%cols != 0 || n/cols != rows {
		return fmt.Errorf("it acts on the entries of a %d×%d matrix, not on a vector of length %d", rows, cols, n)
	}
	return nil
}
