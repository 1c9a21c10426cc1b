package optkit

// splitConfig holds the options of the splitting methods.
type splitConfig struct {
	rho float64
}

// Rho fixes ADMM's penalty parameter ρ. Without it, ρ starts from the curvature
// of a smooth term (or from 1) and adapts.
func Rho(rho float64) Option {
	return Option{"Rho", func(c *config) error {
		c.rho = rho
		return checkPositive("rho", rho)
	}}
}
