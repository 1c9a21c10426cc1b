package splitting

import (
	"gonum.org/v1/gonum/blas"

	"github.com/optkit-go/lab/internal/pages"
	"github.com/optkit-go/lab/optkit/internal/kernel"
)

const (
	maxMemory    = 12
	memoryBudget = 1 << 25 // numbers held in each of the two histories, if that leaves two steps
)

// anderson extrapolates the map v ↦ v + f(v) to the combination of its recent
// values whose combined f is least. A plain step never lengthens f, so an
// extrapolation that doubles ‖f‖² is undone.
type anderson struct {
	n, memory int
	f, next   []float64 // f, and v + f, at the last accepted point
	squares   float64   // ‖f‖² there
	df, dnext []float64 // their recent changes, a row each
	count     int       // the changes recorded since a reset; −1 before any point
	leapt     bool      // whether v is an extrapolation

	mixing  Mixing
	weights [maxMemory]float64
	along   [maxMemory]float64 // the product of each df with f
}

func newAnderson(n int) anderson {
	memory := min(maxMemory, max(memoryBudget/n, 2))
	return anderson{
		n: n, memory: memory, count: -1, mixing: NewMixing(memory),
		f: make([]float64, n), next: make([]float64, n),
		df: pages.Make(memory * n), dnext: pages.Make(memory * n),
	}
}

func (a *anderson) reset() { a.count, a.leapt = -1, false }

// doubtful reports whether the point that gave f = z − x must be undone.
func (a *anderson) doubtful(x, z []float64) bool {
	if !a.leapt {
		return false
	}
	squares := 0.0
	for i, xi := range x {
		squares += (z[i] - xi) * (z[i] - xi)
	}
	return !(squares <= 2*a.squares)
}

// advance replaces v, at which f = z − x, by the next point.
func (a *anderson) advance(v, x, z []float64) {
	if a.doubtful(x, z) {
		copy(v, a.next)
		a.count, a.leapt = 0, false
		return
	}
	n, slot := a.n, max(a.count, 0)%a.memory
	df, dnext := a.df[slot*n:][:n], a.dnext[slot*n:][:n]
	v, x, z, last, next := v[:n], x[:n], z[:n], a.f[:n], a.next[:n]
	for i, old := range v {
		f := z[i] - x[i]
		v[i], df[i], dnext[i] = old+f, f-last[i], old+f-next[i]
		last[i], next[i] = f, old+f
	}
	a.squares, a.count, a.leapt = kernel.Dot(a.f, a.f), a.count+1, false
	m := min(a.count, a.memory)
	if m == 0 {
		return
	}

	weights := a.weights[:m]
	kernel.Gemv(blas.NoTrans, m, n, 1, a.df, n, df, 0, weights)
	a.mixing.Set(slot, weights)
	kernel.Axpy(1, weights, a.along[:]) // as f has changed by df
	a.along[slot] = kernel.Dot(df, a.f)
	copy(weights, a.along[:])
	if a.leapt = a.mixing.Solve(weights, a.squares); a.leapt {
		kernel.Gemv(blas.Trans, m, n, -1, a.dnext, n, weights, 1, v)
	}
}
