package cluster_test

import (
	"errors"
	"testing"

	"github.com/optkit-go/lab/cmd/optkit-mpi/internal/cluster"
	"github.com/optkit-go/lab/internal/ranks"
)

func TestAwaitDoesNotWaitForSlowRanksAfterAFailure(t *testing.T) {
	ranks.Run(t, 3, func(r *ranks.Rank) {
		err := cluster.Await(r, func() error {
			if r.Rank() == 1 {
				return errors.New("bad file")
			}
			<-t.Context().Done()
			return nil
		})
		if !errors.As(err, new(cluster.SharedError)) || err.Error() != "bad file" {
			t.Errorf("rank %d got %v", r.Rank(), err)
		}
	})
}
