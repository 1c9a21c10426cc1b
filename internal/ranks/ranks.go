// Package ranks runs a test on several ranks: goroutines that stand in for MPI,
// or real ones under mpirun.
package ranks

import (
	"slices"
	"sync"
	"testing"
)

// A Rank has the methods of mpi.Comm.
type Rank struct {
	t     testing.TB
	rank  int
	links [][]chan any // from, to
}

// Run calls f on n ranks and waits for them. If their collective calls do not
// match, which would hang a real job, the test fails.
func Run(t testing.TB, n int, f func(*Rank)) {
	links := make([][]chan any, n)
	for i := range links {
		for range n {
			links[i] = append(links[i], make(chan any, 2))
		}
	}
	var all sync.WaitGroup
	for i := range n {
		all.Go(func() {
			for _, link := range links[i] {
				defer close(link)
			}
			f(&Rank{t: t, rank: i, links: links})
		})
	}
	all.Wait()
}

func exchange[T any](r *Rank, mine []T) (all [][]T) {
	for _, link := range r.links[r.rank] {
		link <- slices.Clone(mine)
	}
	for from := range r.links {
		part, ok := (<-r.links[from][r.rank]).([]T)
		if !ok {
			r.t.Fatalf("rank %d waits for rank %d, which has left or made another call", r.rank, from)
		}
		all = append(all, part)
	}
	return all
}

// Rank returns the number of this rank.
func (r *Rank) Rank() int { return r.rank }

// Size returns the number of ranks.
func (r *Rank) Size() int { return len(r.links) }

// AllGather returns every rank's data.
func (r *Rank) AllGather(data []byte) ([][]byte, error) { return exchange(r, data), nil }

// AllReduce sums x over the ranks, in order.
func (r *Rank) AllReduce(x []float64) error {
	parts := exchange(r, x)
	clear(x)
	for from, part := range parts {
		if len(part) != len(x) {
			r.t.Fatalf("rank %d reduces %d numbers, and rank %d reduces %d", r.rank, len(x), from, len(part))
		}
		for j, v := range part {
			x[j] += v
		}
	}
	return nil
}
