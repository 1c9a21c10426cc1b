package datasets

import (
	"math/bits"
	"sort"
)

// A store holds rows in blocks of about 256 KiB. Growing it copies nothing, so
// reading needs little more memory than the result.
type store struct {
	rows, width int
	shift       int // a block holds 2^shift rows
	blocks      [][]float64
	jumps       []jump
}

// A jump records a row whose line does not follow that of the row before.
type jump struct{ row, line int }

func newStore(width int) store {
	return store{width: width, shift: max(0, 15-bits.Len(uint(width)))}
}

func (s *store) addRow(line int) []float64 {
	if s.rows>>s.shift == len(s.blocks) {
		s.blocks = append(s.blocks, make([]float64, s.width<<s.shift))
	}
	if last := len(s.jumps) - 1; last < 0 || line-s.jumps[last].line != s.rows-s.jumps[last].row {
		s.jumps = append(s.jumps, jump{s.rows, line})
	}
	s.rows++
	return s.row(s.rows - 1)
}

func (s *store) row(i int) []float64 {
	start := (i & (1<<s.shift - 1)) * s.width
	return s.blocks[i>>s.shift][start : start+s.width]
}

// line returns the line of the file on which row i starts.
func (s *store) line(i int) int {
	j := s.jumps[sort.Search(len(s.jumps), func(k int) bool { return s.jumps[k].row > i })-1]
	return j.line + i - j.row
}
