package table

import (
	"bytes"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/optkit-go/lab/datasets/internal/number"
	"github.com/optkit-go/lab/internal/input"
)

// The bulk path parses a buffer of lines on all cores, before the builder takes
// them in order. It handles only what is routine: simply quoted lines of the
// right width, and in them the numbers and words that their columns have met
// before. Any other cell or line is left to the row-by-row code, which therefore
// makes every decision and error. FuzzTable holds the two to the same answers.

const (
	bulkBytes      = 1 << 20 // the cores wait for each other once in each buffer
	segmentBytes   = 32 << 10
	maxBulkColumns = 1 << 16 // a wider row fills the buffer alone, and its copy here would be large
	maxNovel       = 2048    // beyond this a segment has little routine in it, and goes row by row
)

// A segment is a run of lines that one goroutine parses.
type segment struct {
	text   []byte
	offset int // of text in the buffer
	lines  []parsedLine
	values []float64
	novel  []novelCell
}

// A parsedLine locates a line and its results in the segment.
type parsedLine struct {
	start, next, firstNovel, endNovel int32

	row []float64 // its place in the table, once the builder has taken it
}

// deliver copies the lines that were taken to their rows. The first write to
// new memory is slow, so this waits until the cores are next at work together.
func (s *segment) deliver() {
	for i, line := range s.lines {
		copy(line.row, s.values[i*len(line.row):])
	}
	s.lines = s.lines[:0]
}

// A novelCell is one that its column has yet to see.
type novelCell struct {
	column int
	text   []byte
}

type bulkReader struct {
	*builder
	d        *delimited
	segments []segment
	pace     int // about how many bytes are parsed at once
}

// newBulkReader returns nil if the rows must all go one by one.
func (b *builder) newBulkReader(r records) *bulkReader {
	d, ok := r.(*delimited)
	if !ok || b.rowByRow || b.sentinels != nil || d.colons || b.aside || b.columns > maxBulkColumns || bytes.IndexByte([]byte(",;|\t "), b.sep) < 0 {
		return nil
	}
	d.SetBuffer(bulkBytes)
	return &bulkReader{builder: b, d: d}
}

// readBuffered takes rows from the lines that are in memory.
func (r *bulkReader) readBuffered() error {
	r.d.Refill()
	buffer, fill, width := r.d.Buffered, r.d.Fills, len(r.scans)
	// The first lines teach the columns what is routine, so the pace starts slow.
	r.pace = min(4*r.pace+segmentBytes, bulkBytes)
	_, rest := input.CutLine(buffer[min(r.pace, len(buffer)):])
	segments := r.parse(buffer[:len(buffer)-len(rest)])
	for k := range segments {
		s := &segments[k]
		for i, line := range s.lines {
			start := s.offset + int(line.start)
			for r.d.Fills == fill && len(buffer)-len(r.d.Buffered) < start {
				if err := r.readRecord(r.d); err != nil {
					return err
				}
			}
			if r.d.Fills != fill {
				return nil
			}
			// The line may have been taken as part of a quoted cell.
			if len(buffer)-len(r.d.Buffered) > start || r.Skipped(r.d.Number+1) || r.d.Number+1 == r.totals {
				continue
			}
			r.d.Buffered = buffer[s.offset+int(line.next):]
			r.d.Number++
			s.lines[i].row = r.addRow(r.d.Number, r.d.Number)
			for _, cell := range s.novel[line.firstNovel:line.endNovel] {
				s.values[i*width+cell.column] = r.addCell(cell.column, cell.text, r.d.Number, false)
			}
			if err := r.chargeRow(r.d.Number); err != nil {
				return err
			}
		}
	}
	for r.d.Fills == fill && (len(buffer) == 0 || len(r.d.Buffered) > len(rest)) {
		if err := r.readRecord(r.d); err != nil {
			return err
		}
	}
	return nil
}

func (r *bulkReader) parse(buffer []byte) []segment {
	n := 0
	for offset := 0; offset < len(buffer); n++ {
		end := min(len(buffer), offset+segmentBytes)
		_, rest := input.CutLine(buffer[end:])
		end = len(buffer) - len(rest)
		if n == len(r.segments) {
			r.segments = append(r.segments, segment{})
		}
		r.segments[n].text, r.segments[n].offset, offset = buffer[offset:end], offset, end
	}
	var next atomic.Int64
	work := func() {
		for k := next.Add(1) - 1; k < int64(n); k = next.Add(1) - 1 {
			r.segments[k] = r.parseSegment(r.segments[k])
		}
	}
	var wg sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
	return r.segments[:n]
}

// finish delivers the rows that are still in segments.
func (r *bulkReader) finish() {
	for k := range r.segments {
		r.segments[k].deliver()
	}
}

// parseSegment writes to no part of the builder but the segment's own rows.
func (r *bulkReader) parseSegment(s segment) segment {
	s.deliver()
	lines := bytes.Count(s.text, []byte{'\n'}) + 1
	s.lines, s.values, s.novel = reserve(s.lines, lines), reserve(s.values, min(lines*len(r.scans), len(s.text))), s.novel[:0]
	for text := s.text; len(text) > 0 && len(s.novel) < maxNovel && len(s.text) <= math.MaxInt32; {
		start, values, novel := len(s.text)-len(text), len(s.values), len(s.novel)
		var line []byte
		line, text = input.CutLine(text)
		if r.parseLine(&s, line) {
			s.lines = append(s.lines, parsedLine{int32(start), int32(len(s.text) - len(text)), int32(novel), int32(len(s.novel)), nil})
		} else {
			s.values, s.novel = s.values[:values], s.novel[:novel]
		}
	}
	return s
}

// reserve empties x, and leaves room for n. Segments are much alike, so the margin is small.
func reserve[T any](x []T, n int) []T {
	if cap(x) < n {
		return make([]T, 0, n+n/32)
	}
	return x[:0]
}

func (r *bulkReader) parseLine(s *segment, line []byte) bool {
	sep, scans, content := r.sep, r.scans, input.Trim(line)
	if len(content) == 0 || len(line) > r.MaxLine || len(line) < len(scans)-1 {
		return false
	}
	switch content[0] {
	case '#', '%', '/', '`', 0xef: // perhaps a comment, a code fence or a byte-order mark
		return false
	}
	if sep == ' ' {
		if line = content; bytes.Contains(line, []byte(noBreakSpace)) {
			return false
		}
	}
	if cap(s.values)-len(s.values) < len(scans) {
		s.values = slices.Grow(s.values, max(len(scans), len(s.values)))
	}
	s.values = s.values[:len(s.values)+len(scans)]
	row, others, blanks, at := s.values[len(s.values)-len(scans):], 0, 0, 0
	for j := range scans {
		if at > len(line) {
			return false
		}
		for at < len(line) && line[at] == ' ' {
			at++
		}
		c := &scans[j]
		if c.routine != 0 {
			v, f, n := number.Scan(line[at:], c.decimal, sep)
			if end := at + n; n > 0 && c.routine&(1<<f) != 0 && (end == len(line) || line[end] == sep) {
				row[j], at = v, end+1
				continue
			}
		}
		cell, n, ok := simpleCell(line[at:], sep)
		if !ok {
			return false
		}
		at += n + 1
		if len(cell) == 0 {
			blanks++
		}
		if row[j], ok = c.recall(r.builder, cell); !ok || j == r.rowNames {
			if !utf8.Valid(cell) {
				return false
			}
			s.novel = append(s.novel, novelCell{j, cell})
		}
		if !ok || math.IsNaN(row[j]) {
			others++
		}
	}
	// A line with no plain number, or with one word, may be a footnote.
	if others == len(scans) && (r.numericCount > 0 || len(scans)-blanks < min(2, len(scans))) {
		return false
	}
	return at == len(line)+1
}

// simpleCell returns the first cell of text and the bytes up to its separator,
// if it has no quotes or one plain pair around it.
func simpleCell(text []byte, sep byte) (cell []byte, n int, ok bool) {
	if len(text) > 0 && text[0] == '"' {
		n = bytes.IndexByte(text[1:], '"') + 2
		if n < 2 || text[n-2] == '\\' || n < len(text) && text[n] != sep {
			return nil, 0, false
		}
		return input.Trim(text[1 : n-1]), n, true
	}
	for ; n < len(text) && text[n] != sep; n++ {
		if text[n] == '"' || text[n] < ' ' {
			return nil, 0, false
		}
	}
	return input.Trim(text[:n]), n, true
}
