package optkit

import (
	"fmt"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
)

// Distance returns the Euclidean distance to a set with projection P:
//
//	d(x) = ‖x − P(x)‖,  prox_t(v) = v + min(1, t/d(v))·(P(v) − v).
//
// It is a Subdifferentiable, with subgradient (x − P(x))/d(x) outside the set
// and 0 inside.
func Distance(set Proximal) Proximal {
	in, out := derive("Distance", set)
	if out.err != nil {
		return invalid[Proximal](out.name, out.err)
	}
	var checked atomic.Int64 // the last length at which in proved to be a set
	out.check = func(n int) error {
		if err := in.validate(n); err != nil || checked.Load() == int64(n) {
			return err
		}
		if err := checkIndicator(in, n); err != nil {
			return err
		}
		checked.Store(int64(n))
		return nil
	}
	// project lends P(x), and returns d(x).
	project := func(x []float64) (*scratch, float64) {
		p := borrow(len(x))
		in.prox(p.x, x, 1)
		d := floats.Distance(x, p.x, 2)
		if finite(d) && d <= 16*eps*norm(x) { // x − P(x) is round-off, and has no direction
			d = 0
		}
		return p, d
	}
	out.value = func(x []float64) float64 {
		p, d := project(x)
		p.release()
		return d
	}
	out.subgrad = func(dst, x []float64) {
		p, d := project(x)
		defer p.release()
		if d == 0 {
			clear(dst)
		} else {
			withLength(dst, floats.SubTo(dst, x, p.x), 1)
		}
	}
	out.prox = func(dst, v []float64, t float64) {
		p, d := project(v)
		defer p.release()
		if d <= t {
			copy(dst, p.x)
		} else {
			blend(dst, v, p.x, (d-t)/d, t/d)
		}
	}
	return build[Proximal](out)
}

// checkIndicator requires o to be zero at an arbitrary point of its domain.
func checkIndicator(o *operator, n int) error {
	x := make([]float64, n)
	for i := range x {
		x[i] = 2 * math.Cos(float64(3*i+2))
	}
	o.prox(x, x, tinyStep)
	if v := o.value(x); v != 0 && finite(v) {
		return fmt.Errorf("the argument is not a set: it takes the value %.3g, and a set's is 0 or +Inf", v)
	}
	return nil
}
