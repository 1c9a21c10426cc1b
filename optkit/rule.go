package optkit

import (
	"errors"
	"math"
	"reflect"

	"github.com/optkit-go/lab/internal/isnil"
)

// formulasOf returns what f can do, for a rule to build on. The result must
// not be modified. Its formulas allow dst to be x, and check nothing: a rule
// passes on its err and calls its validate.
func formulasOf(f Func) *operator {
	if own, ok := f.(interface{ formulas() *operator }); ok {
		return own.formulas()
	}
	o := &operator{name: "Func"}
	if isnil.Value(f) {
		o.err = errNilFormula
		return o
	}
	o.value = f.Value
	if v, ok := f.(validator); ok {
		o.check = v.validate
	}
	if s, ok := f.(Subdifferentiable); ok {
		o.subgrad = unaliased(s.Subgrad)
	}
	if g, ok := f.(Smooth); ok {
		o.grad = unaliased(g.Grad)
	}
	if h, ok := f.(Proximal); ok {
		o.prox = h.Prox
	}
	if c, ok := f.(LinearOracle); ok {
		o.oracle = unaliased(c.MinimizeLinear)
	}
	build[Func](o) // fills in both and subgrad
	return o
}

// derive starts the named rule on f. It returns f's formulas, and an operator
// with none yet, whose err is the first fault in f or in errs.
func derive(name string, f Func, errs ...error) (in, out *operator) {
	in = formulasOf(f)
	out = &operator{name: name, err: firstError(errs...), check: in.validate}
	if in.err != nil {
		out.err = fail(in.name, in.err)
	}
	return in, out
}

// usableStep keeps a step size that a rule has rescaled positive and finite.
func usableStep(t float64) float64 {
	return clamp(t, math.SmallestNonzeroFloat64, math.MaxFloat64)
}

// tinyStep is a step so small that a prox only projects on the domain.
const tinyStep = 1e-280

// A slopeFunc writes a gradient or subgradient at x to dst. It may also return
// the value at x.
type slopeFunc = func(dst, x []float64) float64

// adjustSlopes gives o whichever of a gradient and a subgradient in has. The
// one rule serves both: it calls slope, and corrects dst and the value.
func (o *operator) adjustSlopes(in *operator, rule func(dst, x []float64, slope slopeFunc) float64) {
	if in.subgrad != nil { // which is the gradient, if there is one
		alone := func(dst, x []float64) float64 { in.subgrad(dst, x); return 0 }
		o.subgrad = func(dst, x []float64) { rule(dst, x, alone) }
	}
	if in.grad != nil {
		o.grad = o.subgrad
		o.both = func(dst, x []float64) float64 { return rule(dst, x, in.both) }
	}
}

// refuseOracle gives o, a set plus a term, the MinimizeLinear that an F must
// have, if it must. It panics, since Frank-Wolfe would miss the term.
func refuseOracle[F Func](o *operator) {
	if reflect.TypeFor[F]().Implements(reflect.TypeFor[LinearOracle]()) {
		o.oracle = func(_, _ []float64) {
			panic(fail(o.name, errors.New("a set plus a term has no linear oracle; add the term to the smooth function")))
		}
	}
}
