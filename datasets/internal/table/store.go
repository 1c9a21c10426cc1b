package table

import (
	"math/bits"
	"sort"

	"github.com/optkit-go/lab/internal/pages"
)

// A store holds rows in blocks of about 256 KiB. Growing it copies nothing, so
// reading needs little more memory than the result.
type store struct {
	Rows, Width int
	shift       int // a block holds 2^shift rows
	blocks      [][]float64
	jumps       []jump
}

// A jump records a row whose line does not follow that of the row before.
type jump struct{ row, line int }

func newStore(width int) store {
	return store{Width: width, shift: max(0, 15-bits.Len(uint(width)))}
}

// AddRow returns a new row, which starts on the given line.
func (s *store) AddRow(line int) []float64 {
	if s.Rows>>s.shift == len(s.blocks) {
		s.blocks = append(s.blocks, pages.More(s.Rows*s.Width, s.Width<<s.shift))
	}
	if last := len(s.jumps) - 1; last < 0 || line-s.jumps[last].line != s.Rows-s.jumps[last].row {
		s.jumps = append(s.jumps, jump{s.Rows, line})
	}
	s.Rows++
	return s.Row(s.Rows - 1)
}

// Row returns the cells of row i.
func (s *store) Row(i int) []float64 {
	start := (i & (1<<s.shift - 1)) * s.Width
	return s.blocks[i>>s.shift][start : start+s.Width]
}

// Line returns the line of the file on which row i starts.
func (s *store) Line(i int) int {
	j := s.jumps[sort.Search(len(s.jumps), func(k int) bool { return s.jumps[k].row > i })-1]
	return j.line + i - j.row
}
