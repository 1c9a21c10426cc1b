package optkit

import (
	"encoding/json"
	"time"

	"github.com/optkit-go/lab/optkit/internal/wire"
)

var traceFormat = wire.Header{Format: "optkit/trace", Version: 1}

type storedTrace struct {
	wire.Header
	Name     string       `json:"name"`
	Limit    int          `json:"limit"`
	Iterates bool         `json:"iterates"`
	Added    int          `json:"added"`
	Stride   int          `json:"stride"`
	Passing  bool         `json:"passing"`
	Steps    []storedStep `json:"steps"`
}

type storedStep struct {
	K         int                   `json:"k"`
	Time      time.Duration         `json:"nanoseconds"`
	Objective wire.Float            `json:"objective"`
	Best      wire.Float            `json:"best"`
	Gap       wire.Float            `json:"gap"`
	Residual  wire.Float            `json:"residual"`
	Primal    wire.Float            `json:"primal"`
	Dual      wire.Float            `json:"dual"`
	Size      wire.Float            `json:"size"`
	Trials    []storedTrial         `json:"trials,omitempty"`
	Metrics   map[string]wire.Float `json:"metrics,omitempty"`
	X         wire.Floats           `json:"x,omitempty"`
}

type storedTrial struct {
	Size  wire.Float `json:"size"`
	Value wire.Float `json:"value"`
	Model wire.Float `json:"model"`
}

// MarshalJSON implements json.Marshaler, in the versioned form that Save writes.
func (t Trace) MarshalJSON() ([]byte, error) {
	steps := make([]storedStep, len(t.Steps))
	for i, s := range t.Steps {
		steps[i] = storedStep{
			K: s.K, Time: s.Time, Objective: wire.Float(s.Objective), Best: wire.Float(s.Best),
			Gap: wire.Float(s.Gap), Residual: wire.Float(s.Residual), Primal: wire.Float(s.Primal),
			Dual: wire.Float(s.Dual), Size: wire.Float(s.Size),
			Metrics: convertMetrics[wire.Float](s.Metrics), X: s.X,
		}
		for _, tr := range s.Trials {
			steps[i].Trials = append(steps[i].Trials, storedTrial{wire.Float(tr.Size), wire.Float(tr.Value), wire.Float(tr.Model)})
		}
	}
	return json.Marshal(storedTrace{traceFormat, t.Name, t.Limit, t.Iterates, t.added, t.stride, t.passing, steps})
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Trace) UnmarshalJSON(data []byte) error {
	var in storedTrace
	if err := wire.Decode(data, traceFormat, &in); err != nil {
		return err
	}
	*t = Trace{Name: in.Name, Limit: in.Limit, Iterates: in.Iterates, added: in.Added, stride: in.Stride, passing: in.Passing}
	for _, s := range in.Steps {
		step := Step{
			K: s.K, Time: s.Time, Objective: float64(s.Objective), Best: float64(s.Best),
			Gap: float64(s.Gap), Residual: float64(s.Residual), Primal: float64(s.Primal),
			Dual: float64(s.Dual), Size: float64(s.Size),
			Metrics: convertMetrics[float64](s.Metrics), X: s.X,
		}
		for _, tr := range s.Trials {
			step.Trials = append(step.Trials, Trial{float64(tr.Size), float64(tr.Value), float64(tr.Model)})
		}
		t.Steps = append(t.Steps, step)
	}
	return nil
}

func convertMetrics[To, From ~float64](in map[string]From) map[string]To {
	if len(in) == 0 {
		return nil
	}
	out := make(map[string]To, len(in))
	for name, v := range in {
		out[name] = To(v)
	}
	return out
}

// GobEncode implements gob.GobEncoder, with the same versioned form.
func (t Trace) GobEncode() ([]byte, error) { return t.MarshalJSON() }

// GobDecode implements gob.GobDecoder.
func (t *Trace) GobDecode(data []byte) error { return t.UnmarshalJSON(data) }
