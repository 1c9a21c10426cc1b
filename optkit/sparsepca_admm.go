package optkit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/splitting"
)

// A selection is a sparse PCA problem and its iterate, on the variables that
// can matter and divided by unit. In the Fantope the diagonal's penalty is the
// constant λk, so it is left out, and w's diagonal is zero.
type selection struct {
	*config
	full       []float64 // S as given
	order, k   int
	fullLambda float64

	kept         []int // the variables that can matter
	n            int   // how many they are
	s            []float64
	lambda, unit float64
	scale        float64 // of the tolerance

	p, y, w     []float64 // in the Fantope; sparse, and equal to p in the limit; the dual
	a, shown    []float64
	work, check spectral.Workspace
}

// newSelection screens the variables. One with no |Sᵢⱼ| above λ is cut off from
// the rest by Wᵢⱼ = Sᵢⱼ, which leaves Sᵢᵢ − λ an eigenvalue of S − W; so of all
// such variables only the k of most variance can be used.
func newSelection(c *config, s []float64, order, k int, lambda float64) *selection {
	f := &selection{config: c, full: s, order: order, k: k, fullLambda: lambda}
	var alone []int
	strongest := 0.0
	for i := range order {
		row := s[i*order:][:order]
		link := max(largestEntry(row[:i]), largestEntry(row[i+1:]))
		if strongest = max(strongest, link); link > lambda {
			f.kept = append(f.kept, i)
		} else {
			alone = append(alone, i)
		}
	}
	slices.SortStableFunc(alone, func(i, j int) int { return cmp.Compare(s[j*order+j], s[i*order+i]) })
	f.kept = append(f.kept, alone[:min(k, len(alone))]...)
	slices.Sort(f.kept)

	f.n, f.unit = len(f.kept), binaryUnit(largestEntry(s))
	f.s, f.lambda = f.restrict(s), min(lambda, strongest)/f.unit
	floats.Scale(1/f.unit, f.s)
	f.shown = floats.ScaleTo(make([]float64, len(s)), 1/f.unit, s)
	top, _ := f.check.Top(f.shown, order, k)
	if f.scale = floats.Norm(top, 1); f.scale < 1e-6 { // −S is nearly semidefinite, or S is zero
		f.scale = 1
	}
	clear(f.shown)
	for _, v := range []*[]float64{&f.p, &f.y, &f.w, &f.a} {
		*v = make([]float64, f.n*f.n)
	}
	f.work.Warm = true
	return f
}

// submatrix returns the given rows and columns of the n×n matrix a.
func submatrix(a []float64, n int, at []int) []float64 {
	sub := make([]float64, 0, len(at)*len(at))
	for _, i := range at {
		for _, j := range at {
			sub = append(sub, a[i*n+j])
		}
	}
	return sub
}

// setSubmatrix writes sub to the given rows and columns of the n×n matrix a.
func setSubmatrix(a []float64, n int, at []int, sub []float64) {
	for r, i := range at {
		for c, j := range at {
			a[i*n+j] = sub[r*len(at)+c]
		}
	}
}

// restrict returns the part of a matrix on all variables that is on those kept.
func (f *selection) restrict(a []float64) []float64 { return submatrix(a, f.order, f.kept) }

// fullDual returns the dual matrix on all variables, in the caller's units.
func (f *selection) fullDual(w []float64) []float64 {
	full := slices.Clone(f.full)
	setSubmatrix(full, f.order, f.kept, floats.ScaleTo(f.a, f.unit, w))
	for i := range f.order {
		full[i*f.order+i] = f.fullLambda
	}
	return full
}

// penalty returns λΣ|Pᵢⱼ| off the diagonal.
func (f *selection) penalty(p []float64) float64 {
	sum := 0.0
	for i := range f.n {
		sum += floats.Norm(p[i*f.n:][:i], 1)
	}
	return 2 * f.lambda * sum
}

// gap returns the duality gap of p and w, in the caller's units and relative.
func (f *selection) gap(p, w []float64) (gap, residual float64) {
	top, _ := f.check.Top(floats.SubTo(f.a, f.s, w), f.n, f.k)
	gap = max(floats.Sum(top)-kernel.Dot(f.s, p)+f.penalty(p), 0)
	return gap * f.unit, gap / f.scale
}

func (f *selection) steps(yield func(Step) bool) {
	// The start is the dual point that cancels as much of S as it can, and the
	// leading eigenvectors of the rest. It is optimal for λ = 0 and for large λ.
	for i, s := range f.s {
		if i%(f.n+1) != 0 {
			f.w[i] = clip(s, f.lambda)
		}
	}
	weights, vectors := f.check.Top(floats.SubTo(f.a, f.s, f.w), f.n, f.k)
	fill(weights, 1)
	f.check.Outer(f.p, weights, vectors, f.n)
	copy(f.y, f.p)
	rho := f.scale / float64(f.k)
	admm := splitting.New(floats.AddScaledTo(make([]float64, len(f.p)), f.p, 1/rho, f.w), rho)
	if !yield(f.measure(0)) {
		return
	}
	for k := 1; ; k++ {
		rho = admm.Rho
		for i := range f.n {
			for j := i * f.n; j < (i+1)*f.n; j++ {
				u := clip(admm.V[j], f.lambda/rho)
				if j == i*f.n+i {
					u = 0
				}
				f.y[j], f.w[j] = admm.V[j]-u, clip(rho*u, f.lambda)
				f.a[j] = f.y[j] - u + f.s[j]/rho
			}
		}
		f.work.Fantope(f.p, f.a, f.n, f.k)
		step := f.measure(k)
		if step.Size = 1 / (rho * f.unit); !yield(step) {
			return
		}
		admm.Advance(f.y, f.p)
	}
}

// measure returns the iterate as step k. The gap costs a decomposition, so it is
// left out if nobody is looking and λ‖P‖₁ − ⟨W,P⟩, which it exceeds, is too large.
func (f *selection) measure(k int) Step {
	step, p := newStep(k, f.shown, 0), f.p
	step.Primal = floats.Distance(f.p, f.y, 2)
	if f.observed() || k == f.maxIter || f.penalty(p)-kernel.Dot(f.w, p) <= (f.tol+1e-14)*f.scale {
		step.Gap, step.Residual = f.gap(p, f.w)
	}
	if step.Residual <= f.tol || k == f.maxIter {
		for _, dust := range []float64{10 * step.Primal, step.Primal / 10, 0} {
			sparse := f.polish(dust)
			if gap, residual := f.gap(sparse, f.w); residual <= max(f.tol, step.Residual) {
				p, step.Gap, step.Residual = sparse, gap, residual
				break
			}
		}
	}
	step.Objective = (f.penalty(p)-kernel.Dot(f.s, p))*f.unit + f.fullLambda*float64(f.k)
	setSubmatrix(f.shown, f.order, f.kept, p)
	return step
}

// polish returns a point of the Fantope near y with exact zeros: in the rows of
// the variables whose entries are all dust, and between groups of variables
// that y does not link. If too few variables are left it returns p.
func (f *selection) polish(dust float64) []float64 {
	var used []int
	for i := range f.n {
		if largestEntry(f.y[i*f.n:][:f.n]) > max(dust, 1e-14) {
			used = append(used, i)
		}
	}
	m := len(used)
	if m < f.k {
		return f.p
	}
	sub := submatrix(f.y, f.n, used)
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

// linkedGroups returns the connected components of the graph that joins i and j
// where the symmetric a has an entry above dust.
func linkedGroups(a []float64, n int, dust float64) (groups [][]int) {
	seen := make([]bool, n)
	for first := range n {
		if seen[first] {
			continue
		}
		group := []int{first}
		seen[first] = true
		for next := 0; next < len(group); next++ {
			for j, v := range a[group[next]*n:][:n] {
				if !seen[j] && math.Abs(v) > dust {
					group, seen[j] = append(group, j), true
				}
			}
		}
		groups = append(groups, group)
	}
	return groups
}
