package optkit

import (
	"encoding/json"
	"fmt"

	"github.com/optkit-go/lab/optkit/internal/wire"
)

var crossValidationFormat = wire.Header{Format: "optkit/cross-validation", Version: 1}

type storedCrossValidation struct {
	wire.Header
	Status  Status      `json:"status"`
	Folds   int         `json:"folds"`
	Loss    string      `json:"loss"`
	Best    int         `json:"best"`
	OneSE   int         `json:"one_se"`
	Lambdas wire.Floats `json:"lambdas"`
	Mean    wire.Floats `json:"mean"`
	StdErr  wire.Floats `json:"std_err"`
	Path    []*Result   `json:"path"`
}

// MarshalJSON implements json.Marshaler, in the versioned form that Save writes.
func (cv CrossValidation) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedCrossValidation{
		Header: crossValidationFormat, Status: cv.Status, Folds: cv.Folds, Loss: cv.Loss, Best: cv.Best, OneSE: cv.OneSE,
		Lambdas: cv.Lambdas, Mean: cv.Mean, StdErr: cv.StdErr, Path: cv.Path,
	})
}

// UnmarshalJSON implements json.Unmarshaler.
func (cv *CrossValidation) UnmarshalJSON(data []byte) error {
	var s storedCrossValidation
	if err := wire.Decode(data, crossValidationFormat, &s); err != nil {
		return err
	}
	read := CrossValidation{
		Status: s.Status, Folds: s.Folds, Loss: s.Loss, Best: s.Best, OneSE: s.OneSE,
		Lambdas: s.Lambdas, Mean: s.Mean, StdErr: s.StdErr, Path: s.Path,
	}
	if err := read.check(); err != nil && read.Status != NotRun {
		return fmt.Errorf("damaged %s: %w", crossValidationFormat.Format, err)
	}
	*cv = read
	return nil
}

// GobEncode implements gob.GobEncoder, with the same versioned form.
func (cv CrossValidation) GobEncode() ([]byte, error) { return cv.MarshalJSON() }

// GobDecode implements gob.GobDecoder.
func (cv *CrossValidation) GobDecode(data []byte) error { return cv.UnmarshalJSON(data) }
