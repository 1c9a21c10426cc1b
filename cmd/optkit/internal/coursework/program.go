package coursework

import (
	"crypto/md5"
	"fmt"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
)

// program is what one test runs against, or why it scores zero without running.
type program struct {
	Code    string `json:"code"`
	Refusal string `json:"refusal"`
}

// compose gathers the declarations that e's test reaches: the student's for the
// answers and their helpers, and the instructor's for all else.
func (e *exercise) compose(submission *ipynb.Notebook) program {
	if test, ok := findCell(submission, e.id()); ok && e.wasEdited(test) {
		return program{Refusal: "the test cell was edited"}
	}
	answer, _ := findCell(submission, e.answerID)
	own, err := parseDecls(string(answer.Source))
	if err != nil {
		return program{Refusal: "the answer does not compile: " + err.Error()}
	}

	// An answer cell outranks a draft of the same function elsewhere.
	var drafts, answers []*decl
	for _, cell := range submission.Cells {
		if cell.Type != "code" {
			continue
		}
		decls, _ := parseDecls(string(cell.Source)) // a broken cell declares nothing
		if cell.IsAnswer() {
			answers = append(answers, decls...)
		} else {
			drafts = append(drafts, decls...)
		}
	}
	all := scope{}
	for _, d := range slices.Concat(drafts, answers, own) {
		if !slices.ContainsFunc(d.names, func(name string) bool { return e.reserves(name, d) }) {
			all.add(d)
		}
	}
	maps.Copy(all, e.given)
	return program{Code: all.reachableSource(e.uses)}
}

// reserves reports whether a student's declaring name would change what the test means.
func (e *exercise) reserves(name string, d *decl) bool {
	if e.asked[name] {
		return false
	}
	name, _, _ = strings.Cut(name, ".") // a method goes with its type
	return name == "init" || e.given[name] != nil || types.Universe.Lookup(name) != nil ||
		!d.isImport && !e.asked[name] && slices.Contains(e.packages, name)
}

// reachableSource returns the declarations that the names lead to, imports first.
func (s scope) reachableSource(names []string) string {
	var imports, others []string
	seen := map[*decl]bool{}
	declared := slices.Sorted(maps.Keys(s))
	var reach func(name string)
	reach = func(name string) {
		d := s[name]
		if d == nil || seen[d] {
			return
		}
		seen[d] = true
		if d.isImport {
			imports = append(imports, d.source)
			return
		}
		others = append(others, d.source)
		for _, used := range d.uses {
			reach(used)
		}
		for _, method := range declared {
			if receiver, _, ok := strings.Cut(method, "."); ok && slices.Contains(d.names, receiver) {
				reach(method)
			}
		}
	}
	for _, name := range names {
		reach(name)
	}
	return strings.Join(append(imports, others...), "\n\n")
}

// findCell returns the last cell with the given grade_id, as nbgrader would.
func findCell(nb *ipynb.Notebook, id string) (ipynb.Cell, bool) {
	for _, cell := range slices.Backward(nb.Cells) {
		if cell.Metadata.Nbgrader.ID == id {
			return cell, true
		}
	}
	return ipynb.Cell{}, false
}

var hiddenTests = regexp.MustCompile(`(?m)^.*BEGIN HIDDEN TESTS(?s:.*?)END HIDDEN TESTS.*`)

// wasEdited reports whether a submitted test differs in more than spacing from
// the instructor's. One that still matches its own checksum was not edited: the
// instructor has revised the test since handing it out.
func (e *exercise) wasEdited(submitted ipynb.Cell) bool {
	visible := func(cell ipynb.Cell) string {
		return strings.Join(strings.Fields(hiddenTests.ReplaceAllString(string(cell.Source), "")), "")
	}
	return visible(submitted) != visible(e.test) && submitted.Metadata.Nbgrader.Checksum != testChecksum(submitted)
}

// testChecksum is nbgrader's checksum of a test cell: its source, type, three
// flags (grade, solution, locked), id and points, as Python prints them.
func testChecksum(cell ipynb.Cell) string {
	grading := cell.Metadata.Nbgrader
	points := strconv.FormatFloat(grading.Points, 'f', -1, 64)
	if !strings.Contains(points, ".") {
		points += ".0"
	}
	return fmt.Sprintf("%x", md5.Sum([]byte(string(cell.Source)+cell.Type+"TrueFalseTrue"+grading.ID+points)))
}
