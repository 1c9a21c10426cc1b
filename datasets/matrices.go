package datasets

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/internal/isnil"
)

// LowRank returns truth = UVᵀ/√rank, where U and V have N(0,1) entries so that
// those of truth have variance 1, and a copy of it with Gaussian noise of
// standard deviation noise.
func LowRank(rows, cols, rank int, noise float64, seed uint64) (noisy, truth *mat.Dense) {
	requireLowRank("LowRank", rows, cols, rank, noise)
	s := newStream("low rank", seed)
	truth = s.product(rows, cols, rank, 1/math.Sqrt(float64(rank)))
	noisy = s.matrix(rows, cols)
	noisy.Scale(noise, noisy)
	noisy.Add(noisy, truth)
	return noisy, truth
}

// Hide returns a copy of a in which the given fraction of the entries, chosen
// uniformly, are NaN. Only entries that are not NaN already count, so hiding
// twice holds out a validation set.
func Hide(a mat.Matrix, fraction float64, seed uint64) *mat.Dense {
	require(!isnil.Value(a), "Hide: the matrix is nil")
	rows, cols := a.Dims()
	requireShape("Hide", rows, cols)
	out := mat.DenseCopyOf(a)
	data := out.RawMatrix().Data
	var seen []int
	for i, v := range data {
		if !math.IsNaN(v) {
			seen = append(seen, i)
		}
	}
	for _, i := range newStream("hide", seed).subset(len(seen), share("Hide", fraction, len(seen))) {
		data[seen[i]] = math.NaN()
	}
	return out
}

// LowRankPlusSparse returns the n×n test problem of Candès, Li, Ma and Wright
// (2011): sum = lowRank + sparse, where lowRank = UVᵀ for n×rank factors with
// N(0,1/n) entries, and sparse is ±1 at the given fraction of its entries.
func LowRankPlusSparse(n, rank int, fraction float64, seed uint64) (sum, lowRank, sparse *mat.Dense) {
	requireLowRank("LowRankPlusSparse", n, n, rank, 0)
	hit := share("LowRankPlusSparse", fraction, n*n)
	s := newStream("low rank plus sparse", seed)
	lowRank = s.product(n, n, rank, 1/float64(n))
	sparse, sum = mat.NewDense(n, n, nil), new(mat.Dense)
	for _, i := range s.subset(n*n, hit) {
		sparse.Set(i/n, i%n, s.sign())
	}
	sum.Add(lowRank, sparse)
	return sum, lowRank, sparse
}

// SPD returns an n×n symmetric positive definite matrix with condition number
// kappa. Its eigenvalues rise geometrically from 1 to kappa, and its
// eigenvectors are uniformly random.
func SPD(n int, kappa float64, seed uint64) *mat.SymDense {
	requireShape("SPD", n, n)
	require(1 <= kappa && kappa <= 1e15, "SPD: kappa is %g, want 1 to 1e15", kappa)
	require(n > 1 || kappa == 1, "SPD: kappa is %g, but a 1×1 matrix has condition number 1", kappa)
	root := newStream("spd", seed).orthogonal(n)
	for i := 1; i < n; i++ {
		floats.Scale(math.Pow(kappa, 0.5*float64(i)/float64(n-1)), root.RawRowView(i))
	}
	var a mat.SymDense
	a.SymOuterK(1, root.T())
	return &a
}

// SpikedCovariance returns the sample covariance XᵀX/n of n draws from
// N(0, I + strength·VVᵀ), and the p×k matrix V of spikes. Column j of V is
// ±1/√support in rows j·support to (j+1)·support−1 and zero elsewhere, so VVᵀ
// is the block-diagonal projection that sparse PCA should find.
func SpikedCovariance(n, p, k, support int, strength float64, seed uint64) (cov *mat.SymDense, spikes *mat.Dense) {
	requireShape("SpikedCovariance", n, p)
	require(k >= 1 && support >= 1 && support <= p/k,
		"SpikedCovariance: k = %d spikes with support %d do not fit in p = %d variables", k, support, p)
	require(strength >= 0 && !math.IsInf(strength, 0), "SpikedCovariance: strength is %g, want a finite number, 0 or more", strength)
	s := newStream("spiked", seed)
	spikes = mat.NewDense(p, k, nil)
	for i := range k * support {
		spikes.Set(i, i/support, s.sign()/math.Sqrt(float64(support)))
	}
	var x mat.Dense
	x.Mul(s.matrix(n, k), spikes.T())
	x.Scale(math.Sqrt(strength), &x)
	x.Add(&x, s.matrix(n, p))
	cov = new(mat.SymDense)
	cov.SymOuterK(1/float64(n), x.T())
	return cov, spikes
}

// product returns scale·UVᵀ for Gaussian factors U and V.
func (s stream) product(rows, cols, rank int, scale float64) *mat.Dense {
	u, v := s.matrix(rows, rank), s.matrix(cols, rank)
	var a mat.Dense
	a.Mul(u, v.T())
	a.Scale(scale, &a)
	return &a
}

func requireLowRank(caller string, rows, cols, rank int, noise float64) {
	requireShape(caller, rows, cols)
	require(1 <= rank && rank <= min(rows, cols), "%s: rank is %d, want 1 to %d", caller, rank, min(rows, cols))
	require(noise >= 0 && !math.IsInf(noise, 0), "%s: noise is %g, want a finite number, 0 or more", caller, noise)
}
