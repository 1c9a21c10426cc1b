package regress

import (
	"context"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"gonum.org/v1/gonum/floats"
)

// A gram is the lower half of the matrix UᵀHU, for the first size columns of a
// list that grows.
type gram struct {
	kernel.Triangle
	size   int
	limit  int                      // of size
	source func(g *gram, first int) // if not nil, it stands in for reader.addGram

	// The arguments of the task under way: a band of rows of each column.
	left, right [][]float64
	h           []float64
	scratch     []float64
	task        func(int)
}

const (
	panel       = 16  // the rows of the Gram matrix that one task computes
	denseHeight = 512 // the most rows of the columns that it sums over
)

// at returns entry (i, j) of either half.
func (g *gram) at(i, j int) float64 { return g.Row(max(i, j))[min(i, j)] }

// subtract takes Gx from dst, for the part of G from row and column lo to hi.
func (g *gram) subtract(dst, x []float64, lo, hi int) {
	for i := lo; i < hi; i++ {
		row := g.Row(i)[lo:]
		dst[i] -= kernel.Dot(row[:i-lo], x[lo:])
		if x[i] != 0 {
			kernel.Axpy(-x[i], row, dst[lo:])
		}
	}
}

// extend adds the rows that g lacks for some columns of s. A nil h stands for
// ones. It reports false, having added none, if ctx ends first.
func (g *gram) extend(ctx context.Context, s *working, columns []column, h []float64) bool {
	m := len(columns)
	if m == g.size {
		return true
	}
	if m > g.Rows() {
		g.Reserve(room(m, g.limit))
	}
	if s.released {
		g.size -= g.size % kernel.StripHeight
	}
	g.Clear(g.size, m)
	switch _, dense := stored(columns); {
	case g.source != nil:
		g.source(g, g.size)
	case s.released:
		s.reader.addGram(ctx, g, g.size, columns, h)
	case dense:
		g.addDense(ctx, s.n, columns, h)
	default:
		g.addSparse(ctx, s.n, columns, h)
	}
	if ctx.Err() != nil {
		return false
	}
	g.size = m
	return true
}

// addDense takes the columns in bands that fit the cache.
func (g *gram) addDense(ctx context.Context, n int, columns []column, h []float64) {
	m := len(columns)
	if g.task == nil {
		g.task = g.addPanel
	}
	bands := (n + denseHeight - 1) / denseHeight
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
	g.Cross(lo, hi, g.left, g.right)
}

func (g *gram) addSparse(ctx context.Context, n int, columns []column, h []float64) {
	g.scratch = resize(g.scratch, n)
	clear(g.scratch)
	for i := g.size; i < len(columns) && ctx.Err() == nil; i++ {
		c, row := columns[i], g.Row(i)
		c.addTo(g.scratch, 1, h)
		for j := range row {
			row[j] = columns[j].dot(g.scratch)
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
		out := g.Row(to)
		for j, v := range g.Row(i) {
			if place[j] >= 0 {
				out[place[j]] = v
			}
		}
		size++
	}
	g.size = size
}
