package datasets

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A workbook is an xlsx file (ECMA-376), read for its values alone.
//
// It is read with archive/zip and encoding/xml, not excelize. Each notebook cell
// is linked afresh, and the linker keeps whatever a package's initialisers reach:
// importing excelize adds 5 MB to a program that only loads the diabetes data,
// and more than doubles the time to build it. This code is dropped when unused.
type workbook struct {
	*source
	parts    map[string]*zip.File
	sheets   []sheetPart
	strings  []string
	dates    []bool // for each cell style, whether it shows a date or time
	from1904 bool
}

type sheetPart struct{ name, part string }

// openWorkbook finds the sheet that was asked for or, by default, the first that
// looks like a table of numbers.
func openWorkbook(s *source) (*layout, func() (records, error), error) {
	w, err := newWorkbook(s)
	if err != nil {
		return nil, nil, err
	}
	var names []string
	for _, sheet := range w.sheets {
		names = append(names, sheet.name)
	}
	candidates := w.sheets
	if s.sheet != "" {
		i, err := findName("sheet", names, s.sheet)
		if err != nil {
			return nil, nil, err
		}
		candidates = candidates[i : i+1]
	}
	var best *layout
	var chosen sheetPart
	for _, sheet := range candidates {
		l, err := w.layout(sheet)
		if err == errEmpty {
			continue
		} else if err != nil {
			return nil, nil, fmt.Errorf("sheet %q: %w", sheet.name, err)
		}
		table := l.numeric && len(l.header) > 1
		if best == nil || table || l.numeric && !best.numeric {
			best, chosen = l, sheet
		}
		if table {
			break
		}
	}
	if best == nil {
		return nil, nil, errEmpty
	}
	if len(candidates) > 1 {
		best.notes = append(best.notes, fmt.Sprintf("read sheet %q of %s; datasets.Sheet picks another", chosen.name, quoteSome(names)))
	}
	return best, func() (records, error) { return w.rows(chosen) }, nil
}

func (w *workbook) layout(sheet sheetPart) (*layout, error) {
	r, err := w.rows(sheet)
	if err != nil {
		return nil, err
	}
	rows, err := w.sample(r)
	if err != nil {
		return nil, err
	}
	width := 0
	for _, row := range rows {
		width = max(width, len(row.cells))
	}
	for i := range rows { // a sheet does not store blank cells
		r := &rows[i]
		r.cells, r.kinds = append(r.cells, make([]string, width-len(r.cells))...), append(r.kinds, make([]cellKind, width-len(r.kinds))...)
	}
	return w.findLayout(rows, 0)
}

func newWorkbook(s *source) (*workbook, error) {
	s, err := s.unpacked()
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(s.file, s.size)
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{source: s, parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, errors.New("the file is a zip archive but not an xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	targets, special := map[string]string{}, map[string]string{}
	err = w.elements("xl/_rels/workbook.xml.rels", func(_ *xml.Decoder, e xml.StartElement) error {
		target, absolute := strings.CutPrefix(strings.ToLower(attribute(e, "Target")), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		if kind := path.Base(attribute(e, "Type")); kind == "worksheet" {
			targets[attribute(e, "Id")] = target
		} else {
			special[kind] = target
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = w.elements("xl/workbook.xml", func(_ *xml.Decoder, e xml.StartElement) error {
		switch e.Name.Local {
		case "workbookPr":
			w.from1904, _ = strconv.ParseBool(attribute(e, "date1904")) // absent means false
		case "sheet":
			state := attribute(e, "state")
			if part := targets[attribute(e, "id")]; part != "" && (state == "" || state == "visible" || s.sheet != "") {
				w.sheets = append(w.sheets, sheetPart{cleanText(attribute(e, "name")), part})
			}
		}
		return nil
	})
	if part := special["sharedStrings"]; err == nil && w.parts[part] != nil {
		err = w.readStrings(part)
	}
	if part := special["styles"]; err == nil && w.parts[part] != nil {
		err = w.readStyles(part)
	}
	return w, err
}

func (w *workbook) decoder(part string) (*xml.Decoder, error) {
	f := w.parts[part]
	if f == nil {
		return nil, damaged(fmt.Errorf("the workbook has no %s", excerpt(part)))
	}
	// archive/zip refuses to read past the size that an entry declares.
	if err := w.checkExpansion(float64(f.UncompressedSize64), int64(min(f.CompressedSize64, uint64(w.size)))); err != nil {
		return nil, err
	}
	r, err := f.Open()
	if err != nil {
		return nil, damaged(err)
	}
	return xml.NewDecoder(r), nil
}

// elements calls visit for the start of each element of a part.
func (w *workbook) elements(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	d, err := w.decoder(part)
	for err == nil {
		var token xml.Token
		if token, err = d.RawToken(); err == io.EOF {
			return nil
		} else if err != nil {
			return damaged(err)
		}
		if e, ok := token.(xml.StartElement); ok {
			err = visit(d, e)
		}
	}
	return err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *workbook) readStrings(part string) error {
	size := 0
	return w.elements(part, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, _, err := w.content(d, "si")
		if err != nil {
			return err
		}
		w.strings = append(w.strings, unescapeSheetText(string(text)))
		size += len(text) + 32
		return w.checkMemory(float64(size))
	})
}

func (w *workbook) readStyles(part string) error {
	custom, section := map[int]string{}, ""
	return w.elements(part, func(_ *xml.Decoder, e xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(e, "numFmtId")) // absent means 0, the general format
		switch e.Name.Local {
		case "cellXfs", "cellStyleXfs", "dxfs":
			section = e.Name.Local
		case "numFmt":
			if section == "" {
				custom[id] = attribute(e, "formatCode")
			}
		case "xf":
			if section == "cellXfs" {
				w.dates = append(w.dates, isDateFormat(id, custom[id]))
			}
		}
		return nil
	})
}

// isDateFormat reports whether a number format shows a calendar date. Times of
// day and durations stay numbers, in days.
func isDateFormat(id int, code string) bool {
	if code == "" {
		return 14 <= id && id <= 17 || id == 22 || slices.Contains([]int{27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58}, id)
	}
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + strings.IndexByte(code[i+1:], '"')
		case '[':
			i += 1 + strings.IndexByte(code[i+1:], ']')
		case 'd', 'D', 'y', 'Y':
			return true
		}
	}
	return false
}

// unescapeSheetText decodes the _x000D_ form that stands for control characters.
func unescapeSheetText(s string) string {
	var b strings.Builder
	for {
		at := strings.Index(s, "_x")
		if at < 0 || len(s) < at+7 {
			return b.String() + s
		}
		if r, err := strconv.ParseUint(s[at+2:at+6], 16, 16); err == nil && s[at+6] == '_' {
			b.WriteString(s[:at] + string(rune(r)))
			s = s[at+7:]
		} else {
			b.WriteString(s[:at+2])
			s = s[at+2:]
		}
	}
}
