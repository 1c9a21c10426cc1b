//go:build mpi

package mpi_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/optkit-go/lab/internal/ranks"
	"github.com/optkit-go/lab/optkit"
	"github.com/optkit-go/lab/optkit/mpi"
)

func TestMain(m *testing.M) {
	role := roles[os.Getenv(ranks.RoleVariable)]
	if role == nil {
		os.Exit(m.Run())
	}
	var kept *mpi.Comm
	if err := mpi.Run(func(world *mpi.Comm) error { kept = world; return role(world) }); err != nil {
		log.Fatal(err)
	}
	if kept.AllReduce([]float64{1}) == nil || mpi.Run(role) == nil {
		log.Fatal("MPI was usable after Run")
	}
	fmt.Println("finished")
}

var roles = map[string]func(*mpi.Comm) error{
	"collectives": collectives,
	"median":      median,
	"error": func(world *mpi.Comm) error {
		if world.Rank() == 1 {
			return errors.New("rank 1 gives up")
		}
		return world.AllReduce([]float64{1})
	},
	// Go must still get its own signals after MPI has installed handlers.
	"panic": func(world *mpi.Comm) error {
		if world.Rank() == 1 {
			var missing *mpi.Comm
			fmt.Println(missing.Size())
		}
		return world.AllReduce([]float64{1})
	},
}

// collectives calls MPI from many threads, with the collector running.
func collectives(world *mpi.Comm) error {
	n := float64(world.Size())
	errs := make([]error, 8)
	var all sync.WaitGroup
	for i := range errs {
		all.Go(func() {
			runtime.LockOSThread()
			for range 10 {
				x := make([]float64, 5000)
				x[0], x[4999] = 1, float64(world.Rank())
				runtime.GC()
				if err := world.AllReduce(x); err != nil || x[0] != n || x[4999] != n*(n-1)/2 {
					errs[i] = fmt.Errorf("sums %v and %v, error %v", x[0], x[4999], err)
				}
			}
		})
	}
	all.Wait()
	gift := func(rank int) []byte { return bytes.Repeat([]byte{byte(rank)}, 1000*rank) }
	parts, err := world.AllGather(gift(world.Rank()))
	for rank := range world.Size() {
		if err != nil || !bytes.Equal(parts[rank], gift(rank)) {
			return fmt.Errorf("gathered the wrong data from rank %d, error %v", rank, err)
		}
	}
	return errors.Join(append(errs, world.AllReduce(nil))...)
}

// median runs a user's own blocks, |x − a| for a = 0, 1, 4, …, 36, and then a
// stream that only the last rank breaks out of.
func median(world *mpi.Comm) error {
	var blocks []optkit.Proximal
	for i := world.Rank(); i < 7; i += world.Size() {
		blocks = append(blocks, optkit.Translate(optkit.L1(1), []float64{float64(i * i)}))
	}
	res, err := optkit.Consensus(blocks, nil, []float64{0}, optkit.Peers(world))
	if err != nil || !res.Converged() || math.Abs(res.X[0]-9) > 1e-6 {
		return fmt.Errorf("got %v, %v; want 9", res, err)
	}
	last := 0
	for s := range optkit.Must(optkit.ConsensusSteps(blocks, nil, []float64{0}, optkit.Peers(world))) {
		if last = s.K; s.K == 3 && world.Rank() == world.Size()-1 {
			break
		}
	}
	if last != 3 {
		return fmt.Errorf("the stream ended at step %d, want 3", last)
	}
	return nil
}

func TestRealRanks(t *testing.T) {
	for _, c := range []struct {
		role string
		n    int
	}{{"collectives", 3}, {"median", 1}, {"median", 4}} {
		if out, code := ranks.Mpirun(t, c.n, c.role); code != 0 || strings.Count(out, "finished") != c.n {
			t.Errorf("%s on %d ranks: exit code %d\n%s", c.role, c.n, code, out)
		}
	}
}

func TestOneRankFailingEndsTheJob(t *testing.T) {
	for role, want := range map[string]string{"error": "rank 1 gives up", "panic": "nil pointer dereference"} {
		if out, code := ranks.Mpirun(t, 2, role); code == 0 || !strings.Contains(out, want) {
			t.Errorf("%s: exit code %d, and want %q in\n%s", role, code, want, out)
		}
	}
}
