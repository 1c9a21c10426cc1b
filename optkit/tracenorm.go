package optkit

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// SVT soft-thresholds the singular values of B = UΣVᵀ:
//
//	S_τ(B) = U·max(Σ−τ, 0)·Vᵀ = argmin_Z ½‖Z−B‖²_F + τ‖Z‖_tr.
//
// It computes only the singular vectors with σᵢ > τ, and is as accurate as a
// full decomposition: to rounding in the largest singular value.
func SVT(B mat.Matrix, tau float64) (*mat.Dense, error) {
	rows, cols, err := checkShape("B", B)
	if err != nil {
		return nil, fail("SVT", err)
	}
	b := rowMajor(B)
	if err := firstError(checkEntries("B", b, rows, cols), checkNonNegative("tau", tau)); err != nil {
		return nil, fail("SVT", err)
	}
	z := make([]float64, rows*cols)
	shrinkSingularValues(z, b, rows, cols, tau)
	return mat.NewDense(rows, cols, z), nil
}

func shrinkSingularValues(dst, b []float64, rows, cols int, tau float64) {
	if tau == 0 {
		copy(dst, b)
		return
	}
	w := spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	w.Shrink(dst, b, rows, cols, tau)
}

// TraceNorm returns λ‖X‖_tr = λΣσᵢ(X), also called the nuclear norm, for a
// rows×cols matrix X stored row after row. Its prox is [SVT] with τ = λt, and
// its Subgrad method gives λUVᵀ from the compact SVD of X.
func TraceNorm(rows, cols int, lambda float64) Proximal {
	return traceNorm{rows, cols, lambda}
}

type traceNorm struct {
	rows, cols int
	lambda     float64
}

func (h traceNorm) validate(n int) error {
	if err := firstError(checkNonNegative("lambda", h.lambda), checkMatrixSize(h.rows, h.cols, n)); err != nil {
		return fmt.Errorf("TraceNorm: %w", err)
	}
	return nil
}

func (h traceNorm) Value(x []float64) float64 {
	Must(0, h.validate(len(x)))
	if firstNonFinite(x) >= 0 {
		return math.NaN()
	}
	w := spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	return h.lambda * w.TraceNorm(x, h.rows, h.cols)
}

func (h traceNorm) Prox(dst, v []float64, t float64) {
	Must(0, firstError(h.validate(len(v)), h.validate(len(dst)), checkPositive("t", t)))
	if firstNonFinite(v) >= 0 {
		fillNaN(dst)
		return
	}
	shrinkSingularValues(dst, v, h.rows, h.cols, h.lambda*t)
}

func (h traceNorm) Subgrad(dst, x []float64) {
	Must(0, firstError(h.validate(len(x)), h.validate(len(dst))))
	if firstNonFinite(x) >= 0 {
		fillNaN(dst)
		return
	}
	w := spectralPool.Get().(*spectral.Workspace)
	defer spectralPool.Put(w)
	t := w.Above(x, h.rows, h.cols, 0)
	fill(t.S, h.lambda)
	w.Compose(dst, t, h.rows, h.cols)
}
