// Package stochastic takes the steps of the stochastic proximal gradient methods,
// each at the cost of the rows that it draws.
package stochastic

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/linear"
	"github.com/optkit-go/lab/optkit/internal/operator"
)

// A Sampler holds a slope for each row of a loss, at first zero, and steps along
//
//	(n/b) Σ_batch aᵢ(ℓᵢ′(aᵢᵀx) − storedᵢ) + Σ_all aᵢ·storedᵢ.
type Sampler struct {
	loss *operator.Loss
	rows *linear.Rows
	h    *operator.Formulas
	rng  *rand.Rand

	stored, total []float64 // total is Σ aᵢ·storedᵢ; both leave out the loss's Weight
	batch         []int
	change        []float64 // ℓᵢ′ − storedᵢ, for the batch

	queue   [32]int // rows drawn ahead of need
	queued  int
	touched float64 // keeps the reads that fetch them from being compiled away

	// For sparse steps. Each row that holds column j takes a share n/nⱼ of that
	// entry of total and of h, where nⱼ rows hold it, so the step stays unbiased
	// (Pedregosa, Leblond and Lacoste-Julien 2017).
	share []float64
	hits  []int32 // the rows of the batch that hold each column
	idle  []int32 // the columns that no row holds
}

// New returns a Sampler for batches of the given size.
func New(loss *operator.Loss, h *operator.Formulas, batch int, seed uint64) *Sampler {
	rows, K := loss.Rows(), loss.Width
	s := &Sampler{
		loss: loss, rows: rows, h: h, rng: rand.New(rand.NewPCG(seed, 0)), batch: make([]int, batch),
		stored: make([]float64, rows.N*K), total: make([]float64, rows.Cols*K), change: make([]float64, batch*K),
	}
	if rows.Dense() || h.At == nil {
		return s
	}
	s.share, s.hits = make([]float64, rows.Cols), make([]int32, rows.Cols)
	for i := range rows.N {
		index, _ := rows.Row(i)
		for _, j := range index {
			s.share[j]++
		}
	}
	for j, count := range s.share {
		if s.share[j] = float64(rows.N) / max(count, 1); count == 0 {
			s.idle = append(s.idle, int32(j))
		}
	}
	return s
}

// Steepest returns n·maxᵢ Lᵢ, where Lᵢ is the curvature of the term of row i.
func (s *Sampler) Steepest() (L float64) {
	for i := range s.rows.N {
		_, value := s.rows.Row(i)
		L = max(L, s.loss.Bend(i)*floats.Dot(value, value))
	}
	return L * s.loss.Weight * float64(s.rows.N)
}

// Steps returns the number of batches in an epoch.
func (s *Sampler) Steps() int { return (s.rows.N + len(s.batch) - 1) / len(s.batch) }

// StoreAll stores the slope of every row at x.
func (s *Sampler) StoreAll(x []float64) {
	clear(s.total)
	for i := range s.rows.N {
		z := s.of(s.stored, i)
		s.rows.Times(z, i, x)
		s.loss.Slope(i, z)
		s.rows.AddOuter(s.total, 1, i, z)
	}
}

// Draw picks a batch, with replacement, and finds its slopes at x.
func (s *Sampler) Draw(x []float64) {
	for b := range s.batch {
		i, z := s.next(), s.of(s.change, b)
		s.batch[b] = i
		s.rows.Times(z, i, x)
		s.loss.Slope(i, z)
		for k, old := range s.of(s.stored, i) {
			z[k] -= old
		}
	}
}

// next returns a random row. It draws many at once and reads a little of each, so
// that their waits for memory overlap.
func (s *Sampler) next() int {
	if s.queued == 0 {
		s.queued = len(s.queue)
		sum := 0.0
		for q := range s.queue {
			i := s.rng.IntN(s.rows.N)
			index, _ := s.rows.Row(i)
			s.queue[q], sum = i, sum+s.stored[i*s.loss.Width]+float64(len(index))
		}
		for _, i := range s.queue {
			index, value := s.rows.Row(i)
			for k := 0; k < min(len(value), 128); k += 8 {
				sum += value[k] + float64(index[k])
			}
		}
		s.touched = sum
	}
	s.queued--
	return s.queue[s.queued]
}

// StoreBatch stores the slopes that Draw found.
func (s *Sampler) StoreBatch() {
	if len(s.batch) > 1 { // a row may have been drawn twice
		for b, i := range s.batch {
			floats.Add(s.of(s.change, b), s.of(s.stored, i))
		}
	}
	for b, i := range s.batch {
		z, stored := s.of(s.change, b), s.of(s.stored, i)
		for k := range z {
			if len(s.batch) > 1 {
				z[k] -= stored[k]
			}
			stored[k] += z[k]
		}
		s.rows.AddOuter(s.total, 1, i, z)
	}
}

// Move replaces x by prox_t(x − tv), for the direction v of the batch drawn.
func (s *Sampler) Move(x []float64, t float64) {
	weight, size := s.loss.Weight, float64(len(s.batch))
	if s.share != nil && s.h.Net != nil && len(s.change) == 1 {
		s.moveOne(x, t)
		return
	}
	for b, i := range s.batch {
		s.rows.AddOuter(x, -t*weight*float64(s.rows.N)/size, i, s.of(s.change, b))
	}
	if s.share == nil {
		kernel.Axpy(-t*weight, s.total, x)
		s.prox(x, t)
		return
	}
	for _, i := range s.batch {
		index, _ := s.rows.Row(i)
		for _, j := range index {
			s.hits[j]++
		}
	}
	t /= size
	for _, i := range s.batch {
		index, _ := s.rows.Row(i)
		for _, j := range index {
			if hits := s.hits[j]; hits > 0 {
				s.hits[j] = 0
				s.settle(x, int(j), t*float64(hits)*s.share[j])
			}
		}
	}
}

// moveOne is Move for one sparse row and an elastic net, in one loop.
func (s *Sampler) moveOne(x []float64, t float64) {
	index, value := s.rows.Row(s.batch[0])
	share, total, value := s.share[:len(x)], s.total[:len(x)], value[:len(index)]
	weight, l1, l2 := s.loss.Weight, s.h.Net.L1, s.h.Net.L2
	along := t * weight * float64(s.rows.N) * s.change[0]
	for k, j := range index {
		step := t * share[j]
		v := x[j] - along*value[k] - step*weight*total[j]
		if l1 > 0 {
			v -= kernel.Clip(v, step*l1)
		}
		x[j] = v / (1 + step*l2)
	}
}

// prox replaces x by the prox of h.
func (s *Sampler) prox(x []float64, t float64) {
	net := s.h.Net
	if net == nil {
		s.h.Prox(x, x, t)
		return
	}
	if cut := t * net.L1; cut > 0 {
		kernel.Soft(cut, x)
	}
	if net.L2 > 0 {
		floats.Scale(1/(1+t*net.L2), x)
	}
}

// Finish ends an epoch: it gives the columns that sparse steps never reach one step as long as all of them.
func (s *Sampler) Finish(x []float64, t float64) {
	for _, j := range s.idle {
		s.settle(x, int(j), t*float64(s.Steps()))
	}
}

// settle takes the step along total, and the prox, in the entries of column j.
func (s *Sampler) settle(x []float64, j int, t float64) {
	for e := j * s.loss.Width; e < (j+1)*s.loss.Width; e++ {
		x[e] = s.h.At(e, x[e]-t*s.loss.Weight*s.total[e], t)
	}
}

func (s *Sampler) of(slopes []float64, i int) []float64 {
	return slopes[i*s.loss.Width:][:s.loss.Width]
}
