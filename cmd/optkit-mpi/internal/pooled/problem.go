// Package pooled fits a lasso or a logistic lasso to shards that are spread over
// ranks. It poses the pooled problem to optkit.Consensus, with one block for each
// shard, and stops on the pooled duality gap.
//
// Inside, the columns have pooled norm 1, and mean 0 if there is an intercept,
// and the penalty has weights to match. That changes the path but not the answer.
package pooled

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/cmd/optkit-mpi/internal/cluster"
	"github.com/optkit-go/lab/optkit"
)

// A Model is all that defines the objective, but for the data.
type Model struct {
	Logistic    bool    `json:"logistic"`
	Lambda      float64 `json:"lambda"` // positive
	Intercept   bool    `json:"intercept"`
	Standardize bool    `json:"standardize"`
}

// A Shard is some rows of the data. X is a *mat.Dense or an *optkit.Sparse, and
// labels are ±1.
type Shard struct {
	X mat.Matrix
	Y []float64
}

// A Problem is one rank's part of a pooled problem. Its methods are collective.
type Problem struct {
	Model
	peers  optkit.AllReducer
	lost   error // the first failure of peers
	names  []string
	blocks []*block
	shares []float64 // of each block in the pooled ‖X‖²

	center, factor []float64 // a column x is held as (x − center)·factor
	offset, unit   float64   // and the response as (y − offset)/unit
	one            float64   // the entries of the intercept's column; 0 for none
	penalty        []float64 // the weight of each scaled coefficient
	null           float64   // the objective at zero
	grad           []float64
}

// New poses the problem. It takes over the shards, and overwrites them.
func New(peers optkit.AllReducer, m Model, names []string, shards []Shard) (*Problem, error) {
	q := &Problem{Model: m, peers: peers, names: names, unit: 1, grad: make([]float64, len(names)+1)}
	xs, ys := make([]matrix, len(shards)), make([]matrix, len(shards))
	size := []float64{0}
	for i, s := range shards {
		xs[i], ys[i] = newMatrix(s.X), dense{Rows: len(s.Y), Cols: 1, Stride: 1, Data: s.Y}
		shards[i].X = nil
		size[0] += float64(len(s.Y))
	}
	n := q.sum(size)[0]
	center, norm := q.moments(xs, len(names), n)
	offset, unit := q.moments(ys, 1, n)
	if q.lost != nil {
		return nil, q.lost
	}

	var l loss = logistic{}
	if !m.Logistic {
		l, q.offset = squared{}, offset[0]
		if !(unit[0] < 1e150) {
			return nil, cluster.Shared(errors.New("the target is too large to square; rescale it"))
		} else if unit[0] > 0 {
			q.unit = unit[0]
		}
	} else if m.Intercept && unit[0] == 0 {
		return nil, cluster.Shared(errors.New("the shards hold one class only, so the best intercept is infinite"))
	}
	if m.Intercept {
		q.one = 1 / math.Sqrt(n)
	}
	q.center, q.factor, q.penalty = center, make([]float64, len(names)), make([]float64, len(names)+1)
	for j, d := range norm {
		if !(d < math.Inf(1)) {
			return nil, cluster.Shared(fmt.Errorf("column %q is too large to sum; rescale it", names[j]))
		}
		if q.penalty[j] = m.Lambda / q.unit; d > 1e-300 {
			if q.factor[j] = 1 / d; !m.Standardize {
				q.penalty[j] = min(q.penalty[j]/d, 1e300)
			}
		}
	}
	for i, X := range xs {
		X.rescale(q.center, q.factor)
		if !m.Logistic {
			ys[i].rescale([]float64{q.offset}, []float64{1 / q.unit})
		}
		rows := float64(len(shards[i].Y)) / n
		squares := 0.0
		X.visit(func(_ int, v float64) { squares += v * v })
		q.shares = append(q.shares, (squares+rows)/float64(len(names)+1))
		q.blocks = append(q.blocks, newBlock(X, shards[i].Y, l, q.one))
	}
	zero := make([]float64, len(names)+1)
	q.evaluate(zero)
	q.null = q.certify(zero).objective
	return q, q.lost
}

// sum adds x up over the ranks. After a failure, which lost records, it gives NaN.
func (q *Problem) sum(x []float64) []float64 {
	if q.lost == nil {
		q.lost = q.peers.AllReduce(x)
	}
	if q.lost != nil {
		floats.AddConst(math.NaN(), x)
	}
	return x
}

// moments returns the centre of each pooled column, and its norm about that. The
// centre is the mean if there is an intercept, unless that would fill in a
// sparse column that is mostly zeros. A column that is then constant has norm 0.
func (q *Problem) moments(parts []matrix, p int, n float64) (center, norm []float64) {
	first := make([]float64, 3*p)
	mean, size, stored := first[:p], first[p:2*p], first[2*p:]
	for _, X := range parts {
		X.visit(func(j int, v float64) { mean[j] += v / n; size[j] += math.Abs(v) / n; stored[j]++ })
	}
	q.sum(first)
	center = make([]float64, p)
	for j := range center {
		if q.Intercept && (q.Standardize || 2*stored[j] > n) {
			center[j] = mean[j]
		}
	}
	second := make([]float64, 2*p)
	drift, norm := second[:p], second[p:] // in units of size
	for _, X := range parts {
		X.visit(func(j int, v float64) {
			if size[j] > 0 {
				d := (v - center[j]) / size[j]
				drift[j] += d
				norm[j] += d * d
			}
		})
	}
	q.sum(second)
	for j, c := range center {
		if c != 0 {
			d, zeros := -c/size[j], n-stored[j]
			shift := (drift[j] + zeros*d) / n // the round-off in the mean
			center[j] += shift * size[j]
			if norm[j] += zeros*d*d - n*shift*shift; norm[j] < n*1e-29 {
				norm[j] = 0
			}
		}
		norm[j] = math.Sqrt(norm[j]) * size[j]
	}
	return center, norm
}

// original returns the coefficients and the intercept of x in the units of the data.
func (q *Problem) original(x []float64) (beta []float64, intercept float64) {
	p := len(q.names)
	beta = make([]float64, p)
	for j := range beta {
		beta[j] = x[j] * q.factor[j] * q.unit
	}
	return beta, q.offset + x[p]*q.one*q.unit - floats.Dot(q.center, beta)
}

// scaled is the inverse of original.
func (q *Problem) scaled(beta []float64, intercept float64) []float64 {
	p := len(q.names)
	x := make([]float64, p+1)
	for j, f := range q.factor {
		if f != 0 {
			x[j] = beta[j] / q.unit / f
		}
	}
	if q.Intercept {
		x[p] = (intercept - q.offset + floats.Dot(q.center, beta)) / q.unit / q.one
	}
	return x
}
