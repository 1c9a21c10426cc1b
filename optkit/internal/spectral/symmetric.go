package spectral

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// moderated returns the upper triangle of a, divided by a unit if it needs one
// to be of a moderate size.
func (w *Workspace) moderated(a []float64, n int) (m symmetric, unit float64) {
	m = symmetric{a: a, n: n, size: math.Sqrt(SumSquares(a, n))}
	if moderate(m.size) {
		return m, 1
	}
	largest := 0.0
	for i := range n {
		largest = max(largest, kernel.Largest(a[i*n:][i:n]))
	}
	unit, w.square = Unit(largest), Resize(w.square, n*n)
	for i := range n {
		floats.ScaleTo(w.square[i*n:][i:n], 1/unit, a[i*n:][i:n])
	}
	return symmetric{a: w.square, n: n, size: largest / unit, scratch: true}, unit
}

// SumSquares returns ‖A‖²_F for the symmetric matrix in the upper triangle of a.
// If that is finite, so is every entry.
func SumSquares(a []float64, n int) float64 {
	sum := 0.0
	for i := range n {
		row := a[i*n:][i:n]
		sum += row[0]*row[0] + 2*kernel.Dot(row[1:], row[1:])
	}
	return sum
}

// topRule wants a fixed number of pairs.
type topRule struct{ k int }

func (r *topRule) choose(values []float64) (count int, bound float64) {
	return r.k, values[min(r.k, len(values))-1]
}

// Top returns the k largest eigenvalues, descending, of the symmetric matrix in
// the upper triangle of a, and their vectors.
func (w *Workspace) Top(a []float64, n, k int) (values, vectors []float64) {
	m, unit := w.moderated(a, n)
	w.top.k = k
	if k > n/partialShare {
		values = w.eigen.full(m, &w.top)
	} else {
		values, _ = w.eigen.leading(m, &w.top, w.Warm)
	}
	floats.Scale(unit, values)
	return values, w.eigen.vectors
}

// Eigenvalues returns all the eigenvalues, descending, of the symmetric matrix
// in the upper triangle of a.
func (w *Workspace) Eigenvalues(a []float64, n int) []float64 {
	m, unit := w.moderated(a, n)
	values := w.eigen.all(m)
	floats.Scale(unit, values)
	return values
}

// fantopeRule wants the pairs with λᵢ > θ, where the weights min(max(λᵢ−θ, 0), 1)
// sum to k.
type fantopeRule struct {
	k       int
	unit    float64 // of the values that it is shown
	weights []float64
}

// choose measures from the kth value, which θ lies at most 1 below, so that the
// weights are accurate however large the values are. Their sum is piecewise
// linear in θ, and choose walks down its pieces.
func (r *fantopeRule) choose(values []float64) (count int, bound float64) {
	if len(values) < r.k {
		return r.k, values[len(values)-1]
	}
	kth := values[r.k-1]
	height := func(i int) float64 { return (values[i] - kth) * r.unit }
	full := 0 // the weights before it are 1, and those from count on are 0
	for height(full) >= 1 {
		full++
	}
	count = r.k
	sum := 0.0
	for i := full; i < count; i++ {
		sum += height(i)
	}
	theta := -1.0
	for full < r.k {
		enter, saturate := math.Inf(-1), height(full)-1
		if count < len(values) {
			enter = height(count)
		}
		if root := (sum - float64(r.k-full)) / float64(count-full); root >= max(enter, saturate) {
			theta = root
			break
		}
		if enter > saturate {
			sum += enter
			count++
		} else {
			sum -= height(full)
			full++
		}
	}
	r.weights = Resize(r.weights, count)
	for i := range r.weights {
		r.weights[i] = min(max(height(i)-theta, 0), 1)
	}
	return count, kth + theta/r.unit
}

// Fantope writes to dst the projection on {0 ⪯ P ⪯ I, tr P = k} of the symmetric
// matrix in the upper triangle of a. dst may be a.
func (w *Workspace) Fantope(dst, a []float64, n, k int) {
	m, unit := w.moderated(a, n)
	if m.size*unit < 0x1p-100 { // beside the weights, which are about k/n, a is lost in rounding
		clear(dst)
		for i := range n {
			dst[i*n+i] = float64(k) / float64(n)
		}
		return
	}
	if &dst[0] != &a[0] {
		defer borrow(&w.eigen.spare, dst)()
	}
	w.fantope.k, w.fantope.unit = k, unit
	_, vectors := w.eigen.leading(m, &w.fantope, w.Warm)
	w.Outer(dst, w.fantope.weights, vectors, n)
}

// Outer writes Σ weights[i]·vᵢvᵢᵀ to dst, exactly symmetric. There must be some
// weights, and none negative.
func (w *Workspace) Outer(dst, weights, vectors []float64, n int) {
	w.values = Resize(w.values, len(weights))
	for i, weight := range weights {
		w.values[i] = math.Sqrt(weight)
	}
	kernel.Syrk(blas.Upper, blas.Trans, n, len(weights), 1, w.weigh(w.values, vectors, n), n, 0, dst, n)
	Mirror(dst, n)
}

// tile is the order of the blocks in which a matrix meets its transpose.
const tile = 32

// Mirror copies the upper triangle of a to the lower.
func Mirror(a []float64, n int) {
	for start := 0; start < n; start += tile {
		end := min(start+tile, n)
		for i := start; i < end; i++ {
			for j := start; j < i; j++ {
				a[i*n+j] = a[j*n+i]
			}
		}
		if end < n {
			kernel.Transpose(end-start, n-end, a[start*n+end:], n, a[end*n+start:], n)
		}
	}
}

// Symmetrize writes (a + aᵀ)/2 to dst, which may be a.
func Symmetrize(dst, a []float64, n int) {
	for start := 0; start < n; start += tile {
		for j := start; j < n; j++ {
			for i := start; i < min(start+tile, j+1); i++ {
				v, mirrored := a[i*n+j], a[j*n+i]
				if v != mirrored {
					v = v/2 + mirrored/2
				}
				dst[i*n+j], dst[j*n+i] = v, v
			}
		}
	}
}
