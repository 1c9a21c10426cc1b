// Package ipynb finds notebooks, and reads the parts of them that optkit's
// commands look at. Notebooks are written only by nbformat, on the Python side.
package ipynb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
)

// Notebook is a notebook in format 4.
type Notebook struct {
	Cells []Cell
}

// Cell is one cell of a notebook.
type Cell struct {
	Type     string `json:"cell_type"`
	Source   Text
	Outputs  []json.RawMessage
	Count    *int `json:"execution_count"`
	Metadata struct{ Nbgrader Grading }
}

// Grading is nbgrader's metadata for a cell.
type Grading struct {
	ID       string `json:"grade_id"`
	Solution bool
	Grade    bool
	Task     bool
	Locked   bool
	Points   float64
	Checksum string
}

// IsAnswer reports whether the cell is code for a student to write.
func (c Cell) IsAnswer() bool { return c.Type == "code" && c.Metadata.Nbgrader.Solution }

// IsTest reports whether the cell earns its points by running.
func (c Cell) IsTest() bool {
	return c.Type == "code" && c.Metadata.Nbgrader.Grade && !c.Metadata.Nbgrader.Solution
}

// Text is a string that a notebook may store as a list of lines.
type Text string

// UnmarshalJSON accepts either form.
func (t *Text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = Text(strings.Join(lines, ""))
	return nil
}

// Read loads the notebook at path. Its errors do not repeat the path.
func Read(path string) (*Notebook, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	var nb Notebook
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &nb); err != nil {
		return nil, fmt.Errorf("not a readable notebook: %w", err)
	}
	if nb.Cells == nil {
		return nil, errors.New("not a readable notebook: it has no list of cells")
	}
	return &nb, nil
}
