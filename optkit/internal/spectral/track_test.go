package spectral

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestTrackerFollowsADriftingMatrix(t *testing.T) {
	const n, k, slack = 60, 2, 1e-7
	rng := rand.New(rand.NewPCG(1, 2))
	vectors, noise := orthonormal(rng, n, n), gaussianMatrix(rng, n, n)
	a := product(vectors, spectrum(func(i, _ float64) float64 { return 3 / (1 + i/4) }, n), vectors, identity)
	var drift mat.Dense
	drift.Add(noise, noise.T())

	var tracker Tracker
	got, corrected := make([]float64, n*n), 0
	for step := range 12 {
		if floats.AddScaled(a, 1e-3, drift.RawMatrix().Data); step == 8 {
			floats.Scale(0.05, a) // the projection now needs more vectors than are tracked
		}
		tracker.Fantope(got, a, n, k, slack)
		if 0 < tracker.trust && tracker.trust < maxTrust {
			corrected++
		}
		want, values := fantopeByGonum(t, a, n, k)
		if miss := floats.Distance(got, want, 2); miss > slack {
			t.Errorf("step %d is off by %.2g", step, miss)
		}
		top := floats.Sum(values[:k])
		if bound := tracker.TopSum(a, n, k); bound > top+1e-13 || step < 8 && bound < top-1e-6 {
			t.Errorf("step %d: %v is no close lower bound on %v", step, bound, top)
		}
	}
	if corrected < 7 {
		t.Errorf("only %d steps did without a decomposition", corrected)
	}
}
