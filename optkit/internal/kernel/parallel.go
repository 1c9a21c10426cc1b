package kernel

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"
)

// patience is how long a goroutine polls for work, or for the end of it.
// Waking a thread takes about as long as a mid-sized gemv, so helpers stay
// awake between the calls of a solver's loop. Then they exit: an idle program
// keeps no goroutine.
const patience = 150 * time.Microsecond

// team runs one loop at a time.
var team struct {
	busy    atomic.Bool
	helpers atomic.Int32
	do      func(int)
	failure atomic.Pointer[any] // the first panic
	pending atomic.Int64        // tasks not finished
	span    atomic.Uint64       // tasks not begun, as lo<<32 | hi
}

// finished carries one signal for each loop, from whoever ends its last task.
var finished = make(chan struct{}, 1)

// For calls do(0), …, do(n−1), perhaps concurrently and in any order, and
// returns when all have returned. A panic in do reaches the caller. While one
// loop has the cores, any other, nested or not, runs on its caller alone.
//
// For allocates nothing, but a closure passed to it lives on the heap: build it
// once, outside a hot loop.
func For(n int, do func(i int)) {
	cores := 1
	if n > 1 && n <= math.MaxInt32 {
		cores = freeCores()
	}
	if cores == 1 || !team.busy.CompareAndSwap(false, true) {
		for i := range n {
			do(i)
		}
		return
	}
	team.do = do
	team.pending.Store(int64(n))
	team.span.Store(uint64(n))
	for range min(cores, n) - 1 - int(team.helpers.Load()) {
		team.helpers.Add(1)
		go help()
	}
	work(true)
	poll(func() bool { return team.pending.Load() == 0 })
	<-finished
	team.do = nil
	failure := team.failure.Swap(nil)
	team.busy.Store(false)
	if failure != nil {
		panic(*failure)
	}
}

// freeCores returns the number of goroutines that a loop begun now could use.
func freeCores() int {
	if team.busy.Load() {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

func help() {
	defer team.helpers.Add(-1)
	for poll(func() bool { s := team.span.Load(); return s>>32 < s&math.MaxUint32 }) {
		work(false)
	}
}

// work runs tasks until none is left. The caller of For takes them from the
// front and helpers from the back, so that over repeated loops a core tends to
// meet the data that it already has in cache.
func work(front bool) {
	for {
		s := team.span.Load()
		lo, hi := s>>32, s&math.MaxUint32
		switch {
		case lo >= hi:
			return
		case front && team.span.CompareAndSwap(s, s+1<<32):
			run(int(lo))
		case !front && team.span.CompareAndSwap(s, s-1):
			run(int(hi - 1))
		}
	}
}

func run(i int) {
	defer func() {
		if r := recover(); r != nil {
			failure := r
			team.failure.CompareAndSwap(nil, &failure)
		}
		if team.pending.Add(-1) == 0 {
			finished <- struct{}{}
		}
	}()
	team.do(i)
}

// poll reports whether ready came true before patience ran out. The count of
// rounds ends it where the clock stands still, as under testing/synctest.
func poll(ready func() bool) bool {
	if ready() {
		return true
	}
	start := time.Now()
	for range 1 << 14 {
		for range 64 {
			if ready() {
				return true
			}
		}
		if time.Since(start) > patience {
			break
		}
	}
	return false
}
