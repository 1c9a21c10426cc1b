package coursework

import (
	"errors"
	"fmt"
	"go/parser"
	"maps"
	"slices"
	"strings"

	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
)

// sheet is an instructor's notebook.
type sheet struct {
	path, name string
	notebook   *ipynb.Notebook
	exercises  []*exercise
	unmarked   int // cells that only a person can mark
}

// exercise is a test cell and what it may rely on.
type exercise struct {
	test     ipynb.Cell
	answerID string          // grade_id of the answer cell before it
	given    scope           // the instructor's declarations
	asked    map[string]bool // the names that answer cells declare
	uses     []string        // the identifiers in the test
	packages []string        // those of them that name a package
}

func (e *exercise) id() string      { return e.test.Metadata.Nbgrader.ID }
func (e *exercise) name() string    { return strings.TrimSuffix(e.id(), "-test") }
func (e *exercise) points() float64 { return e.test.Metadata.Nbgrader.Points }

func readSheet(path string) (*sheet, error) {
	nb, err := ipynb.Read(path)
	if err != nil {
		return nil, err
	}
	s := &sheet{path: path, name: ipynb.Stem(path), notebook: nb}
	state := exercise{given: scope{}, asked: map[string]bool{}}
	for i, cell := range nb.Cells {
		if grading := cell.Metadata.Nbgrader; grading.Task || grading.Grade && !cell.IsTest() {
			s.unmarked++
		}
		if cell.Type != "code" {
			continue
		}
		if err := s.addCell(cell, &state); err != nil {
			return nil, fmt.Errorf("cell %d: %w", i+1, err)
		}
	}
	return s, nil
}

// addCell brings state up to date with a code cell, and records it if it is a test.
func (s *sheet) addCell(cell ipynb.Cell, state *exercise) error {
	// Any other cell that does not parse declares nothing, as in GoNB.
	decls, err := parseDecls(string(cell.Source))
	if err != nil && (cell.IsAnswer() || cell.IsTest()) {
		return err
	}
	if cell.IsAnswer() {
		if !strings.Contains(string(cell.Source), "BEGIN SOLUTION") {
			return errors.New("an answer needs // BEGIN SOLUTION and // END SOLUTION inside its function, so that the stub compiles")
		}
		state.answerID = cell.Metadata.Nbgrader.ID
	}
	for _, d := range decls {
		state.given.add(d)
		for _, name := range d.names {
			state.asked[name] = cell.IsAnswer() && !d.isImport
			if state.asked[name] {
				delete(state.given, name)
			}
		}
	}
	if !cell.IsTest() {
		return nil
	}

	_, body := splitCell(string(cell.Source))
	if !strings.Contains("\n"+string(cell.Source), "\n%%") {
		return errors.New("a test needs a %% line before its statements")
	}
	if state.answerID == "" {
		return errors.New("a test needs an answer cell before it")
	}
	statements, err := parser.ParseExpr("func() {" + body + "\n}")
	if err != nil {
		return err
	}
	bare, qualifiers := identifiers(statements)
	s.exercises = append(s.exercises, &exercise{
		test:     cell,
		answerID: state.answerID,
		given:    maps.Clone(state.given),
		asked:    maps.Clone(state.asked),
		uses:     slices.Concat(bare, qualifiers, []string{"init", "."}),
		// A variable stands alone at least once, where it is declared; a package never does.
		packages: slices.DeleteFunc(qualifiers, func(name string) bool { return slices.Contains(bare, name) }),
	})
	return nil
}
