package datasets

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/optkit-go/lab/optkit"
)

func fuzzSource(content string) *source {
	return memorySource([]byte(content), must(newConfig(with(MaxMemory(8<<20), MaxLine(1<<16), MaxColumns(1<<12)))))
}

func seed(f *testing.F, contents ...string) {
	for _, content := range contents {
		f.Add(content)
	}
}

// checkTable uses everything that a table offers.
func checkTable(t *testing.T, table *Table) {
	rows, cols := table.Dims()
	names := table.Names()
	if rows == 0 || len(slices.Compact(slices.Sorted(slices.Values(names)))) != cols {
		t.Fatalf("%d rows, with columns %q", rows, names)
	}
	if s := dump(table) + table.String(); !utf8.ValidString(s) {
		t.Fatalf("not UTF-8: %q", s)
	}
	if page := table.HTML(); strings.Contains(page, "<script") {
		t.Fatal(page)
	}
	if d, err := table.Dataset(Design{Missing: FillMean}); err == nil {
		if slices.ContainsFunc(d.X.RawMatrix().Data, math.IsNaN) || d.X.RawMatrix().Rows != rows {
			t.Fatalf("X = %v", rowsOf(d.X))
		}
	}
}

func FuzzTable(f *testing.F) {
	seed(f, houses, "sep=;\nTitle\n\n;a;b\nr;1.234,5;\"x\ny\"\nTotal;(3);NA\n", "# a b\n1 2\n3 4e5\n", "a b c\n1 \"x y\"  2\n3\tx 4\n5 x\u00a06\n", "\xff\xfea\x00\n\x001\x00",
		",0,1\n0,$5,6%\n1,$7,8%\n", "a\tb\n(m)\t-\np\t1\tT\nq\t2\tF\n", "<script>,2019,2020\nx,1,2\n")
	f.Fuzz(func(t *testing.T, content string) {
		wantBulkToAgree(t, content)
	})
}

func FuzzSheet(f *testing.F) {
	f.Add(sheetXML, sharedXML)
	f.Fuzz(func(t *testing.T, rows, shared string) {
		if table, err := parseTable(fuzzSource(xlsx(rows, shared))); err == nil {
			checkTable(t, table)
		}
	})
}

// Whatever encoding/csv accepts is split the same way, padding aside.
func FuzzDelimited(f *testing.F) {
	seed(f, houses, "a,\"b,\"\"c\"\"\",\n\"x\ny\",\"\\\"\n")
	f.Fuzz(func(t *testing.T, content string) {
		peer := csv.NewReader(strings.NewReader(content))
		peer.FieldsPerRecord = -1
		want, err := peer.ReadAll()
		l, ourErr := fuzzSource(content).lines(formatText)
		// These have meanings here that they lack in RFC 4180.
		if err != nil || ourErr != nil || len(content) > 1<<12 || !utf8.ValidString(content) || strings.ContainsAny(content, "\r\x00\ufeff#%/`") {
			return
		}
		d := &delimited{lines: l, sep: ','}
		next := func() (*record, error) {
			for {
				if r, err := d.next(); err != nil || !r.empty() {
					return r, err
				}
			}
		}
		for _, row := range want {
			var cells [][]byte
			for _, cell := range row {
				cells = append(cells, trim([]byte(cell)))
			}
			if (&record{cells: cells}).empty() {
				continue
			}
			if got, err := next(); err != nil || !slices.EqualFunc(got.cells, cells, bytes.Equal) {
				t.Fatalf("got %v, %v; want %q", got, err, cells)
			}
		}
		if _, err := next(); err != io.EOF {
			t.Fatalf("got %v after the last row", err)
		}
	})
}

// Numbers agree with strconv to the last bit.
func FuzzNumber(f *testing.F) {
	seed(f, "0.1", "-0", "123456789012345", "9007199254740993", "0.000000000000001", "1e-320", "(1.234,5 €)", "1_0", "0x1p4", "1,5e3")
	f.Fuzz(func(t *testing.T, cell string) {
		n, ok := parseNumber([]byte(cell), '.')
		want, err := strconv.ParseFloat(cell, 64)
		decimal := err == nil && !math.IsNaN(want) && !strings.ContainsAny(cell, "xX_")
		if decimal && (!ok || math.Float64bits(n.value) != math.Float64bits(want)) || math.IsNaN(n.value) {
			t.Fatalf("got %v, %v; want %v", n.value, ok, want)
		}
		mirrored := strings.NewReplacer(".", ",").Replace(cell)
		if m, ok := parseNumber([]byte(mirrored), ','); decimal && !strings.HasSuffix(cell, ".") && !strings.Contains(strings.ToLower(cell), ".e") && (!ok || m.value != want) {
			t.Fatalf("%s: got %v, %v; want %v", mirrored, m.value, ok, want)
		}
	})
}

// What is read, written out and read again is unchanged.
func FuzzLIBSVM(f *testing.F) {
	seed(f, "+1 qid:7 3:-1e1 1:.5 # why\n-1\n", "1 0:2\n")
	f.Fuzz(func(t *testing.T, content string) {
		X, y, err := parseLIBSVM(fuzzSource(content))
		if err != nil {
			return
		}
		rows, cols := X.Dims()
		lines := make([]string, rows)
		for i := range lines {
			lines[i] = fmt.Sprint(y[i])
		}
		X.DoNonZero(func(i, j int, v float64) { lines[i] += fmt.Sprintf(" %d:%v", j+1, v) })
		s := fuzzSource(strings.Join(lines, "\n"))
		s.columns = cols
		again, _, err := parseLIBSVM(s)
		wantSameSparse(t, must(again, err), X)
	})
}

func FuzzMatrixMarket(f *testing.F) {
	for content := range marketFiles {
		f.Add(banner + content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		a, err := parseMatrixMarket(fuzzSource(content))
		if err != nil {
			return
		}
		rows, cols := a.Dims()
		text := fmt.Sprintln(banner+"coordinate real general\n", rows, cols, a.NNZ())
		a.DoNonZero(func(i, j int, v float64) { text += fmt.Sprintln(i+1, j+1, v) })
		wantSameSparse(t, must(parseMatrixMarket(fuzzSource(text))), a)
	})
}

func wantSameSparse(t *testing.T, got, want *optkit.Sparse) {
	wantPrinted(t, got, want.String())
	want.DoNonZero(func(i, j int, v float64) { near(t, "entry", got.At(i, j), v, 0) })
}

func FuzzNPY(f *testing.F) {
	seed(f, fixture("npy/matrix_fortran.npy"), fixture("npy/half.npy"), fixture("npy/matrix_version3.npy"))
	f.Fuzz(func(t *testing.T, content string) {
		if a, err := parseNPY(fuzzSource(content)); err == nil && content[0] == 0x93 && len(a.RawMatrix().Data) > len(content) {
			t.Fatalf("%d values from %d bytes", len(a.RawMatrix().Data), len(content))
		}
	})
}

func FuzzRatings(f *testing.F) {
	seed(f, "1::2::3\n4::5::6\n", ",rating,item,user\n0,5,a,b\n1,NA,c,d\n")
	f.Fuzz(func(t *testing.T, content string) {
		if r, err := parseRatings(fuzzSource(content)); err == nil {
			must(optkit.NewSparse(len(r.Users), len(r.Items), r.Entries))
		}
	})
}

func FuzzOrientation(f *testing.F) {
	seed(f, photograph(6)[:60])
	f.Fuzz(func(t *testing.T, content string) {
		if o := jpegOrientation(strings.NewReader(content)); o < 1 || o > 8 {
			t.Fatal(o)
		}
	})
}
