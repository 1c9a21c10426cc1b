package optkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// loadings returns an orthonormal basis for the k leading eigenvectors of p, and
// the variance along each.
//
// Those eigenvalues are usually all 1, which leaves the vectors free to mix. So
// each group of variables that p links is taken alone, and within it the basis
// is turned to the principal axes of S. A column's largest entry is positive.
func (f *selection) loadings(p []float64) (*mat.Dense, []float64) {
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
		values, turn := f.check.Top(rowMajor(&inner), count, count)
		turned.Mul(mat.NewDense(count, count, turn), basis)
		for i, v := range values {
			axes = append(axes, direction{g, v, turned.RawRowView(i)})
		}
	}
	slices.SortStableFunc(axes, bySize)

	loadings, variance := mat.NewDense(f.order, f.k, nil), make([]float64, f.k)
	for c, d := range axes {
		if floats.Max(d.vector) < largestEntry(d.vector) {
			floats.Scale(-1, d.vector)
		}
		for i, at := range groups[d.group] {
			loadings.Set(f.kept[at], c, d.vector[i])
		}
		variance[c] = d.size * f.unit
	}
	return loadings, variance
}
