package kernel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

func TestForRunsEachTaskOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for round := range 300 {
				n := round % 20
				counts := make([]int, 3*n)
				For(n, func(i int) {
					For(3, func(j int) { counts[3*i+j]++ })
				})
				for i, count := range counts {
					if count != 1 {
						t.Errorf("task %d of %d ran %d times", i, 3*n, count)
					}
				}
			}
		})
	}
	callers.Wait()
}

// Each of two tasks waits for the other, so one runs on a helper; that one panics.
func TestForPassesOnAHelpersPanic(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	defer func() {
		if r := recover(); r != "task 1" {
			t.Errorf("recovered %v", r)
		}
		if team.busy.Load() {
			t.Error("the team was left busy")
		}
	}()
	for team.helpers.Load() > 0 {
		runtime.Gosched() // idle helpers exit
	}
	var arrived atomic.Int32
	For(2, func(i int) {
		for arrived.Add(1); arrived.Load() < 2; {
			runtime.Gosched()
		}
		if i == 1 {
			panic("task 1")
		}
	})
}
