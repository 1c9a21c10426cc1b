package optkit

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// spectralPool lends workspaces to the matrix operators, which keep no state of
// their own and so are safe for concurrent use.
var spectralPool = sync.Pool{New: func() any { return new(spectral.Workspace) }}

// rowMajor returns the entries of A, row after row. The slice may be A's own,
// so it must not be modified.
func rowMajor(A mat.Matrix) []float64 {
	if d, ok := A.(*mat.Dense); ok {
		if raw := d.RawMatrix(); raw.Stride == raw.Cols {
			return raw.Data[:raw.Rows*raw.Cols]
		}
	}
	return mat.DenseCopyOf(A).RawMatrix().Data
}

// symmetricEntries returns a copy of both triangles of S, row after row. It
// requires S to be square, finite, and symmetric up to rounding.
func symmetricEntries(name string, S mat.Matrix) (s []float64, n int, err error) {
	n, c, err := checkShape(name, S)
	if err != nil {
		return nil, 0, err
	}
	if n != c {
		return nil, 0, fmt.Errorf("%s is %d×%d; it must be square", name, n, c)
	}
	s = mat.DenseCopyOf(S).RawMatrix().Data
	if err := checkEntries(name, s, n, n); err != nil {
		return nil, 0, err
	}
	slack := 1e-10 * largestEntry(s)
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

// upperTriangle is symmetricEntries for a caller that only reads the upper
// triangle, and so can do without a copy.
func upperTriangle(name string, S mat.Symmetric) (s []float64, n int, err error) {
	if sym, ok := S.(*mat.SymDense); ok && sym != nil {
		if raw := sym.RawSymmetric(); raw.N > 0 && raw.Stride == raw.N && finite(spectral.SumSquares(raw.Data, raw.N)) {
			return raw.Data, raw.N, nil
		}
	}
	return symmetricEntries(name, S)
}

// checkEntries requires a to hold a finite rows×cols matrix.
func checkEntries(name string, a []float64, rows, cols int) error {
	if len(a) != rows*cols {
		return fmt.Errorf("%s has length %d; a %d×%d matrix has %d entries", name, len(a), rows, cols, rows*cols)
	}
	if finite(kernel.Dot(a, a)) {
		return nil
	}
	if i := firstNonFinite(a); i >= 0 {
		return fmt.Errorf("%s[%d,%d] is %v", name, i/cols, i%cols, a[i])
	}
	return nil
}

// checkMatrixSize requires a rows×cols matrix to have n > 0 entries.
func checkMatrixSize(rows, cols, n int) error {
	if rows <= 0 || cols <= 0 {
		return fmt.Errorf("the size is %d×%d; both must be positive", rows, cols)
	}
	if n%cols != 0 || n/cols != rows {
		return fmt.Errorf("it acts on the entries of a %d×%d matrix, not on a vector of length %d", rows, cols, n)
	}
	return nil
}

// errTooLarge is the error for data whose objective no float64 can hold.
func errTooLarge(name string) error {
	return fmt.Errorf("%s is so large that the objective overflows; rescale it", name)
}

// clip returns the nearest number to v in [−width, width].
func clip(v, width float64) float64 {
	if math.Abs(v) > width {
		return math.Copysign(width, v)
	}
	return v
}

// largestEntry returns max |aᵢ|.
func largestEntry(a []float64) float64 { return spectral.Largest(a) }

// binaryUnit returns a power of two near v, or 1 for 0. Dividing data by it is
// exact, and keeps their squares from overflowing or vanishing.
func binaryUnit(v float64) float64 { return spectral.Unit(v) }

// fillNaN is how an operator answers an argument that is not finite.
func fillNaN(dst []float64) { fill(dst, math.NaN()) }
