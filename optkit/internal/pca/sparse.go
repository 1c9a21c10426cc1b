package pca

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/splitting"
	"github.com/optkit-go/lab/optkit/internal/stopping"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

// A Sparse is a sparse PCA problem and its iterate, on the variables that
// can matter and divided by unit. In the Fantope the diagonal's penalty is the
// constant λk, so it is left out, and w's diagonal is zero.
type Sparse struct {
	stopping.Goal
	full       []float64 // S as given
	order, k   int
	fullLambda float64

	kept         []int // the variables that can matter
	n            int   // how many they are
	s            []float64
	lambda, unit float64
	scale, left  float64 // see stopping.Gap

	p        []float64 // in the Fantope
	z, y, w  []float64 // packed triangles: p; a sparse matrix that equals it in the limit; the dual
	a, shown []float64
	keptW    []float64
	primal   float64 // the part of the gap that p's distance from y causes
	tracker  spectral.Tracker
	check    spectral.Workspace
}

// NewSparse poses max tr(SP) − λΣ|Pᵢⱼ| over the Fantope, for S of the given order.
//
// It screens the variables. One with no |Sᵢⱼ| above λ is cut off from
// the rest by Wᵢⱼ = Sᵢⱼ, which leaves Sᵢᵢ − λ an eigenvalue of S − W; so of all
// such variables only the k of most variance can be used.
func NewSparse(s []float64, order, k int, lambda float64, goal stopping.Goal) *Sparse {
	f := &Sparse{Goal: goal, full: s, order: order, k: k, fullLambda: lambda}
	var alone []int
	strongest := 0.0
	for i := range order {
		row := s[i*order:][:order]
		link := max(kernel.Largest(row[:i]), kernel.Largest(row[i+1:]))
		if strongest = max(strongest, link); link > lambda {
			f.kept = append(f.kept, i)
		} else {
			alone = append(alone, i)
		}
	}
	slices.SortStableFunc(alone, func(i, j int) int { return cmp.Compare(s[j*order+j], s[i*order+i]) })
	f.kept = append(f.kept, alone[:min(k, len(alone))]...)
	slices.Sort(f.kept)

	f.n, f.unit = len(f.kept), spectral.Unit(kernel.Largest(s))
	f.s, f.lambda = f.restrict(s), min(lambda, strongest)/f.unit
	floats.Scale(1/f.unit, f.s)
	f.shown = floats.ScaleTo(make([]float64, len(s)), 1/f.unit, s)
	top, _ := f.check.Top(f.shown, order, k)
	if f.scale = floats.Norm(top, 1); f.scale < 1e-6 { // −S is nearly semidefinite, or S is zero
		f.scale = 1
	}
	f.left = max(math.Abs(top[k-1]), f.lambda) // the last component must count beside the first
	clear(f.shown)
	half := vec.Make(3, f.n*(f.n+1)/2)
	f.p, f.a, f.z, f.y, f.w = make([]float64, f.n*f.n), make([]float64, f.n*f.n), half[0], half[1], half[2]
	return f
}

// restrict returns the part of a matrix on all variables that is on those kept.
func (f *Sparse) restrict(a []float64) []float64 { return submatrix(a, f.order, f.kept) }

// penalty returns λΣ|Pᵢⱼ| off the diagonal.
func (f *Sparse) penalty(p []float64) float64 {
	sum := 0.0
	for i := range f.n {
		sum += floats.Norm(p[i*f.n:][:i], 1)
	}
	return 2 * f.lambda * sum
}

// less returns S − W, in f.a.
func (f *Sparse) less(w []float64) []float64 { return floats.SubTo(f.a, f.s, unpack(f.a, w, f.n)) }

// gap returns the duality gap of p and w, in the caller's units and relative.
func (f *Sparse) gap(p, w []float64) (gap, residual float64) {
	top, _ := f.check.Top(f.less(w), f.n, f.k)
	gap = max(floats.Sum(top)-kernel.Dot(f.s, p)+f.penalty(p), 0)
	return gap * f.unit, f.residual(gap)
}

func (f *Sparse) residual(gap float64) float64 {
	return stopping.Gap{Value: gap, Whole: f.scale, Left: f.left}.Residual(func() float64 { return gap - 16*vec.Eps*f.scale })
}

// Steps yields the iterates, whose X is P on all the variables.
func (f *Sparse) Steps(yield func(stopping.Iterate) bool) {
	// The start is the dual point that cancels as much of S as it can, and the
	// leading eigenvectors of the rest. It is optimal for λ = 0 and for large λ.
	for i := range f.n {
		w := upperRow(f.w, f.n, i)
		for j := 1; j < len(w); j++ {
			w[j] = kernel.Clip(f.s[i*f.n+i+j], f.lambda)
		}
	}
	weights, vectors := f.check.Top(f.less(f.w), f.n, f.k)
	vec.Fill(weights, 1)
	f.check.Outer(f.p, weights, vectors, f.n)
	pack(f.y, f.p, f.n)
	rho := f.scale / float64(f.k)
	admm := splitting.New(floats.AddScaledTo(make([]float64, len(f.y)), f.y, 1/rho, f.w), rho)
	step := f.measure(0)
	if !yield(step) {
		return
	}
	for k, ceiling := 1, admm.MaxRho; ; k++ {
		if rho != admm.Rho {
			rho = admm.Rho
			f.tracker.Forget()
		}
		f.threshold(admm.V, rho)
		f.tracker.Fantope(f.p, f.a, f.n, f.k, accuracy*step.Primal)
		step = f.measure(k)
		if step.Size = 1 / (rho * f.unit); !yield(step) {
			return
		}
		// A large ρ holds P still, which the adaptation takes as a call for a larger
		// one, while W crawls. So once P's part of the gap is small enough, ρ must fall.
		if admm.MaxRho = ceiling; f.residual(f.primal) <= 0.7*f.Tol {
			admm.MaxRho = rho / 2
		}
		admm.Advance(f.y, f.z)
	}
}

// accuracy is the error allowed in a projection, as a share of the last step.
const accuracy = 0.1

// threshold splits ADMM's v into y and w/ρ, and leaves in a the matrix to project.
func (f *Sparse) threshold(v []float64, rho float64) {
	n, lambda, t := f.n, f.lambda, 1/rho
	for i := range n {
		v := upperRow(v, n, i)
		y, w, s, a := upperRow(f.y, n, i)[:len(v)], upperRow(f.w, n, i)[:len(v)], f.s[i*n+i:][:len(v)], f.a[i*n+i:][:len(v)]
		y[0], a[0] = v[0], v[0]+t*s[0]
		for j := 1; j < len(v); j++ {
			u := kernel.Clip(v[j], t*lambda)
			y[j], w[j], a[j] = v[j]-u, kernel.Clip(rho*u, lambda), v[j]-2*u+t*s[j]
		}
	}
	spectral.Mirror(f.a, n)
}

// measure returns the iterate as step k. The gap costs a decomposition, so it is
// left out if nobody is looking and a cheaper bound shows it to be too large.
func (f *Sparse) measure(k int) stopping.Iterate {
	step, p, penalty := stopping.NewIterate(k, f.shown, 0), f.p, f.penalty(f.p)
	pack(f.z, p, f.n)
	apart, squares := floats.SubTo(f.a[:len(f.z)], f.z, f.y), 0.0
	for i := range f.n {
		row := upperRow(apart, f.n, i)
		squares += row[0]*row[0] + 2*kernel.Dot(row[1:], row[1:])
	}
	step.Primal = math.Sqrt(squares)
	f.primal = penalty - 2*kernel.Dot(f.w, f.z)
	near := func(gap float64) bool { return f.residual(gap) <= f.Tol+1e-14 }
	if f.Observed || k == f.Last || near(f.primal) && near(max(f.tracker.TopSum(f.less(f.w), f.n, f.k)-kernel.Dot(f.s, p)+penalty, 0)) {
		step.Gap, step.Residual = f.gap(p, f.w)
	}
	if step.Residual <= f.Tol || k == f.Last {
		for _, dust := range []float64{10 * step.Primal, step.Primal / 10, 0} {
			sparse := f.polish(dust)
			if gap, residual := f.gap(sparse, f.w); residual <= max(f.Tol, step.Residual) {
				p, penalty, step.Gap, step.Residual = sparse, f.penalty(sparse), gap, residual
				break
			}
		}
	}
	step.Objective = (penalty-kernel.Dot(f.s, p))*f.unit + f.fullLambda*float64(f.k)
	setSubmatrix(f.shown, f.order, f.kept, p)
	return step
}

// polish returns a point of the Fantope near y with exact zeros: in the rows of
// the variables whose entries are all dust, and between groups of variables
// that y does not link. If too few variables are left it returns p.
func (f *Sparse) polish(dust float64) []float64 {
	var used []int
	y := unpack(f.a, f.y, f.n)
	for i := range f.n {
		if kernel.Largest(y[i*f.n:][:f.n]) > max(dust, 1e-14) {
			used = append(used, i)
		}
	}
	m := len(used)
	if m < f.k {
		return f.p
	}
	sub := submatrix(y, f.n, used)
	groups := linkedGroups(sub, m, dust)
	f.check.Fantope(sub, sub, m, f.k)
	sparse := make([]float64, len(f.p))
	for _, group := range groups { // a block diagonal part is in the Fantope too
		block := submatrix(sub, m, group)
		for i, at := range group {
			group[i] = used[at]
		}
		setSubmatrix(sparse, f.n, group, block)
	}
	return sparse
}
