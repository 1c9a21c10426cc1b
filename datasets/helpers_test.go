package datasets

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func file[T string | []byte](t testing.TB, content T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func fixture(name string) string { return string(must(os.ReadFile(filepath.Join("testdata", name)))) }

func gzipped(content string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	must(io.WriteString(w, content))
	must(0, w.Close())
	return b.String()
}

// xlsx wraps the rows of one sheet, and its shared strings, in a workbook.
func xlsx(rows, shared string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, part := range [][2]string{
		{"xl/workbook.xml", `<workbook><workbookPr date1904="1"/><sheets><sheet name="S" r:id="a"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/>` +
			`<Relationship Id="b" Type="x/sharedStrings" Target="t.xml"/><Relationship Id="c" Type="x/styles" Target="u.xml"/></Relationships>`},
		{"xl/s.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"},
		{"xl/t.xml", "<sst>" + shared + "</sst>"},
		{"xl/u.xml", `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`},
	} {
		must(io.WriteString(must(w.CreateHeader(&zip.FileHeader{Name: part[0], Method: zip.Store})), part[1]))
	}
	must(0, w.Close())
	return b.String()
}

// dump writes a whole table on one line, with text in quotes.
func dump(t *Table) string {
	var parts []string
	if names := t.RowNames(); names != nil {
		parts = append(parts, fmt.Sprintf("rows%q", names))
	}
	for _, name := range t.Names() {
		if values, err := t.Column(name); err == nil {
			parts = append(parts, fmt.Sprint(name, values))
		} else {
			parts = append(parts, fmt.Sprintf("%s%q", name, must(t.Text(name))))
		}
	}
	return strings.Join(parts, " ")
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

// wantPrinted compares by printing, under which NaN equals NaN.
func wantPrinted(t *testing.T, got any, want string) {
	t.Helper()
	if s := fmt.Sprint(got); s != want {
		t.Errorf("got  %s\nwant %s", s, want)
	}
}

func with(opts ...Option) []Option { return opts }
