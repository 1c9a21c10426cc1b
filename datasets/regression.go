package datasets

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// SparseRegression returns n observations of y = Xβ + ε, where β, kept in
// Truth, has k N(0,1) entries in random places among p zeros.
//
// The rows of X are Gaussian with unit variances, and columns i and j have
// correlation corr^|i−j|. The noise is Gaussian, scaled so that
// ‖Xβ‖/‖ε‖ = snr exactly; math.Inf(1) gives none.
func SparseRegression(n, p, k int, corr, snr float64, seed uint64) *Dataset {
	return linearModel("SparseRegression", newStream("regression", seed), n, p, k, corr, snr)
}

// SparseClassification is like [SparseRegression], with labels
// y = sign(Xβ + ε). With no noise the classes are separable.
func SparseClassification(n, p, k int, corr, snr float64, seed uint64) *Dataset {
	d := linearModel("SparseClassification", newStream("classification", seed), n, p, k, corr, snr)
	for i, v := range d.Y {
		d.Y[i] = math.Copysign(1, v)
	}
	d.Classes = []string{"-1", "+1"}
	return d
}

func linearModel(caller string, s stream, n, p, k int, corr, snr float64) *Dataset {
	requireShape(caller, n, p)
	require(1 <= k && k <= p, "%s: k is %d, want 1 to p = %d", caller, k, p)
	require(math.Abs(corr) <= 1, "%s: corr is %g, want −1 to 1", caller, corr)
	require(snr > 0, "%s: snr is %g, want more than 0", caller, snr)

	d := &Dataset{X: mat.NewDense(n, p, nil), Y: make([]float64, n), Truth: make([]float64, p)}
	for _, j := range s.subset(p, k) {
		d.Truth[j] = s.NormFloat64()
	}
	innovation := math.Sqrt(1 - corr*corr)
	for i := range n {
		row := d.X.RawRowView(i)
		row[0] = s.NormFloat64()
		for j := 1; j < p; j++ {
			row[j] = corr*row[j-1] + innovation*s.NormFloat64()
		}
		d.Y[i] = floats.Dot(row, d.Truth)
	}
	noise := s.vector(n)
	floats.AddScaled(d.Y, floats.Norm(d.Y, 2)/(snr*floats.Norm(noise, 2)), noise)
	for j := range p {
		d.Features = append(d.Features, "x"+strconv.Itoa(j+1))
	}
	return d
}
