package regress

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// withoutIdleRows returns the problem on the rows whose weight is not zero. It
// copies X only if there are others.
func (p Problem) withoutIdleRows() Problem {
	var rows []int
	for i, w := range p.RowWeights {
		if w > 0 {
			rows = append(rows, i)
		}
	}
	if len(rows) == len(p.RowWeights) {
		return p
	}
	return p.subset(rows, new(rowStore))
}

// mass returns the total weight of the rows.
func (p Problem) mass() float64 {
	if p.RowWeights == nil {
		return float64(len(p.Y))
	}
	return floats.Sum(p.RowWeights)
}

// newLoss returns the problem's loss for the response y and the weights w, or nil.
func (p Problem) newLoss(y, w []float64) loss {
	switch {
	case p.Logistic:
		return logistic{y, w}
	case w != nil:
		return weightedSquared{y, w}
	}
	return squared(y)
}

// weighMoments replaces the centres and the norms of the columns, held in f.scale,
// by their values under the weights w.
func (f *Fit) weighMoments(w []float64) {
	const batch = 8
	columns, store := make([]column, batch), make([]float64, batch*f.n)
	total := floats.Sum(w)
	for j, norm := range f.scale {
		f.beta[j] = max(norm, 1e-300) // a unit in which nothing overflows
	}
	for first := 0; first < f.p; first += batch {
		columns = columns[:min(batch, f.p-first)]
		for k := range columns {
			columns[k] = column{feature: first + k, value: store[k*f.n:][:f.n]}
		}
		f.X.gather(columns, f.center, f.beta)
		for _, c := range columns {
			j, mean := c.feature, 0.0
			if !(f.scale[j] < 1e290) {
				continue // setScales reports it
			}
			if f.Intercept {
				mean = c.dot(w) / total
			}
			if c.index == nil {
				floats.AddConst(-mean, c.value)
				f.center[j] += mean * f.beta[j]
				mean = 0
			}
			f.scale[j] = math.Sqrt(max(c.square(w)-total*mean*mean, 0)) * f.beta[j]
		}
	}
}

// weightedSquared is ½Σ wᵢ(yᵢ − zᵢ)².
type weightedSquared struct{ y, w []float64 }

func (l weightedSquared) eval(r, z []float64) (sum float64) {
	for i, w := range l.w {
		d := l.y[i] - z[i]
		r[i] = w * d
		sum += w * d * d
	}
	return sum / 2
}

func (l weightedSquared) curvature(dst, _ []float64) []float64 { return dst[:copy(dst, l.w)] }

func (l weightedSquared) shift(z []float64) (sum float64) {
	for i, w := range l.w {
		sum += w * (l.y[i] - z[i])
	}
	return sum / floats.Sum(l.w)
}

func (weightedSquared) confine([]float64) bool { return false }

func (l weightedSquared) gap(alpha float64, theta, _, r []float64, _ float64) (sum float64) {
	for i, w := range l.w {
		d := r[i] - alpha*theta[i]
		sum += d * d / w
	}
	return sum / 2
}
