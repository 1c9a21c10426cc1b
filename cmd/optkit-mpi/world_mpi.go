//go:build mpi

package main

import (
	"os"
	"runtime"
	"strconv"
	"syscall"

	"github.com/optkit-go/lab/cmd/optkit-mpi/internal/cluster"
	"github.com/optkit-go/lab/optkit/mpi"
)

func withWorld(f func(cluster.Comm) error) error {
	// Ranks on one machine share its cores, unless the user has divided them.
	if here, _ := strconv.Atoi(os.Getenv("OMPI_COMM_WORLD_LOCAL_SIZE")); here > 1 && os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(max(1, runtime.GOMAXPROCS(0)/here))
	}
	return mpi.Run(func(world *mpi.Comm) error { return f(world) })
}

// peakMemory returns the most that this process has had resident, in bytes.
func peakMemory() float64 {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	if runtime.GOOS == "darwin" {
		return float64(usage.Maxrss)
	}
	return 1024 * float64(usage.Maxrss)
}
