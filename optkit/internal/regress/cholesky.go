package regress

import (
	"math"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A cholesky is a lower triangular L with A = LLᵀ. A can gain or lose a row and
// column in O(size²).
type cholesky struct {
	kernel.Triangle
	size     int
	limit    int // of size
	cos, sin []float64
}

func (c *cholesky) clear() { c.size = 0 }

// grow adds a row and returns it. The caller fills it with the new row of A,
// calls eliminate, and then sets its last entry to the root of the pivot.
func (c *cholesky) grow() []float64 {
	if c.size++; c.size > c.Rows() {
		c.Reserve(room(c.size, c.limit))
	}
	return c.Row(c.size - 1)
}

// eliminate turns the last row from one of A into one of L, but for its last
// entry, and returns the pivot.
func (c *cholesky) eliminate() float64 {
	last := c.size - 1
	row := c.Row(last)
	c.forward(row[:last])
	return row[last] - kernel.Dot(row[:last], row)
}

func (c *cholesky) forward(x []float64) {
	for i := range x {
		row := c.Row(i)
		x[i] = (x[i] - kernel.Dot(row[:i], x)) / row[i]
	}
}

// solve replaces x by A⁻¹x.
func (c *cholesky) solve(x []float64) {
	c.forward(x)
	for i := len(x) - 1; i >= 0; i-- {
		row := c.Row(i)
		x[i] /= row[i]
		kernel.Axpy(-x[i], row[:i], x)
	}
}

// remove deletes row and column k of A. Each later row of L moves up with one
// entry too many, which plane rotations fold in.
func (c *cholesky) remove(k int) {
	c.cos, c.sin = resize(c.cos, c.size), resize(c.sin, c.size)
	for i := k + 1; i < c.size; i++ {
		from, to := c.Row(i), c.Row(i-1)
		copy(to, from[:k])
		carry := from[k]
		cos, sin, in, out := c.cos[k:i-1], c.sin[k:i-1], from[k+1:i], to[k:i-1]
		for j, v := range in {
			out[j], carry = cos[j]*carry+sin[j]*v, cos[j]*v-sin[j]*carry
		}
		length := math.Hypot(carry, from[i])
		c.cos[i-1], c.sin[i-1], to[i-1] = carry/length, from[i]/length, length
	}
	c.size--
}
