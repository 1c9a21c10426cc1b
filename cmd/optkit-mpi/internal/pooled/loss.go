package pooled

import "math"

// A loss is a sum over rows of a function of the score zᵢ = β₀ + xᵢᵀβ.
type loss interface {
	// eval returns the sum, and writes its first and second derivatives.
	eval(slope, curve, y, z []float64) float64
	// gap returns the rows' share of the duality gap at the dual point −α·slope.
	gap(alpha float64, slope, y, z []float64) float64
}

type squared struct{}

func (squared) eval(slope, curve, y, z []float64) (sum float64) {
	for i := range y {
		slope[i], curve[i] = z[i]-y[i], 1
		sum += slope[i] * slope[i] / 2
	}
	return sum
}

func (squared) gap(alpha float64, slope, _, _ []float64) (sum float64) {
	for _, r := range slope {
		sum += r * r / 2
	}
	return (1 - alpha) * (1 - alpha) * sum
}

type logistic struct{}

func (logistic) eval(slope, curve, y, z []float64) (sum float64) {
	for i := range y {
		margin := y[i] * z[i]
		e := math.Exp(-math.Abs(margin))
		sum += max(-margin, 0) + math.Log1p(e)
		wrong := 1 / (1 + e) // the probability of the other label
		curve[i] = e * wrong * wrong
		if margin > 0 {
			wrong *= e
		}
		slope[i] = -y[i] * wrong
	}
	return sum
}

// gap is the Kullback–Leibler divergence of a coin αp from a coin p = |slope|.
func (logistic) gap(alpha float64, slope, y, z []float64) (sum float64) {
	if alpha == 1 {
		return 0
	}
	logAlpha := math.Log(max(alpha, math.SmallestNonzeroFloat64))
	for i, s := range slope {
		q, margin := alpha*math.Abs(s), y[i]*z[i]
		rowLoss := max(-margin, 0) + math.Log1p(math.Exp(-math.Abs(margin))) // −log(1 − p)
		sum += q*logAlpha + (1-q)*(math.Log1p(-q)+rowLoss)
	}
	return sum
}
