package pages

import (
	"syscall"
	"unsafe"
)

// advise covers whole huge pages, which Go's heap is reserved in. A refusal costs only time.
func advise(x []float64) {
	start := uintptr(unsafe.Pointer(unsafe.SliceData(x)))
	lo, hi := start&^(huge-1), (start+8*uintptr(len(x))+huge-1)&^(huge-1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, lo, hi-lo, syscall.MADV_HUGEPAGE)
}
