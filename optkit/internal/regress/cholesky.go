package regress

import (
	"math"
	"slices"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A cholesky is a lower triangular L, packed by rows, with A = LLᵀ. A can gain
// or lose a row and column in O(size²).
type cholesky struct {
	size     int
	data     []float64
	cos, sin []float64
}

func (c *cholesky) clear() { c.size, c.data = 0, c.data[:0] }

func (c *cholesky) row(i int) []float64 { return c.data[i*(i+1)/2:][:i+1] }

// grow adds a row and returns it. The caller fills it with the new row of A,
// calls eliminate, and then sets its last entry to the root of the pivot.
func (c *cholesky) grow() []float64 {
	c.size++
	if cap(c.data)-len(c.data) < c.size {
		c.data = slices.Grow(c.data, max(len(c.data), 64))
	}
	c.data = c.data[:len(c.data)+c.size]
	return c.row(c.size - 1)
}

// eliminate turns the last row from one of A into one of L, but for its last
// entry, and returns the pivot.
func (c *cholesky) eliminate() float64 {
	last := c.size - 1
	row := c.row(last)
	c.forward(row[:last])
	return row[last] - kernel.Dot(row[:last], row)
}

func (c *cholesky) forward(x []float64) {
	for i := range x {
		row := c.row(i)
		x[i] = (x[i] - kernel.Dot(row[:i], x)) / row[i]
	}
}

// solve replaces x by A⁻¹x.
func (c *cholesky) solve(x []float64) {
	c.forward(x)
	for i := len(x) - 1; i >= 0; i-- {
		row := c.row(i)
		x[i] /= row[i]
		kernel.Axpy(-x[i], row[:i], x)
	}
}

// remove deletes row and column k of A. Each later row of L moves up with one
// entry too many, which plane rotations fold in.
func (c *cholesky) remove(k int) {
	c.cos, c.sin = resize(c.cos, c.size), resize(c.sin, c.size)
	for i := k + 1; i < c.size; i++ {
		from, to := c.row(i), c.row(i-1)
		copy(to, from[:k])
		carry := from[k]
		cos, sin, in, out := c.cos[k:i-1], c.sin[k:i-1], from[k+1:i], to[k:i-1]
		for j, v := range in {
			out[j], carry = cos[j]*carry+sin[j]*v, cos[j]*v-sin[j]*carry
		}
		length := math.Hypot(carry, from[i])
		c.cos[i-1], c.sin[i-1], to[i-1] = carry/length, from[i]/length, length
	}
	c.data = c.data[:len(c.data)-c.size]
	c.size--
}
