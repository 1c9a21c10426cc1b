package spectral

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
)

// A divider solves symmetric tridiagonal eigenproblems by Cuppen's divide and
// conquer. The subproblem on rows lo to hi owns that range of every array and
// that diagonal block of every matrix, so two halves can run at once.
type divider struct {
	n       int
	d, e    []float64 // the diagonal, then the eigenvalues in no order; the off-diagonal
	q       []float64 // row i is the eigenvector of d[i]
	old     []float64 // the rows of q before a merge, in the order of the product
	mix     []float64 // the eigenvectors of a merge's rank-one update
	scalars [5][]float64
	indices [5][]int

	values []float64 // all eigenvalues, descending
	last   merge     // the final merge, which is threaded
	stage  int
	task   func(int)
}

// The columns in which a row of a merge is not zero.
const (
	firstHalf = iota
	bothHalves
	secondHalf
)

// A merge joins two solved halves, whose sum differs from the whole by ρzzᵀ.
type merge struct {
	secular
	lo, mid, hi int
	rows        []int // the rows that enter the secular equation, then the deflated ones
	place       []int // where each of the former lies in old
	wanted      []int // the roots whose vectors are formed
	before      int   // how many of them are zero in the second half
	after       int   // and in the first
}

const (
	threadedOrder = 128 // the least order that is worth threads
	rootsPerTask  = 32
)

// The stages of a solve that can be threaded.
const (
	halvesStage = iota
	rootsStage
	refitStage
	vectorsStage
)

// solve finds all eigenvalues of the matrix with diagonal d and off-diagonal e,
// and returns them in descending order. Call vectors next.
func (t *divider) solve(d, e []float64) []float64 {
	n := len(d)
	t.n = n
	t.d, t.e, t.values = Resize(t.d, n), Resize(t.e, n-1), Resize(t.values, n)
	t.q, t.old, t.mix = Resize(t.q, n*n), Resize(t.old, n*n), Resize(t.mix, n*n)
	for i := range t.scalars {
		t.scalars[i], t.indices[i] = Resize(t.scalars[i], n), Resize(t.indices[i], n)
	}
	if n == 1 {
		t.values[0] = d[0]
		return t.values
	}
	unit := Unit(max(kernel.Largest(d), kernel.Largest(e[:n-1])))
	floats.ScaleTo(t.d, 1/unit, d)
	floats.ScaleTo(t.e, 1/unit, e[:n-1])

	m := &t.last
	*m = t.tear(0, n)
	t.run(halvesStage, 2)
	t.deflate(m)
	t.run(rootsStage, (len(m.d)+rootsPerTask-1)/rootsPerTask)
	t.collect(m)
	order := t.indices[0]
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(t.d[b], t.d[a]) })
	for i, at := range order {
		t.values[i] = unit * t.d[at]
	}
	return t.values
}

// vectors writes the eigenvectors of the count largest eigenvalues to dst.
func (t *divider) vectors(dst []float64, count int) {
	n, m := t.n, &t.last
	if count == 0 {
		return
	}
	if n == 1 {
		dst[0] = 1
		return
	}
	order := t.indices[0][:count]
	m.wanted = m.wanted[:0]
	for _, at := range order {
		if at < len(m.d) {
			m.wanted = append(m.wanted, at)
		}
	}
	t.run(refitStage, (len(m.d)+rootsPerTask-1)/rootsPerTask)
	t.run(vectorsStage, (len(m.wanted)+rootsPerTask-1)/rootsPerTask)
	t.multiply(m)
	formed := 0
	for i, at := range order {
		from := t.old[at*n:]
		if at < len(m.d) {
			from = t.q[formed*n:]
			formed++
		}
		copy(dst[i*n:][:n], from)
	}
}

// run does the tasks of one stage of the final merge.
func (t *divider) run(stage, tasks int) {
	t.stage = stage
	if t.n < threadedOrder {
		for i := range tasks {
			t.do(i)
		}
		return
	}
	if t.task == nil {
		t.task = t.do
	}
	kernel.For(tasks, t.task)
}

func (t *divider) do(task int) {
	m := &t.last
	from, to := task*rootsPerTask, (task+1)*rootsPerTask
	switch t.stage {
	case halvesStage:
		ends := [3]int{m.lo, m.mid, m.hi}
		t.conquer(ends[task], ends[task+1])
	case rootsStage:
		for j := from; j < min(to, len(m.d)); j++ {
			m.solve(j)
		}
	case refitStage:
		for i := from; i < min(to, len(m.d)); i++ {
			m.refit(i)
		}
	case vectorsStage:
		for i := from; i < min(to, len(m.wanted)); i++ {
			m.vector(t.row(t.mix, m, i)[:len(m.d)], m.place, m.wanted[i])
		}
	}
}

// conquer solves the subproblem on rows lo to hi in full.
func (t *divider) conquer(lo, hi int) {
	if hi-lo == 1 {
		t.q[lo*t.n+lo] = 1
		return
	}
	m := t.tear(lo, hi)
	t.conquer(lo, m.mid)
	t.conquer(m.mid, hi)
	t.deflate(&m)
	for j := range m.d {
		m.solve(j)
	}
	t.collect(&m)
	for i := range m.d {
		m.refit(i)
	}
	for j := range m.d {
		m.wanted = append(m.wanted, j)
		m.vector(t.row(t.mix, &m, j)[:len(m.d)], m.place, j)
	}
	t.multiply(&m)
	for i := len(m.d); i < hi-lo; i++ {
		copy(t.row(t.q, &m, i), t.row(t.old, &m, i))
	}
}

// row returns row i of m's block of a.
func (t *divider) row(a []float64, m *merge, i int) []float64 {
	return a[(m.lo+i)*t.n:][m.lo:m.hi]
}

// tear splits rows lo to hi into two tridiagonal matrices and a rank-one term.
func (t *divider) tear(lo, hi int) merge {
	mid := (lo + hi) / 2
	link := math.Abs(t.e[mid-1])
	t.d[mid-1] -= link
	t.d[mid] -= link
	return merge{secular: secular{rho: 2 * link}, lo: lo, mid: mid, hi: hi, wanted: t.indices[4][lo:lo:hi]}
}

// collect stores the eigenvalues of m: its roots, then the deflated ones.
func (t *divider) collect(m *merge) {
	d, spare := t.d[m.lo:m.hi], t.scalars[0][m.lo:m.hi]
	copy(spare, d)
	for i, row := range m.rows {
		if i < len(m.d) {
			d[i] = m.pole[i] + m.offset[i]
		} else {
			d[i] = spare[row]
		}
	}
}

// multiply forms the wanted eigenvectors in q, skipping the zero blocks of old.
func (t *divider) multiply(m *merge) {
	if len(m.wanted) == 0 {
		return
	}
	n, corner, half := t.n, m.lo*t.n+m.lo, m.mid-m.lo
	t.product(len(m.wanted), half, len(m.d)-m.after, t.mix[corner:], t.old[corner:], t.q[corner:])
	skip := min(m.before, m.hi-m.lo-1)
	t.product(len(m.wanted), m.hi-m.mid, len(m.d)-m.before, t.mix[corner+skip:], t.old[corner+skip*n+half:], t.q[corner+half:])
}

// product sets the rows×cols block c to a·b.
func (t *divider) product(rows, cols, inner int, a, b, c []float64) {
	n := t.n
	if rows*cols*inner > 256 {
		kernel.Gemm(blas.NoTrans, blas.NoTrans, rows, cols, inner, 1, a, n, b, n, 0, c, n)
		return
	}
	for i := range rows {
		for j := range cols {
			sum := 0.0
			for l, v := range a[i*n:][:inner] {
				sum += v * b[l*n+j]
			}
			c[i*n+j] = sum
		}
	}
}
