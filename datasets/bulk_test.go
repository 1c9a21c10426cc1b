package datasets

import (
	"fmt"
	"strings"
	"testing"
)

// wantBulkToAgree returns the error that both ways of reading gave.
func wantBulkToAgree(t *testing.T, content string) (err error) {
	var results [2]string
	for k := range results {
		s := fuzzSource(content)
		s.rowByRow = k == 1
		var table *Table
		if table, err = parseTable(s); err != nil {
			results[k] = err.Error()
			continue
		}
		checkTable(t, table)
		results[k] = fmt.Sprint(dump(table), table.notes, table.jumps)
	}
	if results[0] != results[1] {
		t.Fatalf("in bulk:    %.500s\nrow by row: %.500s", results[0], results[1])
	}
	return err
}

// The file spans several buffers, with quoted cells that hold what look like rows.
func TestBulkAgreesAcrossBuffers(t *testing.T) {
	s := newStream("bulk", 1)
	var b strings.Builder
	b.WriteString(",x,kind\n")
	for i := 0; b.Len() < 2*bulkBytes+100; i++ {
		kinds := []string{"red", `"light, blue"`, "caf\xe9", "NA", "", `"a ""b"""`, fmt.Sprint("new", i), `"` + strings.Repeat("7,8,red\r\n", 30) + `"`}
		ends := []string{"\n", "\n", "\r\n", "\r", "\n\n", ",\n", "\n# note\n", "\n,,\n"}
		fmt.Fprint(&b, i, ",", s.NormFloat64(), ",", kinds[s.IntN(len(kinds))], ends[s.IntN(len(ends))])
	}
	if err := wantBulkToAgree(t, b.String()); err != nil {
		t.Error(err)
	}
	wantError(t, wantBulkToAgree(t, b.String()+"0,oops,red\n"), `"oops"`)
}
