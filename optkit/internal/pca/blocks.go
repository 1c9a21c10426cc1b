package pca

import (
	"math"
	"slices"

	"github.com/optkit-go/lab/optkit/internal/spectral"
)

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
	if len(at) == n && slices.IsSorted(at) {
		copy(a, sub)
		return
	}
	for r, i := range at {
		for c, j := range at {
			a[i*n+j] = sub[r*len(at)+c]
		}
	}
}

// upperRow returns row i of a packed n×n upper triangle, from the diagonal on.
func upperRow(packed []float64, n, i int) []float64 { return packed[i*(2*n-i+1)/2:][:n-i] }

// pack writes the upper triangle of the n×n matrix a to dst.
func pack(dst, a []float64, n int) {
	for i := range n {
		copy(upperRow(dst, n, i), a[i*n+i:])
	}
}

// unpack writes to dst the symmetric matrix of a packed triangle, and returns it.
func unpack(dst, packed []float64, n int) []float64 {
	for i := range n {
		copy(dst[i*n+i:], upperRow(packed, n, i))
	}
	spectral.Mirror(dst, n)
	return dst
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
