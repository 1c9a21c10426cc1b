// Command optkit-mpi fits a lasso or a logistic lasso to data that is spread over
// the ranks of an MPI job:
//
//	mpirun -n 4 optkit-mpi lasso --target y --lambda 3 --out fit.json part*.csv
//
// Build it with the tag mpi. docs/mpi.md is its manual.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/optkit-go/lab/cmd/optkit-mpi/internal/cluster"
)

// The exit codes, besides 0.
const (
	exitError        = 1
	exitNotConverged = 2
)

func main() {
	var code int
	err := withWorld(func(world cluster.Comm) (err error) {
		code, err = command(context.Background(), world, os.Args[1:], os.Stdout, os.Stderr)
		return err
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "optkit-mpi:", err)
		code = exitError
	}
	os.Exit(code)
}

// command runs one rank, and returns its exit code. Only rank 0 writes. An error
// is one that the other ranks may not know of.
func command(ctx context.Context, world cluster.Comm, args []string, stdout, stderr io.Writer) (int, error) {
	if world.Rank() != 0 {
		stdout, stderr = io.Discard, io.Discard
	}
	code := 0
	j, err := parse(args)
	if errors.Is(err, errHelp) {
		fmt.Fprint(stdout, usage)
		return 0, nil
	}
	if err = cluster.Agree(world, err); err == nil {
		j.world, j.stdout, j.stderr = world, stdout, stderr
		var converged bool
		if converged, err = j.run(ctx); !converged {
			code = exitNotConverged
		}
	}
	if errors.As(err, new(cluster.SharedError)) {
		fmt.Fprintln(stderr, "optkit-mpi:", err)
		code, err = exitError, nil
	}
	if err == nil {
		// mpirun ends the job when any rank fails, so wait for rank 0 to have its say.
		err = world.AllReduce([]float64{0})
	}
	return code, err
}

// untilSignal returns a context that a scheduler's warning or an interrupt ends.
func untilSignal(ctx context.Context) (context.Context, context.CancelFunc) {
	return signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
}
