package optkit

import "math"

type stepRule int

const (
	autoStep stepRule = iota
	fixedStep
	backtrackingStep
)

// stepConfig holds the options of the gradient and subgradient methods.
type stepConfig struct {
	rule   stepRule
	size   float64 // the fixed or first step
	shrink float64
	growth float64
}

// FixedStep uses the step size t throughout. The gradient methods converge for
// t ≤ 1/L, where L is the Lipschitz constant of ∇g.
func FixedStep(t float64) Option {
	return Option{"FixedStep", func(c *config) error {
		c.rule, c.size = fixedStep, t
		return checkPositive("t", t)
	}}
}

// Backtracking starts from the step size t0 and multiplies it by beta, between
// 0 and 1, while
//
//	g(x − tG) > g(x) − t∇g(x)ᵀG + (t/2)‖G‖²,  G = (x − prox_t(x − t∇g(x)))/t.
//
// Each search starts from the step that the last accepted, so t never rises
// (but see StepGrowth) and never falls below min(t0, beta/L).
//
// With neither FixedStep nor Backtracking, a gradient method backtracks with
// beta = ½ and StepGrowth(1.25), from a first step measured at x0.
func Backtracking(t0, beta float64) Option {
	return Option{"Backtracking", func(c *config) error {
		c.rule, c.size, c.shrink = backtrackingStep, t0, beta
		return firstError(checkPositive("t0", t0), checkBetween("beta", beta, 0, 1))
	}}
}

// StepGrowth starts each backtracking search from factor times the last
// accepted step, so the step can rise again where g is flatter. factor ≥ 1.
func StepGrowth(factor float64) Option {
	return Option{"StepGrowth", func(c *config) error {
		c.growth = factor
		if factor == 1 {
			return nil
		}
		return checkBetween("factor", factor, 1, math.Inf(1))
	}}
}
