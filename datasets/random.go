package datasets

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// GaussianVector returns n independent N(0,1) numbers.
func GaussianVector(n int, seed uint64) []float64 {
	require(n >= 0, "GaussianVector: n is %d, want 0 or more", n)
	return newStream("vector", seed).vector(n)
}

// GaussianMatrix returns a matrix of independent N(0,1) numbers.
func GaussianMatrix(rows, cols int, seed uint64) *mat.Dense {
	requireShape("GaussianMatrix", rows, cols)
	return newStream("matrix", seed).matrix(rows, cols)
}

// A stream is the source of one generator's numbers. Its name and the order of
// its draws fix those numbers, so neither may change.
type stream struct{ *rand.Rand }

func newStream(name string, seed uint64) stream {
	h := fnv.New64a()
	h.Write([]byte(name))
	return stream{rand.New(rand.NewPCG(seed, h.Sum64()))}
}

func (s stream) vector(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = s.NormFloat64()
	}
	return x
}

func (s stream) matrix(rows, cols int) *mat.Dense {
	return mat.NewDense(rows, cols, s.vector(rows*cols))
}

func (s stream) sign() float64 { return float64(2*s.IntN(2) - 1) }

// subset returns k of 0, …, n−1 in random order, in O(k) memory: the first k
// steps of a Fisher–Yates shuffle that stores only the entries it has moved.
func (s stream) subset(n, k int) []int {
	moved := make(map[int]int, k)
	at := func(i int) int {
		if v, ok := moved[i]; ok {
			return v
		}
		return i
	}
	chosen := make([]int, k)
	for i := range chosen {
		j := i + s.IntN(n-i)
		chosen[i], moved[j] = at(j), at(i)
	}
	return chosen
}

// orthogonal returns a uniformly distributed n×n orthogonal matrix, by
// Gram–Schmidt on Gaussian rows. The second pass removes the first's rounding.
func (s stream) orthogonal(n int) *mat.Dense {
	q := s.matrix(n, n)
	for i := range n {
		row := q.RawRowView(i)
		for range 2 {
			for j := range i {
				floats.AddScaled(row, -floats.Dot(row, q.RawRowView(j)), q.RawRowView(j))
			}
		}
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	return q
}

func requireShape(caller string, rows, cols int) {
	require(rows >= 1 && cols >= 1, "%s: the size is %d×%d, want at least 1×1", caller, rows, cols)
	require(rows <= math.MaxInt/8/cols, "%s: the size %d×%d is too large", caller, rows, cols)
}

// share returns the given fraction of n, rounded.
func share(caller string, fraction float64, n int) int {
	require(0 <= fraction && fraction <= 1, "%s: the fraction is %g, want 0 to 1", caller, fraction)
	return int(math.Round(fraction * float64(n)))
}
