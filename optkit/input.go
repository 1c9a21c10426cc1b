package optkit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/internal/isnil"
)

// eps is the gap between 1 and the next float64.
const eps = 0x1p-52

// fail gives err the name of the call that met it.
func fail(call string, err error) error {
	return fmt.Errorf("optkit.%s: %w", call, err)
}

// firstError returns the first of errs that is not nil.
func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// firstNonFinite returns the index of the first NaN or Inf in x, or −1.
func firstNonFinite(x []float64) int {
	for i, v := range x {
		if !finite(v) {
			return i
		}
	}
	return -1
}

func checkFinite(name string, v float64) error {
	if !finite(v) {
		return fmt.Errorf("%s is %v; it must be finite", name, v)
	}
	return nil
}

func checkPositive(name string, v float64) error {
	if !finite(v) || v <= 0 {
		return fmt.Errorf("%s is %v; it must be positive and finite", name, v)
	}
	return nil
}

func checkNonNegative(name string, v float64) error {
	if !finite(v) || v < 0 {
		return fmt.Errorf("%s is %v; it must be finite and not negative", name, v)
	}
	return nil
}

// checkBetween requires lo < v < hi.
func checkBetween(name string, v, lo, hi float64) error {
	if !(lo < v && v < hi) {
		return fmt.Errorf("%s is %v; it must lie strictly between %v and %v", name, v, lo, hi)
	}
	return nil
}

// checkVector requires x to be non-empty and finite.
func checkVector(name string, x []float64) error {
	if len(x) == 0 {
		return fmt.Errorf("%s is empty", name)
	}
	if i := firstNonFinite(x); i >= 0 {
		return fmt.Errorf("%s[%d] is %v", name, i, x[i])
	}
	return nil
}

// checkLen requires x to be finite and of length n.
func checkLen(name string, x []float64, n int) error {
	if len(x) != n {
		return fmt.Errorf("%s has length %d; it must have length %d", name, len(x), n)
	}
	return checkVector(name, x)
}

// checkFunc is Validate with the argument's name.
func checkFunc(name string, f Func, n int) error {
	if err := Validate(f, n); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// checkShape requires A to be non-nil and non-empty, and returns its size.
func checkShape(name string, A mat.Matrix) (r, c int, err error) {
	if isnil.Value(A) {
		return 0, 0, fmt.Errorf("%s is nil", name)
	}
	r, c = A.Dims()
	if r <= 0 || c <= 0 {
		return r, c, fmt.Errorf("%s is empty (%d×%d)", name, r, c)
	}
	return r, c, nil
}

// checkMatrix requires A to be non-nil, non-empty and finite, and returns its
// size. It visits only the stored entries of a sparse matrix.
func checkMatrix(name string, A mat.Matrix) (r, c int, err error) {
	if r, c, err = checkShape(name, A); err != nil {
		return r, c, err
	}
	if T, ok := A.(mat.Transpose); ok {
		if _, ok := T.Matrix.(*Sparse); ok { // NewSparse has checked its entries
			return r, c, nil
		}
	}
	visit := func(i, j int, v float64) {
		if err == nil && !finite(v) {
			err = fmt.Errorf("%s[%d,%d] is %v", name, i, j, v)
		}
	}
	switch A := A.(type) {
	case *mat.Dense:
		for i := 0; i < r && err == nil; i++ {
			if j := firstNonFinite(A.RawRowView(i)); j >= 0 {
				visit(i, j, A.At(i, j))
			}
		}
	case mat.NonZeroDoer:
		A.DoNonZero(visit)
	default:
		for i := 0; i < r && err == nil; i++ {
			for j := range c {
				visit(i, j, A.At(i, j))
			}
		}
	}
	return r, c, err
}
