package regress

import (
	"context"
	"math"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// gramLimit returns the most columns whose Gram matrix is kept, for an n×p X.
func gramLimit(n, p int) int {
	return min(p+1, max(1200, min(4096, int(math.Sqrt(float64(n)*float64(p)/8)))))
}

// A gram is the matrix UᵀHU of the first size columns of a list that grows.
type gram struct {
	size, stride int
	limit        int // of size
	data         []float64
	source       func(*gram) // if not nil, computes new rows in place of the columns

	// The arguments of the task under way: a band of rows of each column.
	left, right [][]float64
	h           []float64
	scratch     []float64
	task        func(int)
}

// panel is the number of rows of the Gram matrix that one task computes.
const panel = 16

func (g *gram) row(i int) []float64 { return g.data[i*g.stride:][:g.size] }

// extend adds the rows for the columns, of length n, that g lacks. A nil h
// stands for ones. It reports false, having added none, if ctx ends first.
func (g *gram) extend(ctx context.Context, n int, columns []column, h []float64) bool {
	m := len(columns)
	if m == g.size {
		return true
	}
	if m > g.stride {
		stride := (min(m+m/2, g.limit)+7)&^15 + 8 // an odd number of cache lines spreads rows over the cache
		data := make([]float64, stride*stride)
		for i := range g.size {
			copy(data[i*stride:], g.row(i))
		}
		g.stride, g.data = stride, data
	}
	if _, dense := stored(columns); g.source != nil {
		g.source(g)
	} else if dense {
		g.addDense(ctx, n, columns, h)
	} else {
		g.addSparse(ctx, n, columns, h)
	}
	if ctx.Err() != nil {
		return false
	}
	for lo := g.size; lo < m; lo += 8 {
		hi := min(lo+8, m)
		for j := range hi {
			for i := max(lo, j+1); i < hi; i++ {
				g.data[j*g.stride+i] = g.data[i*g.stride+j]
			}
		}
	}
	g.size = m
	return true
}

// addDense fills the new rows up to the diagonal. It takes the columns in bands
// that fit the cache.
func (g *gram) addDense(ctx context.Context, n int, columns []column, h []float64) {
	m := len(columns)
	for i := g.size; i < m; i++ {
		clear(g.data[i*g.stride:][:m])
	}
	if g.task == nil {
		g.task = g.addPanel
	}
	bands := (n + 511) / 512
	height := ((n+bands-1)/bands + 7) &^ 7
	g.left, g.right, g.h = resize(g.left, m), resize(g.right, m), nil
	if h != nil {
		g.scratch = resize(g.scratch, (m-g.size)*height)
	}
	for lo := 0; lo < n && ctx.Err() == nil; lo += height {
		hi := min(lo+height, n)
		for i, c := range columns {
			g.left[i], g.right[i] = c.value[lo:hi], c.value[lo:hi]
			if h != nil && i >= g.size {
				g.left[i], g.h = g.scratch[(i-g.size)*height:][:hi-lo], h[lo:hi]
			}
		}
		kernel.For((m-g.size+panel-1)/panel, g.task)
	}
}

// addPanel counts panels from the last, so that the longest tasks start first.
func (g *gram) addPanel(task int) {
	hi := len(g.right) - task*panel
	lo := max(g.size, hi-panel)
	for i := lo; i < hi && g.h != nil; i++ {
		floats.MulTo(g.left[i], g.right[i], g.h)
	}
	kernel.Cross(g.data[lo*g.stride:], g.stride, g.left[lo:hi], g.right[:hi])
}

func (g *gram) addSparse(ctx context.Context, n int, columns []column, h []float64) {
	g.scratch = resize(g.scratch, n)
	clear(g.scratch)
	for i := g.size; i < len(columns) && ctx.Err() == nil; i++ {
		c := columns[i]
		c.addTo(g.scratch, 1, h)
		for j, other := range columns[:i+1] {
			g.data[i*g.stride+j] = other.dot(g.scratch)
		}
		if c.index == nil {
			clear(g.scratch)
		}
		for _, row := range c.index {
			g.scratch[row] = 0
		}
	}
}

// renumber moves row and column i to place[i], or drops them if that is −1.
func (g *gram) renumber(place []int) {
	size := 0
	for i, to := range place[:g.size] {
		if to < 0 {
			continue
		}
		out := g.data[to*g.stride:]
		for j, v := range g.row(i) {
			if place[j] >= 0 {
				out[place[j]] = v
			}
		}
		size++
	}
	g.size = size
}
