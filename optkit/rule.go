package optkit

import "reflect"

// formulasOf returns what f can do, for a rule to build on. The result must
// not be modified. Its formulas allow dst to be x, and check nothing: a rule
// passes on its err and calls its validate.
func formulasOf(f Func) *operator {
	if own, ok := f.(interface{ formulas() *operator }); ok {
		return own.formulas()
	}
	o := &operator{name: "Func"}
	if v := reflect.ValueOf(f); f == nil || (v.Kind() == reflect.Func || v.Kind() == reflect.Pointer) && v.IsNil() {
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
