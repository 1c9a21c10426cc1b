package regress

import (
	"math"

	"github.com/optkit-go/lab/internal/pages"
)

// A Fit keeps three things that are larger than a vector: copies of the m columns
// in its working set, half their Gram matrix, and a Cholesky factor. These take
// nm + m² numbers. Where that would be more than the budget, it lets go of the
// columns or, if the Gram matrix is itself too large, of the other two.

// budget returns the numbers that a Fit may keep for an n×p X: as many as X has,
// or 8 MB of them if that is more.
func budget(n, p int) float64 { return max(float64(n)*float64(p), 1<<20) }

// gramLimit returns the most columns whose Gram matrix is kept. It allows one more
// than the budget does, for the column of ones.
func gramLimit(n, p int) int { return min(p, 4096, int(math.Sqrt(budget(n, p)))) + 1 }

// room returns the size to reserve when m is needed and limit cannot be passed,
// so that a growing set seldom allocates.
func room(m, limit int) int { return max(m, min(m+m/4, limit)) }

// store provides for the columns of the working set from place first on, which
// are new.
func (f *Fit) store(first int) {
	s := &f.set
	switch release := f.stream != nil || f.mustRelease(); {
	case release && !s.released:
		f.release()
	case !release && s.released:
		s.released, first = false, s.firstFeature()
		f.free.reset()
	}
	if len(s.columns) > f.model.gram.limit {
		f.model.dropGram()
	}
	if s.released {
		return
	}
	if s.reader.layout.dense() {
		s.provide(first, f.p)
	}
	f.X.gather(s.columns[first:], f.center, f.scale)
}

// mustRelease reports whether the working set should do without its columns.
func (f *Fit) mustRelease() bool {
	s, limit := &f.set, f.model.gram.limit
	if !s.reader.layout.dense() || len(s.columns) > limit {
		return false
	}
	all, m := budget(f.n, f.p), float64(room(len(s.columns), f.p))
	copies := float64(f.n) * max(m, float64(s.provided))
	if f.Logistic || f.RowWeights != nil {
		copies += denseHeight * m // see gram.addDense
	} else if copies > all/8 {
		// Least squares loses little by it, so it does not first fill the budget
		// with columns that would only wait for the garbage collector.
		m = max(m, float64(min(f.n, limit)))
	}
	m = max(m, float64(f.model.gram.Rows()))
	return s.released || copies+m*m > all
}

// release drops the copies of columns.
func (f *Fit) release() {
	s := &f.set
	for i := s.firstFeature(); i < cap(s.columns); i++ {
		s.columns[:i+1][i].value = nil
	}
	s.released, s.spare, s.provided, s.operands = true, nil, 0, nil
	g := &f.model.gram
	g.left, g.right, g.scratch = nil, nil, nil
	f.free.discard()
}

// provide gives storage to the columns from place first on, out of a stock that
// never exceeds limit columns.
func (s *working) provide(first, limit int) {
	if need := len(s.columns) - s.firstFeature(); need > s.provided {
		more := room(need, limit) - s.provided
		s.provided += more
		s.spare = append(make([][]float64, more, s.provided), s.spare...)
		allocate(s.spare[:more], s.n)
	}
	for i := first; i < len(s.columns); i++ {
		last := len(s.spare) - 1
		s.columns[i].value, s.spare = s.spare[last], s.spare[:last]
	}
}

// allocate makes vectors of length n, which lie in memory from last to first.
func allocate(dst [][]float64, n int) {
	stride := (n + 7) &^ 7 // whole cache lines
	slab := pages.Make(len(dst) * stride)
	for k := range dst {
		dst[len(dst)-1-k] = slab[k*stride:][:n]
	}
}
