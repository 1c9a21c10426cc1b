package optkit

import (
	"encoding/json"

	"github.com/optkit-go/lab/optkit/internal/wire"
)

var resultFormat = wire.Header{Format: "optkit/result", Version: 1}

type storedResult struct {
	wire.Header
	Method     string      `json:"method"`
	Status     Status      `json:"status"`
	Iterations int         `json:"iterations"`
	Objective  wire.Float  `json:"objective"`
	Gap        wire.Float  `json:"gap"`
	Residual   wire.Float  `json:"residual"`
	Lambda     wire.Float  `json:"lambda"`
	Intercept  wire.Float  `json:"intercept"`
	Names      []string    `json:"names,omitempty"`
	X          wire.Floats `json:"x"`
	Z          wire.Floats `json:"z,omitempty"`
	Dual       wire.Floats `json:"dual,omitempty"`
}

// MarshalJSON implements json.Marshaler, in the versioned form that Save writes.
func (r Result) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedResult{
		Header: resultFormat, Method: r.Method, Status: r.Status, Iterations: r.Iterations,
		Objective: wire.Float(r.Objective), Gap: wire.Float(r.Gap), Residual: wire.Float(r.Residual),
		Lambda: wire.Float(r.Lambda), Intercept: wire.Float(r.Intercept),
		Names: r.Names, X: r.X, Z: r.Z, Dual: r.Dual,
	})
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *Result) UnmarshalJSON(data []byte) error {
	var s storedResult
	if err := wire.Decode(data, resultFormat, &s); err != nil {
		return err
	}
	*r = Result{
		Method: s.Method, Status: s.Status, Iterations: s.Iterations,
		Objective: float64(s.Objective), Gap: float64(s.Gap), Residual: float64(s.Residual),
		Lambda: float64(s.Lambda), Intercept: float64(s.Intercept),
		Names: s.Names, X: s.X, Z: s.Z, Dual: s.Dual,
	}
	return nil
}

// GobEncode implements gob.GobEncoder, with the same versioned form.
func (r Result) GobEncode() ([]byte, error) { return r.MarshalJSON() }

// GobDecode implements gob.GobDecoder.
func (r *Result) GobDecode(data []byte) error { return r.UnmarshalJSON(data) }
