package splitting

import (
	"math"
	"testing"
)

// Minimising Σ aᵢ(xᵢ−bᵢ)²/2 + Σ|xᵢ| has a known answer. The curvatures span five
// decades, so no one ρ suits them all.
func TestConvergesFromAnyRho(t *testing.T) {
	const n = 12
	shrink := func(v, width float64) float64 { return v - min(max(v, -width), width) }
	var a, b, x, z [n]float64
	for i := range n {
		a[i], b[i] = math.Pow(10, float64(i%6-3)), 1000*math.Sin(float64(i*i))/float64(1+i*i)
	}
	for _, rho := range []float64{1e-6, 1, 1e6} {
		it, worst := New(make([]float64, n), rho), math.Inf(1)
		for step := 0; step < 1000 && !(worst < 1e-8); step++ {
			worst = 0
			for i, v := range it.V {
				x[i] = shrink(v, 1/it.Rho)
				z[i] = (a[i]*b[i] + it.Rho*(2*x[i]-v)) / (a[i] + it.Rho)
				worst = max(worst, math.Abs(x[i]-shrink(b[i], 1/a[i])))
			}
			it.Advance(x[:], z[:])
		}
		if !(worst < 1e-8) {
			t.Errorf("from ρ = %g: error %g, at ρ = %g", rho, worst, it.Rho)
		}
	}
}
