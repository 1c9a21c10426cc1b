package check

import (
	"fmt"
	"math"

	"github.com/optkit-go/lab/optkit"
)

func above(d float64) float64 { return d }
func below(d float64) float64 { return -d }

// Close claims that got equals want: no entry is out by more than tol times the
// largest magnitude in want. To claim that something vanishes, pass 0 as want;
// tol is then absolute.
func Close(id string, got, want any, tol float64, note ...string) {
	c := newClaim(id, note)
	c.requireTolerance(tol)
	p := c.pair(got, "want", want, 0)
	i, slack := p.worst(math.Abs)
	if slack > tol {
		c.fail("got%s = %v, want %v; the scaled error is %.3g, beyond the %s",
			p.got.index(i), p.got.data[i], p.ref.data[i], slack, tolerance(tol))
	}
	finding := fmt.Sprintf("%d entries agree", len(p.got.data))
	if len(p.got.data) == 1 {
		finding = p.relation("≈", i)
	}
	c.pass(slack, finding, tolerance(tol))
}

// AtMost claims that got ≤ bound in every entry, to within tol times the largest
// finite magnitude in bound. Some entries of bound, but not all, may be +Inf.
func AtMost(id string, got, bound any, tol float64, note ...string) {
	c := newClaim(id, note)
	c.inequality(c.pair(got, "bound", bound, math.Inf(1)), above, "≤", tol)
}

// AtLeast claims that got ≥ bound in every entry, to within tol times the
// largest finite magnitude in bound. Some entries of bound, but not all, may be −Inf.
func AtLeast(id string, got, bound any, tol float64, note ...string) {
	c := newClaim(id, note)
	c.inequality(c.pair(got, "bound", bound, math.Inf(-1)), below, "≥", tol)
}

func (c claim) inequality(p pair, measure func(float64) float64, sign string, tol float64) {
	c.requireTolerance(tol)
	i, excess := p.worst(measure)
	if excess > tol {
		c.fail("got%s = %v is not %s %v; the scaled error is %.3g, beyond the %s",
			p.got.index(i), p.got.data[i], sign, p.ref.data[i], excess, tolerance(tol))
	}
	finding := p.relation(sign, i)
	if n := len(p.got.data); n > 1 {
		finding = fmt.Sprintf("%d entries, tightest %s", n, finding)
	}
	c.pass(-excess, finding, tolerance(tol))
}

// Bound claims that a column of a trace (see [optkit.Trace.Column]) is at most
// bound(k) at every step k, with tol as in [AtMost]. It passes over steps where
// the bound is +Inf, as a rate in 1/k is at k = 0:
//
//	check.Bound("ista-rate", tr, "objective", func(k int) float64 {
//		return fStar + R*R/(2*t*float64(k))
//	}, 1e-12)
func Bound(id string, tr *optkit.Trace, column string, bound func(k int) float64, tol float64, note ...string) {
	c := newClaim(id, note)
	c.requireTolerance(tol)
	all, err := tr.Column(column)
	switch {
	case err != nil:
		c.fail("%v", err)
	case bound == nil:
		c.fail("bound is nil")
	case len(all) == 0:
		c.fail("the trace is empty")
	}
	var ks []int
	var got, limits []float64
	for i, s := range tr.Steps {
		limit := bound(s.K)
		if math.IsInf(limit, 1) {
			continue
		}
		if !finite(all[i]) || !finite(limit) {
			c.fail("at step %d, %s is %v and the bound is %v", s.K, column, all[i], limit)
		}
		ks, got, limits = append(ks, s.K), append(got, all[i]), append(limits, limit)
	}
	if len(ks) == 0 {
		c.fail("the bound is +Inf throughout, so nothing could break it")
	}
	i, excess := c.pair(got, "bound", limits, 0).worst(above)
	if excess > tol {
		c.fail("at step %d, %s = %v is not ≤ %v; the scaled error is %.3g, beyond the %s",
			ks[i], column, got[i], limits[i], excess, tolerance(tol))
	}
	c.pass(-excess, fmt.Sprintf("%d steps, tightest %.6g ≤ %.6g at k = %d", len(ks), got[i], limits[i], ks[i]), tolerance(tol))
}

// Differs refutes a mistaken equality. It claims that some entry of got is out
// by at least margin times the largest magnitude in want. The margin is at
// least 1e-12, so that round-off refutes nothing.
func Differs(id string, got, want any, margin float64, note ...string) {
	c := newClaim(id, note)
	c.refute(c.pair(got, "want", want, 0), math.Abs, "≠", margin)
}

// Exceeds refutes a mistaken inequality got ≤ bound. It claims that some entry
// of got is above its bound by at least margin, measured as in [Differs].
func Exceeds(id string, got, bound any, margin float64, note ...string) {
	c := newClaim(id, note)
	c.refute(c.pair(got, "bound", bound, math.Inf(1)), above, ">", margin)
}

func (c claim) refute(p pair, measure func(float64) float64, sign string, margin float64) {
	if !finite(margin) || margin < 1e-12 {
		c.fail("the margin is %v; it must be finite and at least 1e-12", margin)
	}
	i, excess := p.worst(measure)
	if excess < margin {
		c.fail("nothing is refuted: at best got%s = %v against %v, a gap of %.3g, short of the margin %.3g",
			p.got.index(i), p.got.data[i], p.ref.data[i], excess, margin)
	}
	c.pass(excess, "refuted: "+p.relation(sign, i), fmt.Sprintf("margin %.3g", margin))
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
