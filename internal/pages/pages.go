// Package pages allocates large arrays so that they are quick to fill.
//
// The first write to each 4 KiB page of fresh memory stops for the operating system,
// which can take longer than the arithmetic on that page. Linux will supply 2 MiB at a
// time instead, but many systems do so only for memory that asks, as NumPy's does.
package pages

const huge = 2 << 20 // bytes

// Make returns n zeros, all of which the caller will soon write.
func Make(n int) []float64 { return More(0, n) }

// More is Make for a caller that has so many numbers already, in other such arrays.
func More(have, n int) []float64 {
	x := make([]float64, n)
	if n > 0 && have+n >= 2*huge/8 { // a smaller whole would waste much of its pages
		advise(x)
	}
	return x
}
