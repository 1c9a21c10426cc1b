package pca

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/splitting"
	"github.com/optkit-go/lab/optkit/internal/stopping"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A Robust is a robust PCA problem, divided by unit, and its iterate.
type Robust struct {
	rows, cols   int
	lambda, unit float64
	tol          float64
	m            []float64
	l, s, y      []float64 // ‖y‖_op ≤ 1
	traceNorm    float64   // of l
	typical      float64   // the size of an entry of m
	rounding     float64   // in l, in the operator norm
	slack        float64   // and in y
	rank         int
	shown        []float64 // l in the caller's units
	work         spectral.Workspace
	kept         Split
}

// NewRobust poses min ‖L‖_tr + λΣ|Sᵢⱼ| with L + S = M, to be solved to tol.
func NewRobust(m []float64, rows, cols int, lambda, tol float64) *Robust {
	vector := func() []float64 { return make([]float64, len(m)) }
	p := &Robust{rows: rows, cols: cols, lambda: lambda, tol: tol, l: vector(), s: vector(), y: vector(), shown: vector()}
	p.unit, p.work.Warm = spectral.Unit(kernel.Largest(m)), true
	p.m = floats.ScaleTo(vector(), 1/p.unit, m)
	return p
}

// firstThreshold is the first 1/ρ, in multiples of the typical entry of M.
const firstThreshold = 40

// Steps yields the iterates, whose X is L.
func (p *Robust) Steps(yield func(stopping.Iterate) bool) {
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
	if p.typical = typicalSize(sizes); !yield(p.measure(0)) {
		return
	}

	// S = 0 is optimal if no entry of UVᵀ exceeds λ, as none does for λ ≥ 1.
	if p.lambda >= 1 {
		t := p.work.Above(p.m, p.rows, p.cols, 0)
		p.traceNorm, p.rank = floats.Sum(t.S), len(t.S)
		vec.Fill(t.S, 1)
		p.work.Compose(p.y, t, p.rows, p.cols)
		copy(p.l, p.m)
		clear(p.s)
		yield(p.measure(1))
		return
	}

	// ADMM makes x = M − S and L agree. Its state never holds an outlier's value,
	// so L keeps its accuracy however gross they are.
	admm := splitting.New(make([]float64, len(p.m)), 1/(firstThreshold*p.typical))
	x := sizes[:len(p.m)]
	for k := 1; ; k++ {
		rho := admm.Rho
		for i, v := range admm.V {
			pull := kernel.Clip(p.m[i]-v, p.lambda/rho)
			p.s[i], x[i], p.y[i] = p.m[i]-v-pull, v+pull, v+2*pull
		}
		sigma := p.work.Shrink(p.l, p.y, p.rows, p.cols, 1/rho)
		p.traceNorm, p.rank = floats.Sum(sigma), len(sigma)

		// Y is ρ times what the thresholding removed, and so is its rounding error.
		// That is kept from pushing ‖Y‖_op over 1, and from growing to Tol.
		p.rounding = 64 * vec.Eps * (kernel.Largest(sigma) + 1/rho)
		p.slack = 2 * rho * p.rounding
		floats.Scale(rho/(1+rho*p.rounding), floats.SubTo(p.y, p.y, p.l))
		admm.MaxRho = max(p.tol, 1e-11) / (10 * p.rounding)

		step := p.measure(k)
		if step.Size = p.unit / rho; !yield(step) {
			return
		}
		admm.Advance(x, p.l)
	}
}

// typicalSize returns about the median of sizes, which outliers cannot move.
func typicalSize(sizes []float64) float64 {
	if len(sizes) == 0 {
		return 0
	}
	var sample []float64
	for i := 0; i < len(sizes); i += len(sizes)/1000 + 1 {
		sample = append(sample, sizes[i])
	}
	slices.Sort(sample)
	return max(sample[len(sample)/2], 1e-15)
}

// measure makes y feasible, and returns the iterate as step k.
func (p *Robust) measure(k int) stopping.Iterate {
	top, alpha := kernel.Largest(p.y), 1.0
	if top > p.lambda {
		alpha = p.lambda / top
		floats.Scale(alpha, p.y)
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
	step := stopping.NewIterate(k, floats.ScaleTo(p.shown, p.unit, p.l), objective*p.unit)
	step.Gap, step.Primal = gap*p.unit, math.Sqrt(unexplained)*p.unit

	// Gross outliers may own the sparse part, an offset the low-rank part, and a
	// large column both.
	left := min(p.traceNorm, p.lambda*min(sum, p.typical*float64(len(p.m))))
	residual := stopping.Gap{Value: gap, Whole: objective, Left: left}.Residual(func() float64 {
		if k == 0 {
			return gap - 64*vec.Eps*objective
		}
		return p.netGap(min(1, (p.lambda+p.slack)/top), alpha)
	})
	step.Residual = max(residual, math.Sqrt(vec.Ratio(unexplained, kernel.Dot(p.m, p.m))))
	return step
}

// netGap returns the gap, term by term, less what round-off could have caused.
// y/applied is a subgradient at l, and alpha times that is nearly feasible.
func (p *Robust) netGap(alpha, applied float64) float64 {
	gap := (1-alpha)*p.traceNorm - p.lambda*p.rounding*math.Sqrt(float64(len(p.m)))
	for i, m := range p.m {
		rest := m - p.l[i]
		gap += max(0, (p.lambda-p.slack)*math.Abs(rest)-alpha/applied*p.y[i]*rest)
	}
	return gap
}

// A Split is the sparse part of M = L + S, the dual point, and the rank of L.
type Split struct {
	S, Dual []float64
	Rank    int
}

// Keep remembers the iterate.
func (p *Robust) Keep() {
	k := &p.kept
	k.S, k.Dual, k.Rank = append(k.S[:0], p.s...), append(k.Dual[:0], p.y...), p.rank
}

// Kept returns what Keep remembered, given its L. S is M − L at the outliers, and
// exactly zero elsewhere.
func (p *Robust) Kept(l []float64) Split {
	for i, s := range p.kept.S {
		if s != 0 {
			p.kept.S[i] = p.m[i]*p.unit - l[i]
		}
	}
	return p.kept
}
