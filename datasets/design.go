package datasets

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// A Design says how [Table.Dataset] turns a table into X and Y.
type Design struct {
	// Response names the column for Y. If it is empty, Y is nil. A text column
	// gives labels, as Dataset.Classes describes.
	Response string

	// Features names the columns for X, in order. If it is empty, they are all
	// but the response and those in Exclude.
	Features []string
	Exclude  []string

	// Missing says what to do about missing values. The default is an error.
	Missing MissingPolicy

	// Levels fixes the levels of the named columns, and their order; a value
	// outside them is an error. Other text columns use their own, sorted.
	Levels map[string][]string

	// DropFirst leaves out the indicator of each column's first level, which an
	// intercept makes redundant.
	DropFirst bool

	// Means fixes what FillMean puts in the named columns of X.
	Means map[string]float64
}

// A MissingPolicy says what to do about missing values.
type MissingPolicy int

// The policies. Whatever one drops or fills is reported in the [Dataset].
const (
	RefuseMissing MissingPolicy = iota // return an error that counts them
	DropRows                           // drop each row that has one
	FillMean                           // use the mean of the column of X; drop rows with no response
	KeepNaN                            // leave them as NaN, for matrix completion
)

// A term is one column of the table on its way into X or Y.
type term struct {
	*column
	levels []string  // nil for numbers
	place  []int     // the position in levels of each of the column's own, or −1
	values []float64 // the levels as numbers, if the column was read as numbers
}

// terms checks a design against the table. response.column is nil if there is none.
func (t *Table) terms(d Design) (features []term, response term, err error) {
	if t == nil || t.rows == 0 {
		return nil, term{}, errNoTable
	}
	if d.Missing < RefuseMissing || d.Missing > KeepNaN {
		return nil, term{}, fmt.Errorf("the value %d of Design.Missing is not a MissingPolicy", d.Missing)
	}
	exact := make(map[string]*column, len(t.columns))
	for j := range t.columns {
		exact[t.names[j]] = &t.columns[j]
	}
	var failure error
	find := func(field, name string) *column {
		c, ok := exact[name]
		if !ok && failure == nil {
			if c, failure = t.find(name); failure != nil {
				failure = fmt.Errorf("in Design.%s: %w", field, failure)
			}
		}
		return c
	}
	fixed, taken := map[*column][]string{}, map[*column]string{}
	if d.Response != "" {
		response.column = find("Response", d.Response)
		taken[response.column] = "is the response"
	}
	for _, name := range d.Exclude {
		taken[find("Exclude", name)] = "is excluded"
	}
	for _, name := range slices.Sorted(maps.Keys(d.Levels)) {
		// New rows have no response, but may come with the design that had one.
		if exact[name] == nil && d.Response == "" && len(d.Features) > 0 {
			if _, err := t.find(name); err != nil {
				continue
			}
		}
		fixed[find("Levels", name)] = append([]string{}, d.Levels[name]...)
	}
	for _, name := range d.Features {
		c := find("Features", name)
		if why := taken[c]; why != "" && failure == nil {
			failure = fmt.Errorf("in Design.Features: column %q %s", name, why)
		}
		features, taken[c] = append(features, term{column: c}), "is listed twice"
	}
	if failure != nil {
		return nil, term{}, failure
	}
	for j := range t.columns {
		if c := &t.columns[j]; len(d.Features) == 0 && taken[c] == "" {
			features = append(features, term{column: c})
		}
	}
	for k := range features {
		f := &features[k]
		if n := len(f.column.levels); f.categorical() && fixed[f.column] == nil && n > 20 && 2*n > t.rows {
			return nil, term{}, fmt.Errorf("column %q has %d different values in %d rows, such as %s, so it looks like a label or date rather than a category; "+
				"list it in Design.Exclude, or in Design.Levels to encode it all the same", f.name, n, t.rows, excerpt(f.column.levels[0]))
		}
		if err := f.setLevels(fixed[f.column]); err != nil {
			return nil, term{}, err
		}
	}
	if response.column != nil {
		err = response.setLevels(fixed[response.column])
	}
	return features, response, err
}

func (f *term) setLevels(fixed []string) error {
	if fixed == nil && !f.categorical() {
		return nil
	}
	if f.levels = fixed; fixed == nil {
		f.levels = append([]string{}, f.column.levels...)
		slices.Sort(f.levels)
	}
	position := make(map[string]int, len(f.levels))
	for k, level := range f.levels {
		if _, twice := position[cleanText(level)]; twice {
			return fmt.Errorf("in Design.Levels: %q is listed twice for column %q", level, f.name)
		}
		position[cleanText(level)] = k
		if !f.text { // in this table the column happens to hold only numbers
			n, ok := parseNumber([]byte(level), 0)
			if !ok {
				n.value = math.NaN()
			} else if slices.Contains(f.values, n.value) {
				return fmt.Errorf("column %q was read as numbers, which loses the difference between its levels; read it with datasets.Categorical", f.name)
			}
			f.values = append(f.values, n.value)
		}
	}
	for _, level := range f.column.levels {
		k, ok := position[level]
		if !ok {
			k = -1
		}
		f.place = append(f.place, k)
	}
	return nil
}

// value returns a cell's number, or the position of its level; NaN if missing.
func (f *term) value(cell float64) (float64, error) {
	if f.levels == nil {
		if math.IsInf(cell, 0) {
			return 0, errors.New(`the value is infinite; mend it, or treat it as missing with datasets.Missing("Inf", "-Inf")`)
		}
		return f.number(cell), nil
	}
	var k int
	code, isText := textCode(cell)
	if isText {
		k = f.place[code]
	} else {
		k = slices.Index(f.values, cell)
	}
	switch {
	case k >= 0:
		return float64(k), nil
	case math.IsNaN(cell) && !(isText && f.text):
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("%s is not among the levels %s", excerpt(f.format(cell)), quoteSome(f.levels))
}
