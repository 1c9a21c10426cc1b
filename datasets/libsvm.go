package datasets

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/optkit-go/lab/optkit"
)

// bytesPerEntry covers an Entry, its copy as a list of them grows, and its
// place in the finished matrix.
const bytesPerEntry = 60

// ReadLIBSVM reads a LIBSVM or SVMlight file, in which each line is a response
// followed by index:value pairs. Comments and qid pairs are ignored. Labels are
// returned as they are written.
//
// Indices count from 1, or from 0 if the file has an index 0. To make several
// files agree, fix their width with [Columns]; indices then count from 0 only
// with [ZeroBased].
func ReadLIBSVM(path string, opts ...Option) (X *optkit.Sparse, y []float64, err error) {
	X, err = readFile(path, opts, func(s *source) (X *optkit.Sparse, err error) {
		X, y, err = parseLIBSVM(s)
		return X, err
	})
	return X, y, err
}

func parseLIBSVM(s *source) (*optkit.Sparse, []float64, error) {
	l, err := s.lines(formatText)
	if err != nil {
		return nil, nil, err
	}
	var blocks [][]optkit.Entry // set aside as they fill, so that growing copies little
	var entries []optkit.Entry
	var y []float64
	base, largest, count := 1, -1, 0
	if s.zeroBased {
		base = 0
	}
	for {
		line, err := l.nextContent('#')
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, nil, err
		}
		label, pairs := cutField(line)
		response, ok := machineNumber(label)
		if !ok {
			return nil, nil, fmt.Errorf("line %d: it starts with %s, not one finite number as the response", l.number, excerpt(label))
		}
		if len(entries) >= 1<<16 {
			blocks, entries = append(blocks, slices.Clone(entries)), entries[:0]
		}
		start := len(entries)
		if entries, err = appendPairs(entries, len(y), pairs); err != nil {
			return nil, nil, atLine(l.number, err)
		}
		y, count = append(y, response), count+len(entries)-start
		if row := entries[start:]; len(row) > 0 {
			largest = max(largest, row[len(row)-1].Col)
			if row[0].Col < base && s.columns > 0 {
				return nil, nil, fmt.Errorf("line %d: there is an index 0; if indices count from 0, say so with datasets.ZeroBased", l.number)
			}
			base = min(base, row[0].Col)
		}
		if s.columns > 0 && largest-base >= s.columns {
			return nil, nil, fmt.Errorf("line %d: index %d lies beyond datasets.Columns(%d)", l.number, largest, s.columns)
		}
		if err := s.checkSparse(len(y), max(s.columns, largest+1-base), float64(count)); err != nil {
			return nil, nil, atLine(l.number, err)
		}
	}
	if y == nil {
		return nil, nil, errEmpty
	}
	if largest < 0 && s.columns == 0 {
		return nil, nil, errors.New("no line has an index:value pair")
	}
	entries = slices.Concat(append(blocks, entries)...)
	for k := range entries {
		entries[k].Col -= base
	}
	X, err := optkit.NewSparse(len(y), max(s.columns, largest+1-base), entries)
	if err != nil {
		return nil, nil, err
	}
	return X, y, nil
}

// appendPairs adds one row's entries, in order of column.
func appendPairs(entries []optkit.Entry, row int, pairs []byte) ([]optkit.Entry, error) {
	start := len(entries)
	for len(pairs) > 0 {
		var pair []byte
		pair, pairs = cutField(pairs)
		key, text, _ := bytes.Cut(pair, []byte{':'})
		if string(key) == "qid" {
			continue
		}
		index, okIndex := wholeNumber(key)
		value, okValue := machineNumber(text)
		if !okIndex || !okValue {
			return nil, fmt.Errorf("%s is not an index:value pair, with a whole index and a finite value", excerpt(pair))
		}
		entries = append(entries, optkit.Entry{Row: row, Col: index, Value: value})
	}
	added := entries[start:]
	slices.SortFunc(added, func(a, b optkit.Entry) int { return cmp.Compare(a.Col, b.Col) })
	for k := 1; k < len(added); k++ {
		if added[k].Col == added[k-1].Col {
			return nil, fmt.Errorf("index %d appears twice", added[k].Col)
		}
	}
	return entries, nil
}

// wholeNumber reads a count or index. One too large for an int comes back as a
// number that is over every limit.
func wholeNumber(field []byte) (int, bool) {
	n, err := strconv.ParseUint(string(field), 10, strconv.IntSize-2)
	return int(n), err == nil || errors.Is(err, strconv.ErrRange)
}

// checkSparse counts a vector along each side, which any use of the matrix needs.
func (c *config) checkSparse(rows, cols int, entries float64) error {
	if err := c.checkColumns(cols, maxSparseColumns); err != nil {
		return err
	}
	return c.checkMemory(bytesPerEntry*entries + 8*(float64(rows)+float64(cols)))
}
