//go:build !mpi

package main

import (
	"errors"

	"github.com/optkit-go/lab/cmd/optkit-mpi/internal/cluster"
)

// withWorld refuses to run: under mpirun, every copy would fit all the data.
func withWorld(func(cluster.Comm) error) error {
	return errors.New(`this build has no MPI; install Open MPI, then run "go install -tags mpi ./cmd/optkit-mpi"`)
}

func peakMemory() float64 { return 0 }
