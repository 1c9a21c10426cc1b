package optkit

import (
	"encoding/json"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/wire"
)

var (
	factoredFormat   = wire.Header{Format: "optkit/factored", Version: 1}
	softImputeFormat = wire.Header{Format: "optkit/soft-impute", Version: 1}
	sparsePCAFormat  = wire.Header{Format: "optkit/sparse-pca", Version: 1}
	robustPCAFormat  = wire.Header{Format: "optkit/robust-pca", Version: 1}
)

// A storedMatrix lists its entries row after row. A nil one is an absent matrix.
type storedMatrix struct {
	Rows int         `json:"rows"`
	Cols int         `json:"cols"`
	Data wire.Floats `json:"data"`
}

func storeMatrix(A mat.Matrix) *storedMatrix {
	rows, cols, err := checkShape("", A)
	if err != nil {
		return nil
	}
	return &storedMatrix{rows, cols, rowMajor(A)}
}

// checkStored requires each matrix to be absent, or to have the given size.
func checkStored(rows, cols int, matrices ...*storedMatrix) error {
	for _, m := range matrices {
		if m != nil && (m.Rows != rows || m.Cols != cols || checkMatrixSize(rows, cols, len(m.Data)) != nil) {
			return fmt.Errorf("damaged: a %d×%d matrix with %d entries stands where a %d×%d one belongs", m.Rows, m.Cols, len(m.Data), rows, cols)
		}
	}
	return nil
}

func (m *storedMatrix) dims() (rows, cols int) {
	if m == nil {
		return 0, 0
	}
	return m.Rows, m.Cols
}

func (m *storedMatrix) dense() *mat.Dense {
	if m == nil {
		return nil
	}
	return mat.NewDense(m.Rows, m.Cols, m.Data)
}

func (m *storedMatrix) symmetric() *mat.SymDense {
	if m == nil {
		return nil
	}
	return mat.NewSymDense(m.Rows, m.Data)
}

// storedFit is what the results of the matrix models share.
type storedFit struct {
	wire.Header
	Status     Status     `json:"status"`
	Iterations int        `json:"iterations"`
	Objective  wire.Float `json:"objective"`
	Gap        wire.Float `json:"gap"`
	Residual   wire.Float `json:"residual"`
	Lambda     wire.Float `json:"lambda"`
}

func storeFit(format wire.Header, status Status, iterations int, objective, gap, residual, lambda float64) storedFit {
	return storedFit{format, status, iterations, wire.Float(objective), wire.Float(gap), wire.Float(residual), wire.Float(lambda)}
}

func (s storedFit) fields() (status Status, iterations int, objective, gap, residual, lambda float64) {
	return s.Status, s.Iterations, float64(s.Objective), float64(s.Gap), float64(s.Residual), float64(s.Lambda)
}

type storedFactored struct {
	wire.Header
	Rows  int         `json:"rows"`
	Cols  int         `json:"cols"`
	Sigma wire.Floats `json:"sigma"`
	U     wire.Floats `json:"u"` // one singular vector after another
	V     wire.Floats `json:"v"`
}

// MarshalJSON implements json.Marshaler, in the versioned form that Save writes.
func (f Factored) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedFactored{factoredFormat, f.rows, f.cols, f.svd.S, f.svd.U, f.svd.V})
}

// UnmarshalJSON implements json.Unmarshaler.
func (f *Factored) UnmarshalJSON(data []byte) error {
	var s storedFactored
	if err := wire.Decode(data, factoredFormat, &s); err != nil {
		return err
	}
	rank := len(s.Sigma)
	if min(s.Rows, s.Cols) < rank || max(s.Rows, s.Cols) > maxSide || (s.Rows == 0) != (s.Cols == 0) ||
		len(s.U) != rank*s.Rows || len(s.V) != rank*s.Cols {
		return fmt.Errorf("damaged: the factors do not make a %d×%d matrix of rank %d", s.Rows, s.Cols, rank)
	}
	for _, part := range [][]float64{s.Sigma, s.U, s.V} {
		if i := firstNonFinite(part); i >= 0 {
			return fmt.Errorf("damaged: the factors hold %v", part[i])
		}
	}
	*f = Factored{s.Rows, s.Cols, spectral.Triplets{S: s.Sigma, U: s.U, V: s.V}}
	return nil
}

// GobEncode implements gob.GobEncoder, with the same versioned form.
func (f Factored) GobEncode() ([]byte, error) { return f.MarshalJSON() }

// GobDecode implements gob.GobDecoder.
func (f *Factored) GobDecode(data []byte) error { return f.UnmarshalJSON(data) }

type storedSoftImpute struct {
	storedFit
	Estimate *Factored `json:"estimate"`
}

// MarshalJSON implements json.Marshaler, in the versioned form that Save writes.
func (r SoftImputeResult) MarshalJSON() ([]byte, error) {
	fit := storeFit(softImputeFormat, r.Status, r.Iterations, r.Objective, r.Gap, r.Residual, r.Lambda)
	return json.Marshal(storedSoftImpute{fit, r.Estimate})
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *SoftImputeResult) UnmarshalJSON(data []byte) error {
	var s storedSoftImpute
	if err := wire.Decode(data, softImputeFormat, &s); err != nil {
		return err
	}
	r.Estimate = s.Estimate
	r.Status, r.Iterations, r.Objective, r.Gap, r.Residual, r.Lambda = s.fields()
	return nil
}

// GobEncode implements gob.GobEncoder, with the same versioned form.
func (r SoftImputeResult) GobEncode() ([]byte, error) { return r.MarshalJSON() }

// GobDecode implements gob.GobDecoder.
func (r *SoftImputeResult) GobDecode(data []byte) error { return r.UnmarshalJSON(data) }

type storedSparsePCA struct {
	storedFit
	Variance   wire.Floats   `json:"variance"`
	Loadings   *storedMatrix `json:"loadings"`
	Projection *storedMatrix `json:"projection"`
	Dual       *storedMatrix `json:"dual"`
}

// MarshalJSON implements json.Marshaler, in the versioned form that Save writes.
func (r SparsePCAResult) MarshalJSON() ([]byte, error) {
	fit := storeFit(sparsePCAFormat, r.Status, r.Iterations, r.Objective, r.Gap, r.Residual, r.Lambda)
	return json.Marshal(storedSparsePCA{fit, r.Variance, storeMatrix(r.Loadings), storeMatrix(r.Projection), storeMatrix(r.Dual)})
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *SparsePCAResult) UnmarshalJSON(data []byte) error {
	var s storedSparsePCA
	if err := wire.Decode(data, sparsePCAFormat, &s); err != nil {
		return err
	}
	n, _ := s.Projection.dims()
	if err := firstError(checkStored(n, n, s.Projection, s.Dual), checkStored(n, len(s.Variance), s.Loadings)); err != nil {
		return err
	}
	r.Projection, r.Dual, r.Loadings, r.Variance = s.Projection.symmetric(), s.Dual.symmetric(), s.Loadings.dense(), s.Variance
	r.Status, r.Iterations, r.Objective, r.Gap, r.Residual, r.Lambda = s.fields()
	return nil
}

// GobEncode implements gob.GobEncoder, with the same versioned form.
func (r SparsePCAResult) GobEncode() ([]byte, error) { return r.MarshalJSON() }

// GobDecode implements gob.GobDecoder.
func (r *SparsePCAResult) GobDecode(data []byte) error { return r.UnmarshalJSON(data) }

type storedRobustPCA struct {
	storedFit
	Rank    int           `json:"rank"`
	LowRank *storedMatrix `json:"lowRank"`
	Sparse  *storedMatrix `json:"sparse"`
	Dual    *storedMatrix `json:"dual"`
}

// MarshalJSON implements json.Marshaler, in the versioned form that Save writes.
func (r RobustPCAResult) MarshalJSON() ([]byte, error) {
	fit := storeFit(robustPCAFormat, r.Status, r.Iterations, r.Objective, r.Gap, r.Residual, r.Lambda)
	return json.Marshal(storedRobustPCA{fit, r.Rank, storeMatrix(r.LowRank), storeMatrix(r.Sparse), storeMatrix(r.Dual)})
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *RobustPCAResult) UnmarshalJSON(data []byte) error {
	var s storedRobustPCA
	if err := wire.Decode(data, robustPCAFormat, &s); err != nil {
		return err
	}
	rows, cols := s.LowRank.dims()
	if err := checkStored(rows, cols, s.LowRank, s.Sparse, s.Dual); err != nil {
		return err
	}
	r.LowRank, r.Sparse, r.Dual, r.Rank = s.LowRank.dense(), s.Sparse.dense(), s.Dual.dense(), s.Rank
	r.Status, r.Iterations, r.Objective, r.Gap, r.Residual, r.Lambda = s.fields()
	return nil
}

// GobEncode implements gob.GobEncoder, with the same versioned form.
func (r RobustPCAResult) GobEncode() ([]byte, error) { return r.MarshalJSON() }

// GobDecode implements gob.GobDecoder.
func (r *RobustPCAResult) GobDecode(data []byte) error { return r.UnmarshalJSON(data) }
