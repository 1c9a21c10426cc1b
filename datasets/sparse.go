package datasets

import (
	"math"

	"github.com/optkit-go/lab/optkit"
	"gonum.org/v1/gonum/floats"
)

// GaussianSparse returns a sparse matrix in which the given fraction of the
// entries, chosen uniformly, are independent N(0,1) numbers.
func GaussianSparse(rows, cols int, fraction float64, seed uint64) *optkit.Sparse {
	requireShape("GaussianSparse", rows, cols)
	s := newStream("sparse", seed)
	a, err := optkit.NewSparse(rows, cols, s.entries(rows, cols, share("GaussianSparse", fraction, rows*cols)))
	require(err == nil, "GaussianSparse: %v", err)
	return a
}

// LowRankEntries returns the given fraction of the entries, chosen uniformly
// and in random order, of a noisy matrix distributed as in [LowRank]. The matrix
// is never formed, so it may be far larger than memory.
func LowRankEntries(rows, cols, rank int, noise, fraction float64, seed uint64) []optkit.Entry {
	requireLowRank("LowRankEntries", rows, cols, rank, noise)
	count := share("LowRankEntries", fraction, rows*cols)
	s := newStream("low rank entries", seed)
	u, v := s.matrix(rows, rank), s.matrix(cols, rank)
	entries := s.entries(rows, cols, count)
	for k, e := range entries {
		entries[k].Value = floats.Dot(u.RawRowView(e.Row), v.RawRowView(e.Col))/math.Sqrt(float64(rank)) + noise*e.Value
	}
	return entries
}

// entries returns N(0,1) values at count different places.
func (s stream) entries(rows, cols, count int) []optkit.Entry {
	entries := make([]optkit.Entry, count)
	for k, place := range s.subset(rows*cols, count) {
		entries[k] = optkit.Entry{Row: place / cols, Col: place % cols, Value: s.NormFloat64()}
	}
	return entries
}
