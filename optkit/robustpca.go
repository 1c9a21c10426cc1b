package optkit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/splitting"
)

// A RobustPCAResult is a matrix split into low-rank and sparse parts, with the
// certificate for the split.
type RobustPCAResult struct {
	LowRank *mat.Dense // L
	Sparse  *mat.Dense // S: M − L at the outliers, and exactly zero elsewhere
	Dual    *mat.Dense // Y, with ‖Y‖_op ≤ 1 and every |Yᵢⱼ| ≤ λ
	Rank    int        // of L

	Lambda     float64
	Objective  float64 // ‖L‖_tr + λΣ|Mᵢⱼ − Lᵢⱼ|
	Gap        float64 // Objective − ΣYᵢⱼMᵢⱼ, a bound on Objective − optimum
	Residual   float64 // the larger of Gap/Objective and ‖M−L−S‖_F/‖M‖_F
	Iterations int     // each is one singular value thresholding
	Status     Status
}

// Converged reports whether Residual met the tolerance.
func (r RobustPCAResult) Converged() bool { return r.Status == Converged }

// String summarises the result in two lines.
func (r RobustPCAResult) String() string {
	s := summary("RobustPCA", r.Status, r.Iterations, r.Objective, r.Gap, r.Residual)
	if r.Sparse == nil || r.Sparse.IsEmpty() {
		return s
	}
	entries := rowMajor(r.Sparse)
	outliers := floats.Count(func(v float64) bool { return v != 0 }, entries)
	return s + fmt.Sprintf("\nrank %d; %d of %d entries are outliers", r.Rank, outliers, len(entries))
}

// RobustPCA splits M into a low-rank matrix and sparse outliers:
//
//	minimise ‖L‖_tr + λΣ|Sᵢⱼ|  subject to  L + S = M.
//
// The usual choice is λ = 1/√max(rows, cols) (Candès, Li, Ma and Wright 2011).
//
// It runs accelerated ADMM until the duality gap is at most Tol, 1e-7 by
// default, times the objective, and ‖M−L−S‖_F at most Tol times ‖M‖_F. Step.X
// is L, row after row.
func RobustPCA(M mat.Matrix, lambda float64, opts ...Option) (*RobustPCAResult, error) {
	c, err := configure("RobustPCA", opts)
	if err != nil {
		return nil, err
	}
	if !c.has("Tol") {
		c.tol = 1e-7
	}
	rows, cols, err := checkMatrix("M", M)
	if err = firstError(err, checkNonNegative("lambda", lambda)); err != nil {
		return nil, fail(c.call, err)
	}
	p := newPursuit(rowMajor(M), rows, cols, lambda, c.tol)
	rank := 0
	r, err := solve(&method{config: c, steps: p.steps, byResidual: true, keep: func(r *Result) {
		r.Z, r.Dual, rank = append(r.Z[:0], p.s...), append(r.Dual[:0], p.y...), p.rank
	}}, nil)
	if err != nil {
		return nil, err
	}
	if !finite(r.Objective) {
		return nil, fail(c.call, errTooLarge("M"))
	}
	for i, s := range r.Z {
		if s != 0 {
			r.Z[i] = p.m[i]*p.unit - r.X[i]
		}
	}
	return &RobustPCAResult{
		LowRank: mat.NewDense(rows, cols, r.X), Sparse: mat.NewDense(rows, cols, r.Z), Dual: mat.NewDense(rows, cols, r.Dual),
		Rank: rank, Lambda: lambda, Objective: r.Objective, Gap: r.Gap, Residual: r.Residual, Iterations: r.Iterations, Status: r.Status,
	}, nil
}

// A pursuit is a robust PCA problem, divided by unit, and its iterate.
type pursuit struct {
	rows, cols   int
	lambda, unit float64
	tol          float64
	m            []float64
	l, s, y      []float64 // ‖y‖_op ≤ 1
	traceNorm    float64   // of l
	rank         int
	shown        []float64 // l in the caller's units
	work         spectral.Workspace
}

func newPursuit(m []float64, rows, cols int, lambda, tol float64) *pursuit {
	vector := func() []float64 { return make([]float64, len(m)) }
	p := &pursuit{rows: rows, cols: cols, lambda: lambda, tol: tol, l: vector(), s: vector(), y: vector(), shown: vector()}
	p.unit, p.work.Warm = binaryUnit(largestEntry(m)), true
	p.m = floats.ScaleTo(vector(), 1/p.unit, m)
	return p
}

// firstThreshold is the first 1/ρ, in multiples of the typical entry of M.
const firstThreshold = 40

func (p *pursuit) steps(yield func(Step) bool) {
	// L = 0 is optimal if λ·sign(M) has norm at most 1, as it does for small λ.
	sizes := make([]float64, 0, len(p.m))
	copy(p.s, p.m)
	for _, v := range p.m {
		if v != 0 {
			sizes = append(sizes, math.Abs(v))
		}
	}
	for i, v := range p.m {
		if v != 0 {
			p.y[i] = math.Copysign(min(p.lambda, 1/math.Sqrt(float64(len(sizes)))), v)
		}
	}
	if !yield(p.measure(0)) {
		return
	}

	// S = 0 is optimal if no entry of UVᵀ exceeds λ, as none does for λ ≥ 1.
	if p.lambda >= 1 {
		t := p.work.Above(p.m, p.rows, p.cols, 0)
		p.traceNorm, p.rank = floats.Sum(t.S), len(t.S)
		fill(t.S, 1)
		p.work.Compose(p.y, t, p.rows, p.cols)
		copy(p.l, p.m)
		clear(p.s)
		yield(p.measure(1))
		return
	}

	// ADMM makes x = M − S and L agree. Its state never holds an outlier's value,
	// so L keeps its accuracy however gross they are.
	admm := splitting.New(make([]float64, len(p.m)), 1/(firstThreshold*typicalSize(sizes)))
	x := sizes[:len(p.m)]
	for k := 1; ; k++ {
		rho := admm.Rho
		for i, v := range admm.V {
			pull := clip(p.m[i]-v, p.lambda/rho)
			p.s[i], x[i], p.y[i] = p.m[i]-v-pull, v+pull, v+2*pull
		}
		sigma := p.work.Shrink(p.l, p.y, p.rows, p.cols, 1/rho)
		p.traceNorm, p.rank = floats.Sum(sigma), len(sigma)

		// Y is ρ times what the thresholding removed, and so is its rounding error.
		// That is kept from pushing ‖Y‖_op over 1, and from growing to Tol.
		rounding := 64 * eps * (largestEntry(sigma) + 1/rho)
		floats.Scale(rho/(1+rho*rounding), floats.SubTo(p.y, p.y, p.l))
		admm.MaxRho = max(p.tol, 1e-11) / (10 * rounding)

		step := p.measure(k)
		if step.Size = p.unit / rho; !yield(step) {
			return
		}
		admm.Advance(x, p.l)
	}
}

// typicalSize returns about the median of sizes, which outliers cannot move.
func typicalSize(sizes []float64) float64 {
	var sample []float64
	for i := 0; i < len(sizes); i += len(sizes)/1000 + 1 {
		sample = append(sample, sizes[i])
	}
	slices.Sort(sample)
	return max(sample[len(sample)/2], 1e-15)
}

// measure makes y feasible, and returns the iterate as step k.
func (p *pursuit) measure(k int) Step {
	if top := largestEntry(p.y); top > p.lambda {
		floats.Scale(p.lambda/top, p.y)
	}
	sum, unexplained := 0.0, 0.0
	for i, m := range p.m {
		rest := m - p.l[i]
		sum += math.Abs(rest)
		if p.s[i] == 0 {
			unexplained += rest * rest
		}
	}
	objective := p.traceNorm + p.lambda*sum
	gap := max(objective-kernel.Dot(p.y, p.m), 0)
	step := newStep(k, floats.ScaleTo(p.shown, p.unit, p.l), objective*p.unit)
	step.Gap, step.Primal = gap*p.unit, math.Sqrt(unexplained)*p.unit
	step.Residual = max(ratio(gap, objective), math.Sqrt(ratio(unexplained, kernel.Dot(p.m, p.m))))
	return step
}
