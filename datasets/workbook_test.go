package datasets

import (
	"strings"
	"testing"
)

// testdata/trial.xlsx was written by openpyxl. It has a sheet of notes first,
// then a table set in from the edge under a title, with formats that round.
func TestWorkbook(t *testing.T) {
	const want = `dose[1.234 NaN 1.2345675e+06] site["Zürich" "Oslo" "Zürich"] day["2024-01-31" "2024-02-29 12:30:00" "1999-12-31"] ` +
		`cured[1 0 1] share[0.125 0.5 0.3333333333333333]`
	book := fixture("trial.xlsx")
	wantTable(t, book, want)
	wantTable(t, gzipped(book), want)
	wantTable(t, book, want, Sheet("trial"), Header(3), Decimal(','))
	if notes := strings.Join(must(ReadTable(file(t, book))).Notes(), "\n"); !strings.Contains(notes, `read sheet "Trial"`) {
		t.Errorf("the notes do not name the sheet: %s", notes)
	}
	_, err := ReadTable(file(t, book), Sheet("Trail"))
	wantError(t, err, `near names are "Trial"`)
	_, err = ReadTable(file(t, book), Sheet("Unsaved"))
	wantError(t, err, "cell B2", "formula")
	_, err = ReadTable(file(t, book[:len(book)/2]))
	wantError(t, err, "cut short")
}

const (
	sheetXML = `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>b_x0021_</t></is></c><c t="str"><f>"c"</f><v>c</v></c></row>` +
		`<x:row r="5"><x:c><f>1+1</f><v>2</v></x:c><c t="e"><v>#N/A</v></c><c s="1"><v>1</v></c></x:row>` +
		`<row><c t="s"><v>1</v></c><c r="B6"><v>1E-3</v></c></row>`
	sharedXML = `<si><r><t>rich </t></r><r><t>text</t></r><rPh><t>guide</t></rPh></si><si><t> 3,5 </t></si>`
)

func TestSheetCells(t *testing.T) {
	wantTable(t, xlsx(sheetXML, sharedXML), `rich text[2 3.5] b![NaN 0.001] c["1904-01-02" ""]`)
	wantTable(t, xlsx(`<row><c r="C1"><v>5</v></c><c><v>6</v></c></row>`, ""), "V1[5] V2[6]")
	for rows, want := range map[string]string{
		strings.Replace(sheetXML, "#N/A", "#DIV/0!", 1): `line 5, column "b!"`,
		`<row><c t="s"><v>9</v></c></row>`:              "damaged",
		`<row><c r="ZZZZZZZZZ1"><v>9</v></c></row>`:     "not a cell",
		`<row><c><v>9`: "cut short",
		``:             "no data",
	} {
		_, err := ReadTable(file(t, xlsx(rows, sharedXML)))
		wantError(t, err, want)
	}
}
