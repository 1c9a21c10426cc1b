package operator

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/linear"
	"github.com/optkit-go/lab/optkit/internal/spectral"
	"github.com/optkit-go/lab/optkit/internal/vec"
)

func (o *Formulas) fromEntry() {
	entry := o.Entry
	o.Entrywise, o.At = true, entry
	o.Prox = func(dst, v []float64, t float64) {
		for i, vi := range v {
			dst[i] = entry(i, vi, t)
		}
	}
	o.Metric = func(t []float64) func(dst, v []float64) {
		return func(dst, v []float64) {
			for i, vi := range v {
				dst[i] = entry(i, vi, t[i])
			}
		}
	}
}

// Uniform returns a hint that is the same for every entry.
func Uniform(hint float64) func(n int) []float64 {
	return func(n int) []float64 { return slices.Repeat([]float64{hint}, n) }
}

// Squares returns the Shape of a function with the slope c[i] in entry i.
func Squares(c []float64) func(n int) []float64 {
	return func(n int) []float64 {
		unit := spectral.Unit(kernel.Largest(c))
		shape := vec.Scaled(nil, 1/unit, c)
		return floats.MulTo(shape, shape, shape)
	}
}

// Hint returns hint(n), or zeros if there is no such hint.
func Hint(hint func(n int) []float64, n int) []float64 {
	if hint == nil {
		return make([]float64, n)
	}
	return hint(n)
}

// AdjustProx gives o the hints of in and, if in has a prox, the one with
// prox_{t,o}(v) = prox_{step(t),in}(u), where uᵢ = point(i, vᵢ, t).
func (o *Formulas) AdjustProx(in *Formulas, point func(i int, v, t float64) float64, step func(t float64) float64) {
	o.Entrywise, o.Bend, o.Shape = in.Entrywise, in.Bend, in.Shape
	if in.At != nil {
		o.At = func(i int, v, t float64) float64 { return in.At(i, point(i, v, t), UsableStep(step(t))) }
	}
	if in.Prox != nil {
		o.Prox = func(dst, v []float64, t float64) {
			for i, vi := range v {
				dst[i] = point(i, vi, t)
			}
			in.Prox(dst, dst, UsableStep(step(t)))
		}
	}
	if in.Metric != nil {
		o.Metric = func(t []float64) func(dst, v []float64) {
			inner := make([]float64, len(t))
			for i := range t {
				inner[i] = UsableStep(step(t[i]))
			}
			prox := in.Metric(inner)
			return func(dst, v []float64) {
				for i, vi := range v {
					dst[i] = point(i, vi, t[i])
				}
				prox(dst, dst)
			}
		}
	}
}

// JoinBlocks gives o, the sum of functions of consecutive blocks, the metric, the
// form and the hints that follow from theirs. Block k starts at starts[k].
func (o *Formulas) JoinBlocks(parts []*Formulas, starts []int) *Formulas {
	all := func(has func(*Formulas) bool) bool {
		return !slices.ContainsFunc(parts, func(part *Formulas) bool { return !has(part) })
	}
	joined := func(hint func(*Formulas) func(int) []float64) func(int) []float64 {
		return func(int) (hints []float64) {
			for k, part := range parts {
				hints = append(hints, Hint(hint(part), starts[k+1]-starts[k])...)
			}
			return hints
		}
	}
	o.Blurs = !all(func(part *Formulas) bool { return !part.Blurs })
	o.Entrywise = all(func(part *Formulas) bool { return part.Entrywise })
	if all(func(part *Formulas) bool { return part.At != nil }) {
		o.At = func(i int, v, t float64) float64 {
			k, _ := slices.BinarySearch(starts[1:], i+1)
			return parts[k].At(i-starts[k], v, t)
		}
	}
	o.Hessian = JoinHessians(parts, starts)
	o.Bend = joined(func(part *Formulas) func(int) []float64 { return part.Bend })
	o.Shape = joined(func(part *Formulas) func(int) []float64 { return part.Shape })
	if all(func(part *Formulas) bool { return part.Quadratic != nil }) {
		o.Quadratic = func(int) linear.Form {
			form := parts[0].Quadratic(starts[1])
			for k := 1; k < len(parts); k++ {
				form = form.Beside(parts[k].Quadratic(starts[k+1] - starts[k]))
			}
			return form
		}
	}
	if all(func(part *Formulas) bool { return part.Metric != nil }) {
		o.Metric = func(t []float64) func(dst, v []float64) {
			proxes := make([]func(dst, v []float64), len(parts))
			for k, part := range parts {
				proxes[k] = part.Metric(t[starts[k]:starts[k+1]])
			}
			return func(dst, v []float64) {
				for k, prox := range proxes {
					prox(dst[starts[k]:starts[k+1]], v[starts[k]:starts[k+1]])
				}
			}
		}
	}
	return o
}

// Steps returns the prox of f with the step size t[i] in entry i. They must all
// be equal unless f has a Metric. It passes on NaN, as Prox does.
func Steps(f Proximal, t []float64) func(dst, v []float64) {
	o := own(f)
	if o == nil || o.Metric == nil || floats.Min(t) == floats.Max(t) {
		step := UsableStep(t[0])
		return func(dst, v []float64) { Prox(f, dst, v, step) }
	}
	return guard(o.Metric(t))
}

// Rescaled returns ξ ↦ f(units∘ξ), with a gradient if f has one. The units must
// all be equal unless f has a Metric. It is not safe for concurrent use.
func Rescaled(f Proximal, units []float64) Proximal {
	if floats.Min(units) == 1 && floats.Max(units) == 1 {
		return f
	}
	x := make([]float64, len(units))
	var step float64
	var prox func(dst, v []float64)
	o := &Formulas{
		Name:  "Rescaled",
		Value: func(xi []float64) float64 { return Value(f, floats.MulTo(x, units, xi)) },
		Prox: func(dst, v []float64, t float64) {
			if t != step {
				steps := make([]float64, len(units))
				for i, unit := range units {
					steps[i] = UsableStep(t * unit * unit)
				}
				step, prox = t, Steps(f, steps)
			}
			prox(dst, floats.MulTo(x, units, v))
			floats.Div(dst, units)
		},
	}
	if g, ok := f.(Smooth); ok {
		o.Grad = func(dst, xi []float64) {
			Grad(g, dst, floats.MulTo(x, units, xi))
			floats.Mul(dst, units)
		}
	}
	return Build[Proximal](o)
}

// Blurs reports whether that holds for any of fs.
func Blurs[P Proximal](fs ...P) bool {
	return slices.ContainsFunc(fs, func(f P) bool { o := own(f); return o != nil && o.Blurs })
}
