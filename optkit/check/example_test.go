package check_test

import (
	"fmt"
	"math"

	"github.com/optkit-go/lab/optkit"
	"github.com/optkit-go/lab/optkit/check"
)

func ExampleClose() {
	check.Close("pythagoras", 3*3+4*4, 5*5, 1e-12)
	// Output: ✓ pythagoras · 25 ≈ 25 · slack 0, tolerance 1e-12
}

func ExampleAtMost() {
	check.AtMost("triangle", math.Hypot(3, 4), 3+4, 0, "a right angle")
	// Output: ✓ triangle · a right angle · 5 ≤ 7 · slack 0.29, tolerance 0
}

func ExampleBound() {
	g, tr := optkit.SquaredL2(1), new(optkit.Trace)
	const t, R = 0.5, 4.0
	optkit.Must(optkit.ISTA(g, optkit.Zero(), []float64{R}, optkit.FixedStep(t), optkit.MaxIter(4), optkit.Record(tr)))
	check.Bound("rate", tr, "objective", func(k int) float64 { return R * R / (2 * t * float64(k)) }, 0)
	// Output: ✓ rate · 4 steps, tightest 0.03125 ≤ 4 at k = 4 · slack 0.25, tolerance 0
}

func ExampleDiffers() {
	a, b := 1.0, 3.0
	check.Differs("square", a*a+b*b, (a+b)*(a+b), 0.1, "dropping the cross term")
	// Output: ✓ square · dropping the cross term · refuted: 10 ≠ 16 · slack 0.38, margin 0.1
}

func ExampleTry() {
	err := check.Try(func() { check.Close("pi", 3, 3.2, 1e-3) })
	fmt.Println(err)
	// Output: claim "pi" fails: got = 3, want 3.2; the scaled error is 0.0625, beyond the tolerance 0.001
}
