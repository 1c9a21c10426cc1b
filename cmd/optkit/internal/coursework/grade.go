package coursework

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/optkit-go/lab/cmd/optkit/internal/outdir"
	"github.com/optkit-go/lab/cmd/optkit/internal/pytools"
	"github.com/optkit-go/lab/cmd/optkit/internal/setup"
)

// GradeOptions says what to mark. docs/instructors.md describes each as a flag.
type GradeOptions struct {
	Submissions string
	Notebooks   []string // the instructor's copies; none means the chapters handed in
	Out         string
	Jobs        int
	Timeout     time.Duration // for each test
}

// result is one student's marks for one sheet. Its fields feed the feedback page.
type result struct {
	Notebook string
	Marks    []mark
	err      error // the grader failed, through no fault of the student's
}

type mark struct {
	Exercise      string
	Score, Points float64
	Answer        string
	Failure       string
}

// Grade marks every submission, and returns the path of the table of marks.
func Grade(ctx context.Context, env *setup.Env, opts GradeOptions, progress io.Writer) (string, error) {
	if opts.Jobs < 1 || opts.Timeout <= 0 {
		return "", fmt.Errorf("--jobs (%d) and --timeout (%v) must be positive", opts.Jobs, opts.Timeout)
	}
	sheets, students, err := readBatch(env, opts)
	if err != nil {
		return "", err
	}
	out := outdir.Dir{Path: opts.Out, Command: "grade"}
	if err := out.Check(reportFiles(students)...); err != nil {
		return "", err
	}
	work, err := pytools.Open(env)
	if err != nil {
		return "", err
	}
	defer work.Close()

	g := grader{work, opts.Timeout}
	for _, s := range sheets {
		fmt.Fprintf(progress, "checking the solutions of %s\n", s.name)
		if s.unmarked > 0 {
			fmt.Fprintf(progress, "warning: %s has %d cells to mark by eye, which the totals leave out\n", s.name, s.unmarked)
		}
		if err := g.checkReference(ctx, s); err != nil {
			return "", fmt.Errorf("%s: %w", s.path, err)
		}
	}
	for _, s := range sheets {
		g.markClass(ctx, s, students, opts.Jobs, progress)
	}
	if ctx.Err() != nil {
		return "", pytools.ErrInterrupted
	}
	report := filepath.Join(work.Dir, "report")
	if err := writeReport(report, students); err != nil {
		return "", err
	}
	if err := out.Replace(os.DirFS(report)); err != nil {
		return "", err
	}
	table := filepath.Join(opts.Out, marksFile)
	var failures []error
	for _, who := range students {
		for _, note := range who.notes {
			fmt.Fprintf(progress, "warning: %q: %s\n", who.name, note)
		}
		for _, r := range who.results {
			if r.err != nil {
				failures = append(failures, fmt.Errorf("%s, %s: %w", who.name, r.Notebook, r.err))
			}
		}
	}
	if failures != nil {
		return "", fmt.Errorf("%s has blanks where grading itself failed:\n%w", table, errors.Join(failures...))
	}
	return table, nil
}

func readBatch(env *setup.Env, opts GradeOptions) ([]*sheet, []*student, error) {
	sheets, err := readSheets(env.Notebooks, opts.Notebooks)
	if err != nil {
		return nil, nil, err
	}
	sheets = slices.DeleteFunc(sheets, func(s *sheet) bool { return len(s.exercises) == 0 })
	students, err := readStudents(opts.Submissions, sheets)
	if err != nil {
		return nil, nil, err
	}
	handedIn := slices.DeleteFunc(slices.Clone(sheets), func(s *sheet) bool {
		return !slices.ContainsFunc(students, func(who *student) bool { return who.handedIn[s] != "" })
	})
	if len(handedIn) == 0 {
		return nil, nil, fmt.Errorf("nothing in %s answers an exercise; name the notebooks that you set, with their solutions, after the folder", opts.Submissions)
	}
	if len(opts.Notebooks) == 0 {
		sheets = handedIn
	}
	return sheets, students, nil
}
