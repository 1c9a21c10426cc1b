package regress

import (
	"context"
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

// grow adds a row and returns it. The caller fills it with the new row of A, and
// calls eliminate once it has added all that it has.
func (c *cholesky) grow() []float64 {
	if c.size++; c.size > c.Rows() {
		c.Reserve(room(c.size, c.limit))
	}
	return c.Row(c.size - 1)
}

// eliminate turns the rows from first on into those of L. square is given a
// diagonal entry of A and its pivot, and returns the square of that entry of L.
// If ctx ends first, eliminate empties c and reports false.
func (c *cholesky) eliminate(ctx context.Context, first int, square func(diagonal, pivot float64) float64) bool {
	const height = 16 // rows that share one reading of those above
	for lo := first; lo < c.size; lo += height {
		if ctx.Err() != nil {
			c.clear()
			return false
		}
		hi, done := min(lo+height, c.size), 0
		if hi-lo > 2 {
			done = c.Substitute(lo, hi)
		}
		for i := lo; i < hi; i++ {
			row := c.Row(i)
			c.Forward(row[:i], done)
			row[i] = math.Sqrt(square(row[i], row[i]-kernel.Dot(row[:i], row)))
		}
	}
	return true
}

// solve replaces x by A⁻¹x.
func (c *cholesky) solve(x []float64) {
	c.Forward(x, 0)
	c.Backward(x)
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
