package datasets

import (
	"errors"
	"fmt"
	"io"
	"math"
)

// ErrLimit is wrapped by every error that refuses a file for its size. The
// message names the option that raises the limit.
var ErrLimit = errors.New("over the limit")

const (
	defaultMaxMemory    = 4 << 30
	defaultMaxLine      = 64 << 20
	defaultMaxExpansion = 200
	maxTableColumns     = 1 << 21
	maxSparseColumns    = 1 << 26

	// freeExpansion is how far any file may expand, so that small and very
	// regular files are never refused.
	freeExpansion = 32 << 20
)

// MaxMemory limits the bytes that a reader may hold for one file. The default is 4 GiB.
func MaxMemory(bytes int64) Option {
	return func(c *config) error { c.maxMemory = bytes; return atLeastOne("MaxMemory", bytes) }
}

// MaxLine limits the bytes in one line or quoted cell. The default is 64 MiB.
func MaxLine(bytes int) Option {
	return func(c *config) error { c.maxLine = bytes; return atLeastOne("MaxLine", bytes) }
}

// MaxColumns limits the number of columns. The default is 2²¹ for a table and
// 2²⁶ for a sparse matrix.
func MaxColumns(n int) Option {
	return func(c *config) error { c.maxColumns = n; return atLeastOne("MaxColumns", n) }
}

// MaxExpansion limits how many times its own size a compressed file, workbook
// or image may expand to, beyond its first 32 MiB. The default is 200.
func MaxExpansion(ratio int) Option {
	return func(c *config) error { c.maxExpansion = ratio; return atLeastOne("MaxExpansion", ratio) }
}

func overLimit(option, format string, args ...any) error {
	return fmt.Errorf("%s: %w; if the file is sound, raise it with datasets.%s", fmt.Sprintf(format, args...), ErrLimit, option)
}

// checkMemory takes a float so that sizes claimed by a file cannot overflow.
func (c *config) checkMemory(bytes float64) error {
	if limit := min(c.maxMemory, math.MaxInt); bytes > float64(limit) {
		return overLimit("MaxMemory", "the data needs more than %s of memory", byteSize(limit))
	}
	return nil
}

func (c *config) columnLimit(byDefault int) int {
	if c.maxColumns > 0 {
		return c.maxColumns
	}
	return byDefault
}

func (c *config) checkColumns(n, byDefault int) error {
	if limit := c.columnLimit(byDefault); n > limit {
		return overLimit("MaxColumns", "there are more than %d columns", limit)
	}
	return nil
}

func (c *config) checkExpansion(expanded float64, compressed int64) error {
	if expanded > freeExpansion+float64(c.maxExpansion)*float64(compressed) {
		return overLimit("MaxExpansion", "the file expands to more than %d times its size", c.maxExpansion)
	}
	return nil
}

func byteSize(n int64) string {
	switch {
	case n >= 1<<30:
		return fmt.Sprintf("%.4g GiB", float64(n)/(1<<30))
	case n >= 1<<20:
		return fmt.Sprintf("%.4g MiB", float64(n)/(1<<20))
	}
	return fmt.Sprintf("%d bytes", n)
}

// A meter counts the bytes read through it, and fails once check does.
type meter struct {
	r     io.Reader
	n     int64
	check func(n int64) error
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	m.n += int64(n)
	if m.check != nil {
		if err := m.check(m.n); err != nil {
			return 0, err
		}
	}
	return n, err
}
