package regress

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/optkit-go/lab/optkit/internal/vec"
)

// huge stands for an infinite penalty, but times zero is zero.
const huge = 1e300

// A Problem is all of a regression but λ. New checks the entries of X, and that
// there is a best intercept.
type Problem struct {
	X Matrix
	Y []float64 // ±1 if Logistic

	RowWeights []float64 // of each row's loss, not all zero; or nil for ones
	FoldIDs    []int     // of each row, for a Validation; or nil

	Logistic    bool
	Intercept   bool
	Standardize bool // penalise βⱼ times the norm of column j

	Groups  [][]int   // disjoint, or nil for one block each; a feature in none is unpenalised
	Weights []float64 // of the blocks, or nil for ones
	Ridge   float64
}

// partitioned adds a group, of weight 0, for each of p features that is in none.
func (q Problem) partitioned(p int) Problem {
	if q.Groups == nil {
		return q
	}
	grouped, weights := make([]bool, p), slices.Repeat([]float64{1}, len(q.Groups))
	copy(weights, q.Weights)
	for _, j := range slices.Concat(q.Groups...) {
		grouped[j] = true
	}
	q.Groups, q.Weights = slices.Clip(q.Groups), weights
	for j, is := range grouped {
		if !is {
			q.Groups, q.Weights = append(q.Groups, []int{j}), append(q.Weights, 0)
		}
	}
	return q
}

func oneClass(labels []float64) bool { return !slices.Contains(labels, -labels[0]) }

// A Fit is a point of a Problem and the means to improve it. What it learns at
// one λ it uses at the next.
type Fit struct {
	Problem
	n, p int
	ctx  context.Context
	loss loss

	// The data are y = offset + unit·(inner y) and xⱼ = center[j] + scale[j]·uⱼ.
	offset, unit  float64
	heft          float64 // the weights of the rows are heft times the inner ones
	center, scale []float64
	flat          map[int]float64 // for a constant column, whose scale is +Inf: that of its coefficient
	farMeans      bool            // some mean dwarfs the spread of its column
	null          float64         // the objective at zero

	// Block k has the penalty t‖b‖ + (μ/2)‖b‖², for t = lambda·weight[k] and
	// μ = ridge[k]. ridge is nil without a ridge term.
	lambda        float64
	weight, ridge []float64

	// Steps may aim at a larger λ on the way; see nextStage.
	stage   float64 // negative until it is chosen
	settled bool    // whether the last step's working set was nearly right

	set    working
	model  model
	free   projector
	stream *stream // nil unless this is tall least squares

	// The state at the current point; see evaluate.
	z, r     []float64
	value    float64   // of the loss
	theta    []float64 // the dual direction
	feasible bool      // whether theta is feasible for the free columns
	grad     []float64 // uⱼᵀθ, by feature
	pull     []float64 // the norm of grad, by block
	current  bool      // whether all this is up to date

	constant float64 // the intercept, in the units of the data

	// Scratch space.
	beta, start, direction, trial []float64
	candidates                    []candidate
	chosen                        []int
}

// New returns a Fit at β = 0. Its long loops end early once ctx has.
func New(ctx context.Context, problem Problem) (*Fit, error) {
	problem = problem.withoutIdleRows()
	n, p := problem.X.Dims()
	f := &Fit{Problem: problem.partitioned(p), n: n, p: p, ctx: ctx, unit: 1, heft: 1, flat: map[int]float64{}}
	f.z, f.r, f.theta = make([]float64, n), make([]float64, n), make([]float64, n)
	f.center, f.scale = make([]float64, p), make([]float64, p)
	f.grad, f.beta = make([]float64, p), make([]float64, p)
	var w []float64
	if f.RowWeights != nil {
		f.heft = powerOfTwo(f.mass() / float64(n))
		w = vec.Scaled(nil, 1/f.heft, f.RowWeights)
	}
	if err := f.setLoss(w); err != nil {
		return nil, err
	}
	blocks := p
	if f.Groups != nil {
		blocks = len(f.Groups)
	}
	f.weight, f.pull = make([]float64, blocks), make([]float64, blocks)
	one := 0.0
	if f.Intercept {
		one = 1 / powerOfTwo(math.Sqrt(float64(n)))
	}
	f.set.init(n, blocks, one)
	f.set.reader.init(f.X, f.center, f.scale, f.Intercept)
	f.model.init(ctx, &f.set, gramLimit(n, p))
	f.model.changing = f.Logistic
	f.free.init(ctx, &f.set, gramLimit(n, p))

	f.predict()
	f.null = f.value
	copy(f.theta, f.r)
	var center []float64
	if f.Intercept {
		center = f.center
	}
	f.X.summarize(f.grad, f.scale, center, f.theta)
	if w != nil {
		f.weighMoments(w)
		if !f.Logistic {
			f.model.setCurvature(f.loss, f.r)
		}
	}
	if err := f.setScales(); err != nil {
		return nil, err
	}
	f.measurePull()
	f.feasible, f.current = true, true
	if f.stream = newStream(f); f.stream != nil {
		f.model.gram.source = f.stream.addGram
	}
	return f, nil
}

func (f *Fit) setLoss(w []float64) error {
	if f.Logistic {
		if f.Intercept && oneClass(f.Y) {
			return errors.New("y holds one class only, so the best intercept is infinite")
		}
		f.loss = f.newLoss(f.Y, w)
		f.direction, f.trial = make([]float64, f.n), make([]float64, f.n)
		return nil
	}
	mean, norm := spread(f.Y, 1, f.n, f.Intercept)
	if !(norm < 1e153) {
		return errors.New("y is too large: its sum of squares overflows")
	}
	if f.offset = mean; norm > 0 {
		f.unit = powerOfTwo(norm)
	}
	y := make([]float64, f.n)
	for i, v := range f.Y {
		y[i] = (v - mean) / f.unit
	}
	f.loss = f.newLoss(y, w)
	return nil
}

// setScales turns the column norms, held in f.scale, into the scales and the
// penalties of the inner problem.
func (f *Fit) setScales() error {
	root := math.Sqrt(float64(f.n))
	for j, norm := range f.scale {
		if !(norm < 1e290) {
			return fmt.Errorf("column %d of X is too large: its norm is %g", j, norm)
		}
		f.farMeans = f.farMeans || math.Abs(f.center[j])*root > 1e3*norm
		if f.center[j] != 0 && constant(f.center[j], norm, float64(f.n)) {
			f.scale[j], f.flat[j] = 0, 0
		}
	}
	if f.Ridge > 0 {
		f.ridge = make([]float64, len(f.weight))
	}
	heft, ridgeHeft := f.heft, f.heft
	if f.Standardize { // the norms in the penalty grow with the weights too
		heft, ridgeHeft = math.Sqrt(f.heft), 1
	}
	for k := range f.weight {
		members := []int{k}
		if f.Groups != nil {
			members = f.Groups[k]
		}
		// The columns of a group share a scale, so that its norm stays round.
		common := 0.0
		for _, j := range members {
			common = max(common, f.scale[j])
		}
		if common = powerOfTwo(common); common < 1e-299 || f.Standardize {
			common = 1
		}
		w := 1.0
		if f.Weights != nil {
			w = f.Weights[k]
		}
		for _, j := range members {
			switch {
			case !f.Standardize && w > 0:
				f.scale[j] = common
			case f.scale[j] < 1e-299:
				f.scale[j] = 1
			case !f.Standardize:
				f.scale[j] = powerOfTwo(f.scale[j])
			}
		}
		f.weight[k] = min(w/common/heft, huge)
		if f.ridge != nil {
			f.ridge[k] = min(f.Ridge*f.weight[k]/common*(heft/ridgeHeft), huge)
		}
	}
	// A column that is constant but for round-off becomes exactly zero, or its
	// round-off would be scaled up and fitted.
	for j := range f.flat {
		f.flat[j], f.scale[j] = f.scale[j], math.Inf(1)
	}
	return nil
}

// coefficientScale returns bⱼ/βⱼ, for a y of unit 1.
func (f *Fit) coefficientScale(j int) float64 {
	if math.IsInf(f.scale[j], 1) {
		return f.flat[j]
	}
	return f.scale[j]
}

// penalty returns t and μ for block k.
func (f *Fit) penalty(k int) (t, mu float64) {
	if f.ridge != nil {
		mu = f.ridge[k]
	}
	if t = f.lambda * f.weight[k]; t > huge {
		t = huge
	}
	return t, mu
}

// isFree reports whether a penalty is so slight that round-off in the gradient
// would spoil a dual point found by scaling. See projector.
func (f *Fit) isFree(t, mu float64) bool { return t*t <= 1e-20*f.null && mu <= 1e-20 }

// SetLambda sets λ, which may be +Inf. It must come before any other method.
func (f *Fit) SetLambda(lambda float64) {
	f.setPenalties(min(lambda/f.unit, huge))
	f.stage = -1
	f.chosen = f.chosen[:0]
	for k := range f.weight {
		if f.isFree(f.penalty(k)) && !f.set.member[k] && f.null > 0 {
			f.chosen = append(f.chosen, k)
		}
	}
	f.admit(f.chosen)
	changed := false
	for i := range f.set.blocks {
		if b := &f.set.blocks[i]; b.id != interceptID {
			if free := f.isFree(b.t, b.mu); free != b.free {
				b.free, changed = free, true
			}
		}
	}
	if changed {
		f.free.reset()
		if f.stream != nil {
			f.endStream()
		}
	}
	f.current = f.current && !changed && !f.set.anyFree()
}

func (f *Fit) setPenalties(lambda float64) {
	f.lambda = lambda
	for i := range f.set.blocks {
		if b := &f.set.blocks[i]; b.id != interceptID {
			b.t, b.mu = f.penalty(b.id)
		}
	}
}

// SetPoint moves to the coefficients beta, with the best intercept for them.
func (f *Fit) SetPoint(beta []float64) {
	f.admitNonzero(beta)
	for i, c := range f.set.columns {
		if j := c.feature; j != interceptID {
			f.set.b[i] = beta[j] * f.coefficientScale(j) / f.unit
		}
	}
	f.current = false
}

// admitNonzero admits the blocks where beta is not zero.
func (f *Fit) admitNonzero(beta []float64) {
	f.chosen = f.chosen[:0]
	for k := range f.weight {
		used := f.Groups == nil && beta[k] != 0 ||
			f.Groups != nil && slices.ContainsFunc(f.Groups[k], func(j int) bool { return beta[j] != 0 })
		if used && !f.set.member[k] {
			f.chosen = append(f.chosen, k)
		}
	}
	f.admit(f.chosen)
}

// point sets beta and the constant, in the units of the data.
func (f *Fit) point() {
	clear(f.beta)
	f.constant = 0
	for i, c := range f.set.columns {
		j := c.feature
		if b := f.set.b[i]; j == interceptID {
			f.constant += f.offset + f.unit*b*f.set.one
		} else if b != 0 {
			f.beta[j] = b * f.unit / f.coefficientScale(j)
			f.constant -= f.center[j] * f.beta[j]
		}
	}
}

// Constant returns the intercept of the last iterate.
func (f *Fit) Constant() float64 { return f.constant }
