package coursework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync"
	"time"

	"github.com/optkit-go/lab/cmd/optkit/internal/ipynb"
	"github.com/optkit-go/lab/cmd/optkit/internal/pytools"
)

// grader puts submissions through nbgrader.
type grader struct {
	work    *pytools.Workspace
	timeout time.Duration
}

// submission is one notebook, ready to be marked.
type submission struct {
	student  string
	programs map[string]program // by the test's grade_id
	*result
}

// prepare reads the notebook at path, which is empty if none was handed in.
// The submission has programs only if there is something to run.
func prepare(s *sheet, student, path string) submission {
	sub := submission{student: student, result: &result{Notebook: s.name}}
	for _, e := range s.exercises {
		sub.Marks = append(sub.Marks, mark{Exercise: e.name(), Points: e.points(), Failure: "not handed in"})
	}
	if path == "" {
		return sub
	}
	nb, err := ipynb.Read(path)
	if err != nil {
		sub.err = err
		return sub
	}
	sub.programs = map[string]program{}
	for i, e := range s.exercises {
		answer, _ := findCell(nb, e.answerID)
		sub.Marks[i].Answer = string(answer.Source)
		sub.programs[e.id()] = e.compose(nb)
	}
	return sub
}

// checkReference sees that a sheet's own solutions pass, lest a broken test or
// a short time limit fail the whole class.
func (g grader) checkReference(ctx context.Context, s *sheet) error {
	reference := prepare(s, "", s.path)
	g.mark(ctx, s, []submission{reference}, func(submission) {})
	for _, m := range reference.Marks {
		if reference.err == nil && m.Failure != "" {
			return fmt.Errorf("its own solution to %s fails:\n%s", m.Exercise, m.Failure)
		}
	}
	return reference.err
}

// markClass appends to each student their result for s. The students are dealt
// into a batch for each job, since nbgrader takes seconds to start.
func (g grader) markClass(ctx context.Context, s *sheet, students []*student, jobs int, progress io.Writer) {
	batches := make([][]submission, min(jobs, len(students)))
	total := 0
	for _, who := range students {
		sub := prepare(s, who.name, who.handedIn[s])
		who.results = append(who.results, sub.result)
		if sub.programs != nil {
			batches[total%len(batches)] = append(batches[total%len(batches)], sub)
			total++
		}
	}
	var (
		workers sync.WaitGroup
		mu      sync.Mutex
		done    int
	)
	report := func(sub submission) {
		mu.Lock()
		defer mu.Unlock()
		done++
		score, points := sub.total()
		fmt.Fprintf(progress, "[%d/%d] %s, %q: %s of %s\n", done, total, s.name, sub.student, number(score), number(points))
	}
	for _, batch := range batches[:min(total, len(batches))] {
		workers.Go(func() { g.mark(ctx, s, batch, report) })
	}
	workers.Wait()
}

// mark fills in the result of each submission, and reports those that succeed.
// If one brings nbgrader down, it starts again with the rest.
func (g grader) mark(ctx context.Context, s *sheet, batch []submission, report func(submission)) {
	for len(batch) > 0 {
		err := g.autograde(ctx, s, batch, func(marks map[string]pytools.Mark) {
			for i, e := range s.exercises {
				batch[0].Marks[i].Score, batch[0].Marks[i].Failure = marks[e.id()].Score, marks[e.id()].Failure
			}
			report(batch[0])
			batch = batch[1:]
		})
		if len(batch) > 0 {
			batch[0].err = cmp.Or(err, errors.New("nbgrader gave no marks"))
			batch = batch[1:]
		}
	}
}

func (g grader) autograde(ctx context.Context, s *sheet, batch []submission, next func(map[string]pytools.Mark)) error {
	course, err := os.MkdirTemp(g.work.Dir, "course")
	if err != nil {
		return err
	}
	var programs []map[string]program
	for _, sub := range batch {
		programs = append(programs, sub.programs)
	}
	return g.work.Run(ctx, "autograde", map[string]any{
		"source":      s.path,
		"work":        course,
		"submissions": programs,
		"timeout":     int(math.Ceil(g.timeout.Seconds())),
	}, func(e pytools.Event) { next(e.Marks) })
}
