package pca

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A Subspace is the answer of sparse PCA, in the units of the data.
type Subspace struct {
	Dual                []float64
	Loadings            *mat.Dense
	Variance, Explained []float64
	Gap, Residual       float64
}

// Keep remembers the iterate.
func (f *Sparse) Keep() { f.keptW = append(f.keptW[:0], f.w...) }

// Kept returns what Keep remembered, given its P.
func (f *Sparse) Kept(full []float64) (s Subspace) {
	p := f.restrict(full)
	s.Gap, s.Residual = f.gap(p, f.keptW)
	s.Dual = f.fullDual(f.keptW)
	s.Loadings, s.Variance = f.loadings(p)
	total := 0.0 // over unit, which cannot overflow
	for i := range f.order {
		total += f.full[i*(f.order+1)] / f.unit
	}
	for i := 0; total > 0 && i < f.k; i++ {
		s.Explained = append(s.Explained, s.Variance[i]/f.unit/total)
	}
	return s
}

// fullDual returns the dual matrix on all variables, in the caller's units.
func (f *Sparse) fullDual(w []float64) []float64 {
	full := slices.Clone(f.full)
	setSubmatrix(full, f.order, f.kept, floats.ScaleTo(f.a, f.unit, unpack(f.a, w, f.n)))
	for i := range f.order {
		full[i*f.order+i] = f.fullLambda
	}
	return full
}

// loadings returns an orthonormal basis for the k leading eigenvectors of p, and
// the variance along each.
//
// Those eigenvalues are usually all 1, which leaves the vectors free to mix. So
// each group of variables that p links is taken alone, and within it the basis
// is turned to the principal axes of S. A column's largest entry is positive.
func (f *Sparse) loadings(p []float64) (*mat.Dense, []float64) {
	type direction struct {
		group  int
		size   float64
		vector []float64
	}
	bySize := func(a, b direction) int { return cmp.Compare(b.size, a.size) }
	groups := linkedGroups(p, f.n, 0)
	var candidates, axes []direction
	for g, group := range groups {
		m := len(group)
		values, vectors := f.check.Top(submatrix(p, f.n, group), m, min(m, f.k))
		for i, v := range values {
			candidates = append(candidates, direction{g, v, slices.Clone(vectors[i*m:][:m])})
		}
	}
	slices.SortStableFunc(candidates, bySize)
	bases := make([][]float64, len(groups))
	for _, d := range candidates[:f.k] {
		bases[d.group] = append(bases[d.group], d.vector...)
	}

	for g, group := range groups {
		m := len(group)
		count := len(bases[g]) / m
		if count == 0 {
			continue
		}
		var inner, turned mat.Dense
		basis := mat.NewDense(count, m, bases[g])
		inner.Product(basis, mat.NewDense(m, m, submatrix(f.s, f.n, group)), basis.T())
		values, turn := f.check.Top(inner.RawMatrix().Data, count, count)
		turned.Mul(mat.NewDense(count, count, turn), basis)
		for i, v := range values {
			axes = append(axes, direction{g, v, turned.RawRowView(i)})
		}
	}
	slices.SortStableFunc(axes, bySize)

	loadings, variance := mat.NewDense(f.order, f.k, nil), make([]float64, f.k)
	for c, d := range axes {
		if floats.Max(d.vector) < kernel.Largest(d.vector) {
			floats.Scale(-1, d.vector)
		}
		for i, at := range groups[d.group] {
			loadings.Set(f.kept[at], c, d.vector[i])
		}
		variance[c] = d.size * f.unit
	}
	return loadings, variance
}
