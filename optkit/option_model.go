package optkit

// modelConfig holds the options of the models.
type modelConfig struct {
	warm []float64
}

// WarmStart starts a model from the coefficients x rather than from zero.
func WarmStart(x []float64) Option {
	return Option{"WarmStart", func(c *config) error {
		c.model.warm = x
		return checkVector("x", x)
	}}
}

// Seed seeds what a solver or model draws at random. The default is 0, so runs
// repeat.
func Seed(seed uint64) Option {
	return Option{"Seed", func(c *config) error {
		c.seed = seed
		return nil
	}}
}
