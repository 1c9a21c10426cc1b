package optkit

import (
	"fmt"
	"slices"
)

// A Status says why a solver stopped. With any status but Converged, the
// result holds the best point that was found.
type Status int

// The reasons to stop.
const (
	NotRun         Status = iota // the zero value: no solver has run
	Converged                    // the stopping test met Tol
	IterationLimit               // MaxIter steps were taken first
	Stalled                      // the method can make no further progress
	Canceled                     // the Context ended
	Diverged                     // an iterate or its objective overflowed or became NaN
)

// statusNames are also the stored form of a Status.
var statusNames = []string{"not run", "converged", "iteration limit", "stalled", "canceled", "diverged"}

// String returns the status in words.
func (s Status) String() string {
	if s < 0 || int(s) >= len(statusNames) {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return statusNames[s]
}

// MarshalText implements encoding.TextMarshaler.
func (s Status) MarshalText() ([]byte, error) {
	if s < 0 || int(s) >= len(statusNames) {
		return nil, fmt.Errorf("unknown status %d", int(s))
	}
	return []byte(s.String()), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Status) UnmarshalText(text []byte) error {
	i := slices.Index(statusNames, string(text))
	if i < 0 {
		return fmt.Errorf("unknown status %q", text)
	}
	*s = Status(i)
	return nil
}
