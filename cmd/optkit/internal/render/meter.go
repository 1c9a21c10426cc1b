package render

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// meter reports the progress of notebooks that run in parallel: a line as each
// ends and, on a terminal, a last line that follows those still running.
type meter struct {
	mu          sync.Mutex
	w           io.Writer
	columns     int // zero unless w is a terminal
	done, total int
	running     []*job
}

type job struct {
	name           string
	began          time.Time
	cells          int
	slowestCell    int
	slowestSeconds float64
}

func newMeter(w io.Writer, total int) *meter {
	m := &meter{w: w, total: total}
	if file, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
			m.columns = columns
		}
	}
	return m
}

func (m *meter) start(name string) *job {
	m.mu.Lock()
	defer m.mu.Unlock()
	j := &job{name: name, began: time.Now()}
	m.running = append(m.running, j)
	if m.columns == 0 {
		m.show("running " + name + "\n")
	} else {
		m.show("")
	}
	return j
}

func (m *meter) cellDone(j *job, cell int, seconds float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	j.cells++
	if seconds > j.slowestSeconds {
		j.slowestCell, j.slowestSeconds = cell, seconds
	}
	m.show("")
}

func (m *meter) finish(j *job, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done++
	m.running = slices.DeleteFunc(m.running, func(other *job) bool { return other == j })
	outcome := fmt.Sprintf("%d code cells in %.0f s; the slowest, cell %d, took %.1f s",
		j.cells, time.Since(j.began).Seconds(), j.slowestCell, j.slowestSeconds)
	if err != nil {
		outcome = "failed"
	} else if j.cells == 0 {
		outcome = "no code to run"
	}
	m.show(fmt.Sprintf("[%d/%d] %s: %s\n", m.done, m.total, j.name, outcome))
}

// show prints lines, and on a terminal redraws the status line below them.
func (m *meter) show(lines string) {
	if m.columns == 0 {
		fmt.Fprint(m.w, lines)
		return
	}
	var parts []string
	for _, j := range m.running {
		parts = append(parts, fmt.Sprintf("%s [%d]", j.name, j.cells+1))
	}
	const eraseLine = "\r\x1b[K"
	fmt.Fprintf(m.w, "%s%s%.*s", eraseLine, lines, m.columns-1, strings.Join(parts, "  "))
}
