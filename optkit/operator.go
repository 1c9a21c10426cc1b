package optkit

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// An operator is a function given by its formulas, nil where it has none. The
// formulas may assume valid parameters, matching lengths and a valid t: the
// methods that build attaches check those, once for every operator.
type operator struct {
	name  string            // the constructor, for errors
	err   error             // what is wrong with its parameters
	size  int               // the length of x, or 0 for any
	check func(n int) error // any further condition on the length

	value   func(x []float64) float64
	grad    func(dst, x []float64)
	subgrad func(dst, x []float64)
	prox    func(dst, v []float64, t float64)
	oracle  func(dst, c []float64)

	both      func(dst, x []float64) float64 // grad and value, where they share work
	quadratic func(n int) (*mat.SymDense, []float64)
	lipschitz func() float64  // of the gradient
	conjugate func() Proximal // in closed form
}

func (o *operator) formulas() *operator { return o }

func (o *operator) validate(n int) error {
	err := o.err
	switch {
	case err != nil:
	case n <= 0:
		err = errors.New("x is empty")
	case o.size > 0 && n != o.size:
		err = fmt.Errorf("x has length %d; it must have length %d", n, o.size)
	case o.check != nil:
		err = o.check(n)
	}
	if err != nil {
		return fail(o.name, err)
	}
	return nil
}

// require panics unless o can read x and write dst.
func (o *operator) require(dst, x []float64) {
	if err := o.validate(len(x)); err != nil {
		panic(err)
	}
	if len(dst) != len(x) {
		panic(fail(o.name, fmt.Errorf("dst has length %d; it must have length %d", len(dst), len(x))))
	}
}

func (o *operator) Value(x []float64) float64 {
	o.require(x, x)
	return o.value(x)
}

func (o *operator) String() string { return "optkit." + o.name }

// Each of these types adds one ability to an operator.
type (
	withSubgrad struct{ o *operator }
	withGrad    struct{ o *operator }
	withProx    struct{ o *operator }
	withOracle  struct{ o *operator }
	withForm    struct{ o *operator }
)

func (w withSubgrad) Subgrad(dst, x []float64) {
	w.o.require(dst, x)
	w.o.subgrad(dst, x)
}

func (w withGrad) Subgrad(dst, x []float64) { w.Grad(dst, x) }

func (w withGrad) Grad(dst, x []float64) {
	w.o.require(dst, x)
	w.o.grad(dst, x)
}

func (w withGrad) valueGrad(dst, x []float64) float64 {
	w.o.require(dst, x)
	return w.o.both(dst, x)
}

func (w withProx) Prox(dst, v []float64, t float64) {
	w.o.require(dst, v)
	if err := checkPositive("t", t); err != nil {
		panic(fail(w.o.name, err))
	}
	w.o.prox(dst, v, t)
}

func (w withOracle) MinimizeLinear(dst, c []float64) {
	w.o.require(dst, c)
	w.o.oracle(dst, c)
}

func (w withForm) form(n int) (*mat.SymDense, []float64) { return w.o.quadratic(n) }

// The combinations of abilities that occur.
type (
	subgradOp struct {
		*operator
		withSubgrad
	}
	gradOp struct {
		*operator
		withGrad
	}
	proxOp struct {
		*operator
		withProx
	}
	oracleOp struct {
		*operator
		withOracle
	}
	subgradProxOp struct {
		proxOp
		withSubgrad
	}
	gradProxOp struct {
		proxOp
		withGrad
	}
	oracleProxOp struct {
		proxOp
		withOracle
	}
	formOp struct {
		gradOp
		withForm
	}
	formProxOp struct {
		gradProxOp
		withForm
	}
)

// build returns o as an F with a method for each formula that o has, and no
// others, so that a type assertion tells a solver what it may call.
func build[F Func](o *operator) F {
	if o.grad == nil && o.both != nil {
		o.grad = func(dst, x []float64) { o.both(dst, x) }
	}
	if o.grad != nil {
		o.subgrad = o.grad
		if o.both == nil {
			o.both = func(dst, x []float64) float64 {
				value := o.value(x)
				o.grad(dst, x)
				return value
			}
		}
	}
	var plain, proximal Func = o, proxOp{o, withProx{o}}
	switch p := (proxOp{o, withProx{o}}); {
	case o.grad != nil && o.quadratic != nil:
		plain = formOp{gradOp{o, withGrad{o}}, withForm{o}}
		proximal = formProxOp{gradProxOp{p, withGrad{o}}, withForm{o}}
	case o.grad != nil:
		plain, proximal = gradOp{o, withGrad{o}}, gradProxOp{p, withGrad{o}}
	case o.subgrad != nil:
		plain, proximal = subgradOp{o, withSubgrad{o}}, subgradProxOp{p, withSubgrad{o}}
	case o.oracle != nil:
		plain, proximal = oracleOp{o, withOracle{o}}, oracleProxOp{p, withOracle{o}}
	}
	if o.prox != nil {
		plain = proximal
	}
	f, ok := plain.(F)
	if !ok {
		panic(fail(o.name, fmt.Errorf("the result cannot have the argument's own type; name an interface, as in optkit.%s[optkit.Proximal](…)", o.name)))
	}
	return f
}

// invalid returns an F that does nothing but report err.
func invalid[F Func](name string, err error) F {
	o := &operator{name: name, err: err}
	all := struct {
		gradProxOp
		withOracle
	}{gradProxOp{proxOp{o, withProx{o}}, withGrad{o}}, withOracle{o}}
	f, ok := Func(all).(F)
	if !ok {
		panic(fail(name, err))
	}
	return f
}
