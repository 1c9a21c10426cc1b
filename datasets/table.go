package datasets

import (
	"errors"
	"fmt"
	"slices"
)

// A Table holds named columns of numbers or text. It is not changed after it is
// read, so it may be used from several goroutines.
//
// Methods find a column by its exact name or, failing that, by the one name that
// differs only in case or spacing.
type Table struct {
	store
	columns       []column
	names         []string
	rowNames      []byte // end to end; the cells of rowNameColumn mark the ends
	rowNameColumn int    // −1 for none
	notes         []string
	limits        *config
	path          string
}

// ReadTable reads a table from a CSV, TSV, whitespace-separated or xlsx file,
// which may be compressed with gzip or bzip2.
//
// It works out the format, encoding, separator, decimal mark, header and row
// names from the contents, and [Table.Notes] lists what it passed over. Where a
// file can be read in two ways, or a column of numbers holds a stray word, the
// error names the line, the column and the option that settles it.
func ReadTable(path string, opts ...Option) (*Table, error) {
	t, err := readFile(path, opts, parseTable)
	if err == nil {
		t.path = path
	}
	return t, err
}

func parseTable(s *source) (*Table, error) {
	_, format, err := s.open()
	if err != nil {
		return nil, err
	}
	locate := openDelimited
	if format == formatZip {
		locate = openWorkbook
	}
	l, open, err := locate(s)
	if err != nil {
		return nil, err
	}
	return buildTable(s.config, l, open)
}

// Dims returns the numbers of rows and columns. Row names are not a column.
func (t *Table) Dims() (rows, cols int) {
	if t == nil {
		return 0, 0
	}
	return t.rows, len(t.columns)
}

// Names returns the names of the columns, in the order of the file.
func (t *Table) Names() []string {
	if t == nil {
		return nil
	}
	return slices.Clone(t.names)
}

// RowNames returns the row names that R or pandas wrote, or nil.
func (t *Table) RowNames() []string {
	if t == nil || t.rows == 0 || t.rowNameColumn < 0 {
		return nil
	}
	names := make([]string, t.rows)
	for i := range names {
		names[i] = t.rowName(i)
	}
	return names
}

func (t *Table) rowName(i int) string {
	start := 0
	if i > 0 {
		start = int(t.row(i - 1)[t.rowNameColumn])
	}
	return cleanText(string(t.rowNames[start:int(t.row(i)[t.rowNameColumn])]))
}

// Notes lists, in words, what ReadTable skipped, renamed or assumed.
func (t *Table) Notes() []string {
	if t == nil {
		return nil
	}
	return slices.Clone(t.notes)
}

// Column returns a copy of a column of numbers, with NaN for a missing value.
// False and true are 0 and 1. A column of text is an error.
func (t *Table) Column(name string) ([]float64, error) {
	c, err := t.find(name)
	if err != nil {
		return nil, t.wrap(err)
	}
	values := make([]float64, t.rows)
	for i := range values {
		cell := t.row(i)[c.index]
		if code, ok := textCode(cell); ok && c.categorical() {
			return nil, t.wrap(fmt.Errorf("line %d, column %q: %s is text, not a number; Table.Text returns such a column and Table.Dataset encodes it",
				t.line(i), c.name, excerpt(c.levels[code])))
		}
		values[i] = c.number(cell)
	}
	return values, nil
}

// Text returns any column as text, with "" for a missing value.
func (t *Table) Text(name string) ([]string, error) {
	c, err := t.find(name)
	if err != nil {
		return nil, t.wrap(err)
	}
	values := make([]string, t.rows)
	for i := range values {
		values[i] = c.format(t.row(i)[c.index])
	}
	return values, nil
}

// Levels returns the distinct values of each text column, sorted. Pass them, or
// their union over several tables, as [Design].Levels to fix an encoding.
func (t *Table) Levels() map[string][]string {
	levels := map[string][]string{}
	if t == nil {
		return levels
	}
	for j := range t.columns {
		if c := &t.columns[j]; c.categorical() {
			levels[c.name] = slices.Sorted(slices.Values(c.levels))
		}
	}
	return levels
}

var errNoTable = errors.New("the table is nil or empty; get one from ReadTable")

func (t *Table) find(name string) (*column, error) {
	if t == nil || t.rows == 0 {
		return nil, errNoTable
	}
	j, err := findName("column", t.names, name)
	if err != nil {
		return nil, err
	}
	return &t.columns[j], nil
}

func (t *Table) wrap(err error) error {
	if t == nil || t.path == "" {
		return fmt.Errorf("datasets: %w", err)
	}
	return fmt.Errorf("datasets: %s: %w", t.path, err)
}
