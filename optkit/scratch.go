package optkit

import (
	"math"
	"sync"
)

// A scratch is a vector on loan. Operators borrow their working memory, so
// that they are safe for concurrent use and yet allocate nothing once warm.
type scratch struct{ x []float64 }

var scratchPool = sync.Pool{New: func() any { return new(scratch) }}

// borrow lends a vector of length n, with arbitrary contents.
func borrow(n int) *scratch {
	s := scratchPool.Get().(*scratch)
	if cap(s.x) < n {
		s.x = make([]float64, n)
	}
	s.x = s.x[:n]
	return s
}

// borrowCopy lends a copy of x.
func borrowCopy(x []float64) *scratch {
	s := borrow(len(x))
	copy(s.x, x)
	return s
}

func (s *scratch) release() { scratchPool.Put(s) }

// borrowAbs lends the magnitudes of x.
func borrowAbs(x []float64) *scratch {
	s := borrow(len(x))
	for i, xi := range x {
		s.x[i] = math.Abs(xi)
	}
	return s
}
