package datasets

import (
	"math"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Every cell of a table is one float64. A number is itself. Text is a NaN whose
// payload indexes the column's levels, so it reads as missing among numbers.
const (
	textBits = 0x7ffc << 48
	codeMask = 1<<48 - 1
)

func textCell(code int) float64 { return math.Float64frombits(textBits | uint64(code)) }

func textCode(cell float64) (int, bool) {
	bits := math.Float64bits(cell)
	return int(bits & codeMask), bits&^codeMask == textBits
}

// A column describes one column of a table.
type column struct {
	name   string
	index  int       // of its cell in a stored row
	levels []string  // in order of first appearance
	text   bool      // it holds words, not numbers
	truth  []float64 // 0 or 1 for each level, if they are spellings of false and true
}

// number returns a cell's value, NaN if it is missing or text.
func (c *column) number(cell float64) float64 {
	if cell == cell {
		return cell
	}
	if code, ok := textCode(cell); ok && c.truth != nil {
		return c.truth[code]
	}
	return math.NaN()
}

func (c *column) categorical() bool { return c.text && c.truth == nil }

// truthValues returns nil unless all levels spell false or true. T and F count
// only together, since F alone is as likely to mean female.
func truthValues(levels []string) []float64 {
	values := make([]float64, len(levels))
	for i, level := range levels {
		switch {
		case strings.EqualFold(level, "true"), level == "T" && len(levels) == 2:
			values[i] = 1
		case strings.EqualFold(level, "false"), level == "F" && len(levels) == 2:
		default:
			return nil
		}
	}
	return values
}

// An absence is how surely a spelling means that a value is missing.
type absence uint8

const (
	present            absence = iota
	absentAmongNumbers         // "None" or "-", which may be a level of a text column
	absent
)

func (c *config) absence(s string) absence {
	if missing, ok := c.missing[s]; ok {
		if missing {
			return absent
		}
		return present
	}
	switch s {
	case "", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "<NA>", "#N/A", "#NA", "NaT", "?", `\N`:
		return absent
	}
	if len(s) <= len("missing") {
		switch strings.ToLower(s) {
		case "na", "n/a", "n.a.", "n.a", "nan", "-nan", "+nan", "null", "(null)", "none", "nil", "missing", ".", "..", "-", "--", "---", "–", "—":
			return absentAmongNumbers
		}
	}
	return present
}

// cleanText removes padding and gives accented letters one encoding.
func cleanText(s string) string {
	return norm.NFC.String(strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }))
}

// A witness is the first cell of some kind, kept for messages.
type witness struct {
	line int
	text string
}

// A columnScan gathers a column's cells and the evidence about its type.
type columnScan struct {
	numbers int
	seen    uint8 // a bit for each form
	decimal byte  // 0 until it is settled
	asText  bool  // keep numbers as they are spelled
	unit    rune
	column
	*evidence // allocated on first need: a table may have a million columns
}

type evidence struct {
	codes      map[string]float64 // the cell for each spelling met that is not a number
	words      int
	firstWord  witness
	secondUnit witness
	weak       map[int]bool // levels that are absentAmongNumbers
	forms      [formCount]witness
}

func (c *columnScan) gather() *evidence {
	if c.evidence == nil {
		c.evidence = new(evidence)
	}
	return c.evidence
}

// add returns what to store for a cell that is not a plain number of a form
// already seen.
func (c *columnScan) add(b *builder, cell []byte, line int, typed bool) float64 {
	if len(cell) == 0 {
		return math.NaN()
	}
	if c.evidence != nil {
		if stored, ok := c.codes[string(cell)]; ok {
			c.countWord(stored, cell, line)
			return stored
		}
	}
	if !c.asText {
		if typed {
			if v, ok := machineNumber(cell); ok {
				c.numbers++
				return b.unlessSentinel(v)
			}
		} else if n, ok := parseNumber(cell, c.decimal); ok {
			c.noteNumber(n, cell, line)
			return b.unlessSentinel(n.value)
		}
	}
	e := c.gather()
	if e.codes == nil {
		e.codes, e.weak = map[string]float64{}, map[int]bool{}
	}
	raw := string(cell)
	level := cleanText(raw)
	stored, known := e.codes[level]
	if absence := b.absence(level); absence == absent {
		stored = math.NaN()
	} else if !known {
		if absence == absentAmongNumbers {
			e.weak[len(c.levels)] = true
		}
		stored, c.levels = textCell(len(c.levels)), append(c.levels, level)
	}
	e.codes[raw], e.codes[level] = stored, stored
	b.bytes += int64(len(raw)) + 96
	c.countWord(stored, cell, line)
	return stored
}

func (c *columnScan) countWord(stored float64, cell []byte, line int) {
	if code, ok := textCode(stored); ok && (len(c.weak) == 0 || !c.weak[code]) {
		if c.words++; c.words == 1 {
			c.firstWord = witness{line, string(cell)}
		}
	}
}

func (c *columnScan) noteNumber(n number, cell []byte, line int) {
	if c.seen == 0 || c.unit == 0 && n.unit != '%' {
		c.unit = n.unit
	}
	// A currency sign is often left off; a per cent sign left off is a factor of 100.
	if n.unit != c.unit && (n.unit != 0 || c.unit == '%') && c.gather().secondUnit.line == 0 {
		c.secondUnit = witness{line, string(cell)}
	}
	if c.seen&(1<<n.form) == 0 && n.form != unmarked {
		c.gather().forms[n.form] = witness{line, string(cell)}
	}
	c.seen |= 1 << n.form
	c.numbers++
}
