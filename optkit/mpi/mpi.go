//go:build mpi

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>

// The handles are macros, which cgo cannot name.

static int start(int *threads, int *rank, int *size) {
	int code = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, threads);
	if (code == MPI_SUCCESS) code = MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
	if (code == MPI_SUCCESS) code = MPI_Comm_rank(MPI_COMM_WORLD, rank);
	if (code == MPI_SUCCESS) code = MPI_Comm_size(MPI_COMM_WORLD, size);
	return code;
}

static int all_reduce(double *x, int n) {
	return MPI_Allreduce(MPI_IN_PLACE, x, n, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static int all_gather(void *all, int *counts, int *offsets) {
	return MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, all, counts, offsets, MPI_BYTE, MPI_COMM_WORLD);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"
)

var started atomic.Bool

// A Comm is this process's link to all the ranks of the job. It is an
// optkit.AllReducer.
//
// Any goroutine may use it, one call at a time. AllReduce and AllGather are
// collective: every rank must make the same calls in the same order.
type Comm struct {
	rank, size int

	// Go moves goroutines between threads, which MPI_THREAD_SERIALIZED allows so
	// long as no two calls overlap.
	mu   sync.Mutex
	open bool
}

// Run starts MPI, calls f, and shuts MPI down when every rank has finished. MPI
// allows that once in a process. Outside mpirun, the job has one rank.
//
// If f returns an error, other ranks may be waiting for this one, so Run returns
// at once with MPI still up. Exit then, and mpirun ends the other ranks. A panic
// does the same.
func Run(f func(world *Comm) error) error {
	if f == nil {
		return errors.New("mpi.Run: the function is nil")
	}
	if started.Swap(true) {
		return errors.New("mpi.Run: MPI can be started only once in a process")
	}
	// MPI must be shut down by the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var threads, rank, size C.int
	if err := explain("Run", C.start(&threads, &rank, &size)); err != nil {
		return err
	}
	if threads < C.MPI_THREAD_SERIALIZED {
		return errors.New("mpi.Run: this MPI library lacks MPI_THREAD_SERIALIZED, which Go's scheduler needs")
	}
	world := &Comm{rank: int(rank), size: int(size), open: true}
	if err := f(world); err != nil {
		return err
	}
	return world.call("Run", func() C.int {
		world.open = false
		return C.MPI_Finalize()
	})
}

// Rank returns the number of this process, from 0.
func (c *Comm) Rank() int { return c.rank }

// Size returns the number of ranks.
func (c *Comm) Size() int { return c.size }

// AllReduce replaces x, which has the same length on every rank, by its sum over them.
func (c *Comm) AllReduce(x []float64) error {
	const most = 1 << 27 // MPI counts in 32 bits
	for len(x) > 0 {
		n := min(len(x), most)
		if err := c.call("AllReduce", func() C.int { return C.all_reduce((*C.double)(&x[0]), C.int(n)) }); err != nil {
			return err
		}
		x = x[n:]
	}
	return nil
}

// AllGather returns every rank's data, in order of rank. Their lengths may differ.
func (c *Comm) AllGather(data []byte) ([][]byte, error) {
	if c.size == 0 {
		return nil, closed("AllGather")
	}
	lengths := make([]float64, c.size)
	lengths[c.rank] = float64(len(data))
	if err := c.AllReduce(lengths); err != nil {
		return nil, err
	}
	counts, offsets, total := make([]C.int, c.size), make([]C.int, c.size), 0
	for i, n := range lengths {
		if float64(total)+n > math.MaxInt32 {
			return nil, errors.New("mpi.AllGather: the data of all ranks exceeds 2 GiB")
		}
		counts[i], offsets[i] = C.int(n), C.int(total)
		total += int(n)
	}
	all, parts := make([]byte, total+1), make([][]byte, c.size)
	for i, n := range counts {
		parts[i] = all[offsets[i]:][:n:n]
	}
	copy(parts[c.rank], data)
	if err := c.call("AllGather", func() C.int { return C.all_gather(unsafe.Pointer(&all[0]), &counts[0], &offsets[0]) }); err != nil {
		return nil, err
	}
	return parts, nil
}

// call makes one call into MPI.
func (c *Comm) call(name string, f func() C.int) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.open {
		return closed(name)
	}
	return explain(name, f())
}

func closed(name string) error {
	return fmt.Errorf("mpi.%s: a Comm works only inside the Run that made it", name)
}

func explain(name string, code C.int) error {
	if code == C.MPI_SUCCESS {
		return nil
	}
	var text [C.MPI_MAX_ERROR_STRING]C.char
	var n C.int
	C.MPI_Error_string(code, &text[0], &n)
	return fmt.Errorf("mpi.%s: %s", name, C.GoStringN(&text[0], n))
}
