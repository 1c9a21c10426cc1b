package coursework

import (
	"bytes"
	_ "embed"
	"encoding/csv"
	"html/template"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	spreadsheet "github.com/optkit-go/lab/internal/sheet"
)

const (
	marksFile      = "marks.csv"
	feedbackFolder = "feedback"
	maxRemark      = 200 // characters of a failure that go in the table
)

//go:embed feedback.html
var feedbackSource string

var feedbackPage = template.Must(template.New("feedback").Parse(feedbackSource))

func (s *student) feedbackFile() string { return feedbackFolder + "/" + s.name + ".html" }

func reportFiles(students []*student) []string {
	files := []string{marksFile}
	for _, s := range students {
		files = append(files, s.feedbackFile())
	}
	return files
}

func (r *result) total() (score, points float64) {
	for _, m := range r.Marks {
		score, points = score+m.Score, points+m.Points
	}
	return score, points
}

func (s *student) total() (score, points float64) {
	for _, r := range s.results {
		got, possible := r.total()
		score, points = score+got, points+possible
	}
	return score, points
}

func (s *student) fullyGraded() bool {
	return !slices.ContainsFunc(s.results, func(r *result) bool { return r.err != nil })
}

// writeReport writes the table of marks, and a page of feedback for each student.
func writeReport(dir string, students []*student) error {
	if err := os.MkdirAll(filepath.Join(dir, feedbackFolder), 0o777); err != nil {
		return err
	}
	header := []string{"student", "total", "out_of"}
	for _, r := range students[0].results {
		for _, m := range r.Marks {
			header = append(header, spreadsheet.Text(r.Notebook+"/"+m.Exercise))
		}
	}
	rows := [][]string{append(header, "feedback")}
	for _, s := range students {
		rows = append(rows, s.row())
		if !s.fullyGraded() {
			continue
		}
		score, points := s.total()
		var page bytes.Buffer
		err := feedbackPage.Execute(&page, map[string]any{
			"Student": s.name, "Score": number(score), "Points": number(points), "Notes": s.notes, "Results": s.results,
		})
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, s.feedbackFile()), page.Bytes(), 0o666); err != nil {
			return err
		}
	}
	var table bytes.Buffer
	if err := csv.NewWriter(&table).WriteAll(rows); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, marksFile), table.Bytes(), 0o666)
}

func (s *student) row() []string {
	score, points := s.total()
	row := []string{spreadsheet.Text(s.name), "", number(points)}
	if s.fullyGraded() {
		row[1] = number(score)
	}
	remarks := slices.Clone(s.notes)
	for _, r := range s.results {
		if r.err != nil {
			row = append(row, make([]string, len(r.Marks))...)
			remarks = append(remarks, r.Notebook+": grading failed")
			continue
		}
		for _, m := range r.Marks {
			row = append(row, number(m.Score))
			if m.Failure != "" {
				remarks = append(remarks, m.Exercise+": "+headline(m.Failure))
			}
		}
	}
	// A spreadsheet may split at semicolons or tabs too, so no remark holds either.
	return append(row, spreadsheet.Text(strings.NewReplacer(";", ",", "\t", " ").Replace(strings.Join(remarks, " | "))))
}

// headline picks from a failure's output the line that best says what went wrong.
func headline(failure string) string {
	lines := strings.Split(failure, "\n")
	line := lines[len(lines)-1]
	if i := slices.IndexFunc(lines, func(l string) bool { return strings.HasPrefix(l, "panic: ") }); i >= 0 {
		line = strings.TrimPrefix(lines[i], "panic: ")
	} else if strings.HasPrefix(line, "exit status") && len(lines) > 1 {
		line = lines[len(lines)-2]
	}
	runes := []rune(strings.TrimSpace(line))
	return string(runes[:min(len(runes), maxRemark)])
}

// number hides the rounding in a sum of points such as 0.1 + 0.2.
func number(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }
