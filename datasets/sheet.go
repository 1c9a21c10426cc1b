package datasets

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

const maxSheetColumns = 16384 // XFD

// sheetRows streams the rows of one worksheet.
type sheetRows struct {
	*workbook
	xml    *xml.Decoder
	record record
	size   int // of the row's text
	done   bool
}

func (w *workbook) rows(sheet sheetPart) (records, error) {
	d, err := w.decoder(sheet.part)
	return &sheetRows{workbook: w, xml: d, record: record{typed: []bool{}}}, err
}

func (s *sheetRows) next() (*record, error) {
	r := &s.record
	for column := 0; ; {
		token, err := s.xml.RawToken()
		if err == io.EOF && s.done {
			return nil, io.EOF
		} else if err == io.EOF {
			return nil, damaged(io.ErrUnexpectedEOF)
		} else if err != nil {
			return nil, damaged(err)
		}
		switch e := token.(type) {
		case xml.StartElement:
			switch e.Name.Local {
			case "row":
				r.line, r.cells, r.typed, column, s.size = r.line+1, r.cells[:0], r.typed[:0], 0, 0
				if line, err := strconv.Atoi(attribute(e, "r")); err == nil {
					r.line = min(max(line, r.line), math.MaxInt32)
				}
			case "c":
				if column, err = s.cell(e, column); err != nil {
					return nil, atLine(r.line, err)
				}
			}
		case xml.EndElement:
			s.done = s.done || e.Name.Local == "sheetData"
			if e.Name.Local == "row" && len(r.cells) > 0 && !s.skipped(r.line) {
				r.comment = len(r.cells) == 1 && strings.HasPrefix(string(r.cells[0]), "# ")
				return r, nil
			}
		}
	}
}

// cell adds a cell to the record, and returns its column, counting from 1.
func (s *sheetRows) cell(e xml.StartElement, previous int) (column int, err error) {
	ref := attribute(e, "r")
	for _, c := range strings.ToUpper(strings.TrimRight(ref, "0123456789")) {
		if column = 26*column + int(c-'A'+1); c < 'A' || c > 'Z' || column > maxSheetColumns {
			return 0, damaged(fmt.Errorf("%s is not a cell", excerpt(ref)))
		}
	}
	if column == 0 {
		column = previous + 1
	}
	if column <= previous {
		return 0, damaged(fmt.Errorf("cell %s is out of order", excerpt(ref)))
	}
	if err := s.checkColumns(column, maxTableColumns); err != nil {
		return 0, err
	}
	text, formula, err := s.content(s.xml, "c")
	if err != nil {
		return 0, err
	}
	typed := false
	switch kind := attribute(e, "t"); {
	case len(text) == 0:
		if formula && kind != "str" && !s.skipped(s.record.line) {
			return 0, fmt.Errorf("cell %s has a formula but no saved value; open the workbook in a spreadsheet and save it", ref)
		}
	case kind == "s":
		i, err := strconv.Atoi(string(trim(text)))
		if err != nil || i < 0 || i >= len(s.strings) {
			return 0, damaged(fmt.Errorf("cell %s refers to text that is not there", excerpt(ref)))
		}
		text = []byte(s.strings[i])
	case kind == "b":
		text = strconv.AppendBool(nil, text[0] == '1' || text[0] == 't')
	case kind == "" || kind == "n":
		typed = true
		style, _ := strconv.Atoi(attribute(e, "s")) // absent means 0
		if days, ok := machineNumber(text); ok && 0 <= style && style < len(s.dates) && s.dates[style] && 0 <= days && days < 3e6 {
			text, typed = []byte(s.date(days)), false
		}
	default:
		text = []byte(unescapeSheetText(string(text)))
	}
	if s.size += len(text); s.size > s.maxLine {
		return 0, s.lineTooLong()
	}
	if r := &s.record; len(trim(text)) > 0 {
		for len(r.cells) < column-1 {
			r.cells, r.typed = append(r.cells, nil), append(r.typed, false)
		}
		r.cells, r.typed = append(r.cells, trim(text)), append(r.typed, typed)
	}
	return column, nil
}

// content returns the value or text inside the element just opened, without
// phonetic guides, and whether it holds a formula.
func (w *workbook) content(d *xml.Decoder, element string) (text []byte, formula bool, err error) {
	wanted, phonetic := false, false
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return nil, false, damaged(err)
		}
		switch e := token.(type) {
		case xml.StartElement:
			wanted = e.Name.Local == "v" || e.Name.Local == "t"
			formula = formula || e.Name.Local == "f"
			phonetic = phonetic || e.Name.Local == "rPh"
		case xml.CharData:
			if wanted && !phonetic {
				if text = append(text, e...); len(text) > w.maxLine {
					return nil, false, w.lineTooLong()
				}
			}
		case xml.EndElement:
			if e.Name.Local == element {
				return text, formula, nil
			}
			wanted, phonetic = false, phonetic && e.Name.Local != "rPh"
		}
	}
}

// date formats a count of days as ISO 8601, so that it is not taken for a measurement.
func (w *workbook) date(days float64) string {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 60 { // spreadsheets count 29 February 1900, which did not exist
		days++
	}
	t := time.Unix(epoch.Unix()+int64(math.Round(days*86400)), 0).UTC()
	return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00")
}
