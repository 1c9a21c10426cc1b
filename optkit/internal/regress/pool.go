package regress

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/internal/pooling"
	"github.com/optkit-go/lab/optkit/internal/stopping"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A pool is a lasso or a logistic lasso whose rows are spread over ranks. As in a
// Fit, the columns uⱼ have norm 1 over all the rows, and the intercept is first.
type pool struct {
	pooling.Model
	sum    func([]float64) []float64
	shards []*shard
	shares []float64

	// The data are y = offset + unit·(inner y) and xⱼ = center[j] + uⱼ/factor[j].
	center, factor []float64
	offset, unit   float64
	one            float64 // each entry of the column of ones, or 0
	first          int     // the place of the first feature
	penalty        []float64
	null           float64 // the objective at zero
	grad           []float64
}

// NewPool is pooling.New.
func NewPool(m pooling.Model, names []string, shards []pooling.Shard, sum func([]float64) []float64) (pooling.Problem, error) {
	q, p := &pool{Model: m, sum: sum, unit: 1}, len(names)
	xs, ys, size := make([]features, len(shards)), make([]features, len(shards)), []float64{0}
	for i, s := range shards {
		xs[i], ys[i] = newFeatures(s.X), newFeatures(mat.NewDense(len(s.Y), 1, s.Y))
		shards[i].X = nil
		size[0] += float64(len(s.Y))
	}
	n := sum(size)[0]
	center, norm := q.moments(xs, p, n)
	offset, unit := q.moments(ys, 1, n)
	switch {
	case m.Logistic && m.Intercept && unit[0] == 0:
		return nil, errors.New("the shards hold one class only, so the best intercept is infinite")
	case !(unit[0] < 1e150):
		return nil, errors.New("the target is too large to square; rescale it")
	case !m.Logistic:
		if q.offset = offset[0]; unit[0] > 0 {
			q.unit = unit[0]
		}
	}
	if m.Intercept {
		q.one, q.first = 1/math.Sqrt(n), 1
	}
	q.center, q.factor, q.penalty = center, make([]float64, p), make([]float64, q.first+p)
	for j, d := range norm {
		if !vec.Finite(d) {
			return nil, fmt.Errorf("column %q is too large to sum; rescale it", names[j])
		}
		t := m.Lambda / q.unit
		if d > 1e-300 {
			if q.factor[j] = 1 / d; !m.Standardize {
				t = min(t/d, huge)
			}
		}
		q.penalty[q.first+j] = t
	}
	for i, X := range xs {
		var l loss = logistic{y: shards[i].Y}
		if !m.Logistic {
			ys[i].rescale(offset, []float64{1 / q.unit})
			l = squared(shards[i].Y)
		}
		squares := X.rescale(q.center, q.factor)
		q.shares = append(q.shares, (squares+float64(X.n)/n)/float64(p+1))
		q.shards = append(q.shards, newShard(X, l, q.one))
	}
	q.grad = make([]float64, len(q.penalty)+1)
	zero := make([]float64, len(q.penalty))
	for _, s := range q.shards {
		s.Value(zero)
	}
	q.null, _, _ = q.measure(zero)
	return q, nil
}

// moments returns the centre of each pooled column, and its norm about that. The
// centre is the mean if there is an intercept, unless that would fill in a
// sparse column that is mostly zeros.
func (q *pool) moments(parts []features, p int, n float64) (center, norm []float64) {
	first := make([]float64, 3*p)
	mean, size, stored := first[:p], first[p:2*p], first[2*p:]
	means, norms := make([][]float64, len(parts)), make([][]float64, len(parts))
	for i, X := range parts {
		means[i], norms[i] = X.moments(stored)
		for j, m := range means[i] {
			mean[j] += m * (float64(X.n) / n)
			size[j] += math.Abs(m)*(float64(X.n)/n) + norms[i][j]/n
		}
	}
	q.sum(first)
	center, second := make([]float64, p), make([]float64, 2*p)
	drift, norm := second[:p], second[p:] // in units of size
	for j := range center {
		if q.Intercept && (q.Standardize || 2*stored[j] > n) {
			center[j] = mean[j]
		}
		for i := 0; i < len(parts) && size[j] != 0; i++ {
			within, between := norms[i][j]/size[j], (means[i][j]-center[j])/size[j]
			drift[j] += float64(parts[i].n) * between
			norm[j] += within*within + float64(parts[i].n)*between*between
		}
	}
	q.sum(second)
	for j, c := range center {
		if c != 0 { // the drift is the round-off in the mean
			center[j] += drift[j] / n * size[j]
			norm[j] = max(0, norm[j]-drift[j]*drift[j]/n)
		}
		if norm[j] = math.Sqrt(norm[j]) * size[j]; constant(center[j], norm[j], n) {
			norm[j] = 0
		}
	}
	return center, norm
}

func (q *pool) Terms() (blocks []pooling.Block, shares, penalty []float64) {
	for _, s := range q.shards {
		blocks = append(blocks, s)
	}
	return blocks, q.shares, q.penalty
}

func (q *pool) Start(beta []float64, intercept float64) (x, multipliers []float64) {
	x = make([]float64, len(q.penalty))
	for j, f := range q.factor {
		if f != 0 {
			x[q.first+j] = beta[j] / q.unit / f
		}
	}
	if q.Intercept {
		x[0] = (intercept - q.offset + floats.Dot(q.center, beta)) / q.unit / q.one
	}
	for _, s := range q.shards {
		copy(s.x, x)
		s.moveTo(s.x)
		multipliers = append(multipliers, s.pull...)
	}
	return x, multipliers
}

func (q *pool) Certify(x []float64) pooling.Fit {
	objective, loss, shift := q.measure(x)
	gap := stopping.Gap{Value: min(q.gap(x, 0), objective), Whole: q.null, Left: loss}
	fit := pooling.Fit{Beta: make([]float64, len(q.factor)), Objective: objective * q.unit * q.unit, Gap: gap.Value * q.unit * q.unit}
	fit.Residual = relative(gap, q.Logistic, floats.Norm(x, 1), func(slack float64) float64 { return q.gap(x, slack) })
	for j, f := range q.factor {
		fit.Beta[j] = x[q.first+j] * f * q.unit
	}
	if q.Intercept {
		fit.Intercept = q.offset + (x[0]*q.one+shift)*q.unit - floats.Dot(q.center, fit.Beta)
	}
	return fit
}

// measure returns the objective and the loss at x after the best shift of the
// intercept, and sets the gradient.
func (q *pool) measure(x []float64) (objective, loss, shift float64) {
	if q.Intercept {
		shift = q.bestShift()
	}
	clear(q.grad)
	grad, value := q.grad[:len(x)], &q.grad[len(x)]
	for _, s := range q.shards {
		s.transMul(s.product, s.shared.r)
		floats.Add(grad, s.product)
		*value += s.shared.value
	}
	q.sum(q.grad)
	objective = *value
	for j, t := range q.penalty {
		objective += t * math.Abs(x[j])
	}
	return objective, *value, shift
}

// gap is Fit.gap, after measure. The dual direction is the residual itself.
func (q *pool) gap(x []float64, slack float64) float64 {
	scale := newScaling()
	for j := q.first; j < len(x); j++ {
		if pull, t := math.Abs(q.grad[j]), q.penalty[j]+slack; pull > t {
			scale.add(pull, t, 0)
		}
	}
	rows := []float64{0}
	for _, s := range q.shards {
		at := &s.shared
		rows[0] += s.loss.gap(scale.strict, at.r, at.z, at.r, at.value)
	}
	gap := q.sum(rows)[0]
	for j := q.first; j < len(x); j++ {
		g := scale.strict * q.grad[j]
		gap += blockGap(q.penalty[j], 0, math.Abs(x[j]), math.Abs(g), g*x[j], slack)
	}
	return max(gap, 0)
}

// bestShift adds to every score the constant that makes the residuals sum to
// zero, as those of a dual point must, and returns it.
func (q *pool) bestShift() float64 {
	applied := 0.0
	apply := func(c float64) {
		for i := 0; i < len(q.shards) && c != applied; i++ {
			s := q.shards[i]
			floats.AddConst(c-applied, s.shared.z)
			s.eval(&s.shared)
		}
		applied = c
	}
	apply(findShift(math.Inf(-1), math.Inf(1), func(c float64) (slope, curve float64) {
		apply(c)
		sums := make([]float64, 2)
		for _, s := range q.shards {
			sums[0] += floats.Sum(s.shared.r)
			if h := s.loss.curvature(s.scratch, s.shared.r); h != nil {
				sums[1] += floats.Sum(h)
			} else {
				sums[1] += float64(s.set.n)
			}
		}
		q.sum(sums)
		return sums[0], sums[1]
	}))
	return applied
}
