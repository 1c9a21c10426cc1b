package kernel

import (
	"sync"
	"unsafe"
)

// A freeList recycles values. Unlike a sync.Pool it survives garbage
// collection, which is what keeps warm calls from allocating. It holds as many
// values as were ever in use at once.
type freeList[T any] struct {
	mu   sync.Mutex
	idle []*T
}

func (l *freeList[T]) get() *T {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.idle) == 0 {
		return new(T)
	}
	v := l.idle[len(l.idle)-1]
	l.idle = l.idle[:len(l.idle)-1]
	return v
}

func (l *freeList[T]) put(v *T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.idle = append(l.idle, v)
}

// A job is a loop for For, with its arguments and its scratch space. Jobs are
// recycled so that the closure is built only once.
type job[T any] struct {
	args    T
	do      func(int)
	scratch buffer
}

// A jobList recycles the jobs of one routine.
type jobList[T any] struct{ freeList[job[T]] }

// start returns a job whose do(i) calls task(&args, i).
func (l *jobList[T]) start(args T, task func(*T, int)) *job[T] {
	j := l.get()
	if j.do == nil {
		j.do = bind(&j.args, task)
	}
	j.args = args
	return j
}

func bind[T any](args *T, task func(*T, int)) func(int) {
	return func(i int) { task(args, i) }
}

// finish lets go of the caller's data and recycles j.
func (l *jobList[T]) finish(j *job[T]) {
	var none T
	j.args = none
	l.put(j)
}

// A buffer is scratch space that grows on demand.
type buffer []float64

// take returns n elements of unspecified value that start on a cache line.
func (b *buffer) take(n int) []float64 {
	const line = 8
	if len(*b) < n+line {
		*b = make([]float64, max(n+line, len(*b)*5/4))
	}
	skip := int(-uintptr(unsafe.Pointer(&(*b)[0])) / 8 % line)
	return (*b)[skip : skip+n]
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
func roundUp(a, b int) int { return ceilDiv(a, b) * b }

// piece returns the bounds of the i-th piece of the given size in [0, n).
func piece(i, size, n int) (lo, hi int) { return min(i*size, n), min((i+1)*size, n) }

// pieces returns the largest power of two that is at most limit, or 1.
func pieces(limit int) int {
	n := 1
	for 2*n <= limit {
		n *= 2
	}
	return n
}
