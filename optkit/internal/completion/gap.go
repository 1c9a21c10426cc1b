package completion

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// A certificate holds the memory for measuring ‖R‖₂. Here R has the shorter side
// as its rows, and the matrix studied is RRᵀ.
type certificate struct {
	work    spectral.Workspace
	lanczos spectral.Lanczos
	gram    []float64
	block   []float64
	leading []float64 // the direction in which R is longest, or longest outside U
	long    []float64
	along   []float64
	next    []int

	side     *side // the arguments of the threaded tasks
	from, to []float64
	product  func(int)
}

const (
	exactWork     = 1 << 31 // the most multiplications spent on forming RRᵀ
	blockColumns  = 256
	lanczosBudget = 400
)

// gap returns the duality gap at the dual point R·min(1, λ/norm).
func (s *Solver) gap(norm float64) float64 {
	scale := 1.0
	if norm > s.lambda {
		scale = s.lambda / norm
	}
	p := &s.pass
	return max(0, (1-scale)*(1-scale)*p.squares/2+s.lambda*floats.Sum(s.sigma)-scale*kernel.Dot(p.x, p.g))
}

// visibleNorm returns ‖RV‖₂, which is at most ‖R‖₂.
func (s *Solver) visibleNorm() float64 {
	return s.certificate.work.Norm(s.pass.g, s.sides[0].n, s.pass.width)
}

// GapEstimate returns what Gap would if R were longest within the basis. It is
// cheap, and proves nothing.
func (s *Solver) GapEstimate() float64 { return s.gap(s.visibleNorm()) }

// Gap returns the duality gap at the dual point R·min(1, λ/‖R‖₂). For a large
// matrix it uses an upper bound on ‖R‖₂, a looser one if ctx has ended.
func (s *Solver) Gap(ctx context.Context) float64 {
	a, b, c := &s.sides[0], &s.sides[1], &s.certificate
	s.storeResidual()
	c.leading = spectral.Resize(c.leading, a.n)
	if float64(a.n)*float64(a.n)*float64(b.n) <= exactWork {
		return s.gap(math.Sqrt(s.exactSquare()))
	}
	return s.gap(math.Sqrt(min(s.boundSquare(ctx), s.pass.squares)))
}

// Widen, after Gap, has the next sweep take in the direction that Gap found.
func (s *Solver) Widen() { s.missed = append(s.missed[:0], s.certificate.leading...) }

// storeResidual computes R in the order of each side.
func (s *Solver) storeResidual() {
	a, b, p, c := &s.sides[0], &s.sides[1], &s.pass, &s.certificate
	a.residual, b.residual = spectral.Resize(a.residual, len(a.y)), spectral.Resize(b.residual, len(a.y))
	c.next = append(c.next[:0], b.start...)
	for i := range a.n {
		x := p.x[i*p.width:][:p.rank]
		for e := a.start[i]; e < a.start[i+1]; e++ {
			j := int(a.index[e])
			r := a.y[e] - kernel.Dot(x, p.f[j*p.width:])
			a.residual[e], b.residual[c.next[j]] = r, r
			c.next[j]++
		}
	}
}

// exactSquare returns ‖R‖₂² from RRᵀ, which it sums over dense blocks of columns.
func (s *Solver) exactSquare() float64 {
	n, b, c := s.sides[0].n, &s.sides[1], &s.certificate
	c.gram = spectral.Resize(c.gram, n*n)
	clear(c.gram)
	for first := 0; first < b.n; first += blockColumns {
		count := min(blockColumns, b.n-first)
		c.block = spectral.Resize(c.block, count*n)
		clear(c.block)
		for j := range count {
			for e := b.start[first+j]; e < b.start[first+j+1]; e++ {
				c.block[j*n+int(b.index[e])] = b.residual[e]
			}
		}
		kernel.Syrk(blas.Upper, blas.Trans, n, count, 1, c.block, n, 1, c.gram, n)
	}
	values, vectors := c.work.Top(c.gram, n, 1)
	copy(c.leading, vectors)
	return max(values[0], 0)
}

// boundSquare returns an upper bound on ‖R‖₂².
//
// Near the optimum R has as many singular values at λ as B has rank, which
// Lanczos iteration could not tell apart. So RRᵀ is split into blocks inside and
// outside the span of U. The first is small, and is formed; Lanczos bounds the
// second; and the norm of the whole is at most that of the 2×2 matrix of the
// blocks' norms, which is tight because the coupling vanishes at the optimum.
func (s *Solver) boundSquare(ctx context.Context) float64 {
	a, c, r := &s.sides[0], &s.certificate, len(s.sigma)
	c.gram, c.along = spectral.Resize(c.gram, r*r), spectral.Resize(c.along, r)
	project := func(y, along []float64) {
		if r > 0 {
			kernel.Gemv(blas.NoTrans, r, a.n, 1, a.basis, a.n, y, 0, along)
			kernel.Gemv(blas.Trans, r, a.n, -1, a.basis, a.n, along, 1, y)
		}
	}
	inside, coupling := 0.0, 0.0
	if r > 0 {
		c.block = spectral.Resize(c.block, r*a.n)
		for k := range r {
			if ctx.Err() != nil {
				return math.Inf(1)
			}
			y := c.block[k*a.n:][:a.n]
			s.applyGram(y, a.basis[k*a.n:][:a.n])
			project(y, c.gram[k*r:][:r])
		}
		inside = c.work.Eigenvalues(c.gram, r)[0]
		coupling = c.work.Norm(c.block, r, a.n)
	}

	var outside float64
	level := max(inside, s.lambda*s.lambda)
	c.lanczos.Start(a.n, nil)
	for step, last := 1, min(lanczosBudget, a.n); ; step++ {
		x, y := c.lanczos.Next()
		copy(c.leading, x)
		project(c.leading, c.along)
		s.applyGram(y, c.leading)
		project(y, c.along)
		c.lanczos.Advance()
		if stop := step == last || ctx.Err() != nil; stop || step%4 == 0 {
			lower, upper := c.lanczos.Bracket()
			if outside = upper; stop || upper-lower <= max(0.8*(level-lower), 0.01*(lower-level), 1e-13*lower) {
				break
			}
		}
	}
	c.lanczos.Leading(c.leading)
	return (inside+outside)/2 + math.Hypot((inside-outside)/2, coupling)
}

// applyGram sets y = RRᵀx.
func (s *Solver) applyGram(y, x []float64) {
	c := &s.certificate
	if c.product == nil {
		c.product = c.multiply
	}
	c.long = spectral.Resize(c.long, s.sides[1].n)
	c.side, c.from, c.to = &s.sides[1], x, c.long
	kernel.For(len(c.side.tasks)-1, c.product)
	c.side, c.from, c.to = &s.sides[0], c.long, y
	kernel.For(len(c.side.tasks)-1, c.product)
}

// multiply sets each of a task's lines of to, to that line of R times from.
func (c *certificate) multiply(task int) {
	d, from := c.side, c.from
	for i := d.tasks[task]; i < d.tasks[task+1]; i++ {
		index, _ := d.line(i)
		residual, sum := d.residual[d.start[i]:][:len(index)], 0.0
		for e, j := range index {
			sum += residual[e] * from[j]
		}
		c.to[i] = sum
	}
}
