package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Lines yields the lines of a text file in UTF-8, whatever its encoding and
// line endings. Every text format is read through it.
type Lines struct {
	*Settings
	scanner  *bufio.Scanner
	Buffered []byte // whole lines that are yet to be returned
	Fills    int    // how many times Buffered has been refilled
	fileSize int64
	Number   int  // of the line last returned, from 1
	Legacy   bool // some bytes were taken for Windows-1252
	decoded  []byte
}

// Lines opens a text file, which may also be of the given format.
func (s *Source) Lines(also string) (*Lines, error) {
	r, format, err := s.Open()
	if err != nil {
		return nil, err
	}
	if format != FormatText && format != also {
		return nil, errors.New("the file is " + format)
	}
	var text io.Reader = r
	head, _ := r.Peek(1024) // a short file is no error, and others recur at the next read
	if e := s.detectEncoding(head); e != nil {
		text = e.NewDecoder().Reader(r)
	} else if zeros := bytes.Count(head, []byte{0}); zeros > 8 && zeros > len(head)/2 && zeros < len(head) {
		return nil, errors.New("the file is binary, not text")
	}
	l := &Lines{Settings: s.Settings, fileSize: s.Size, scanner: bufio.NewScanner(text)}
	l.scanner.Split(wholeLines())
	l.SetBuffer(64 << 10)
	return l, nil
}

// SetBuffer must come before the first line is read.
func (l *Lines) SetBuffer(size int) {
	size = int(min(int64(size), 4096+8*l.fileSize))
	l.scanner.Buffer(make([]byte, size), max(l.MaxLine, l.MaxLine+2)) // the sum may overflow
}

// detectEncoding returns nil for UTF-8.
func (c *Settings) detectEncoding(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		return nil
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case c.Encoding != nil:
		return c.Encoding
	}
	// With no mark, UTF-16 shows as a zero in one half of each ASCII character.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// wholeLines splits off as many lines as have arrived. It looks at each byte
// once, however long the line.
func wholeLines() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (int, []byte, error) {
		end := len(data)
		if !atEOF {
			if end > 0 && data[end-1] == '\r' { // it may be half of CR LF
				end--
			}
			from := searched
			searched = end
			for end > from && data[end-1] != '\n' && data[end-1] != '\r' {
				end--
			}
			if end == from {
				return 0, nil, nil
			}
		}
		if searched = 0; end == 0 {
			return 0, nil, nil
		}
		return end, data[:end], nil
	}
}

// CutLine splits text at its first LF, CR LF or CR. It searches a window at a
// time, so that a file with only one kind is not searched to its end for the other.
func CutLine(text []byte) (line, rest []byte) {
	for from := 0; from < len(text); from += 512 {
		window := text[from:min(len(text), from+512)]
		end := bytes.IndexByte(window, '\n')
		if end >= 0 {
			window = window[:end]
		}
		if cr := bytes.IndexByte(window, '\r'); cr >= 0 {
			return text[:from+cr], bytes.TrimPrefix(text[from+cr+1:], []byte{'\n'})
		} else if end >= 0 {
			return text[:from+end], text[from+end+1:]
		}
	}
	return text, nil
}

// Refill reads more lines if none are buffered. It leaves any error for Next to report.
func (l *Lines) Refill() {
	if len(l.Buffered) == 0 && l.scanner.Scan() && l.scanner.Err() == nil {
		l.Buffered = l.scanner.Bytes()
		l.Fills++
	}
}

// Next returns a line that is valid until the next call, or io.EOF. A skipped
// line comes back empty.
func (l *Lines) Next() (line []byte, err error) {
	l.Number++
	if l.Refill(); len(l.Buffered) == 0 {
		if err = l.scanner.Err(); err == bufio.ErrTooLong {
			return nil, AtLine(l.Number, l.LineTooLong())
		}
		return nil, cmp.Or(err, io.EOF)
	}
	if line, l.Buffered = CutLine(l.Buffered); len(line) > l.MaxLine {
		return nil, AtLine(l.Number, l.LineTooLong())
	}
	if l.Skipped(l.Number) {
		return nil, nil
	}
	line = bytes.TrimPrefix(line, []byte("\xef\xbb\xbf")) // joined files have a mark each
	if utf8.Valid(line) {
		return line, nil
	}
	return l.decodeLegacy(line)
}

// decodeLegacy reads the bytes that are not UTF-8 as Windows-1252. Western
// languages scatter their accents, so a run of such bytes means another script.
func (l *Lines) decodeLegacy(line []byte) ([]byte, error) {
	l.Legacy, l.decoded = true, l.decoded[:0]
	for run, invalid := 0, false; len(line) > 0; {
		r, size := utf8.DecodeRune(line)
		if r == utf8.RuneError && size == 1 {
			r, invalid = charmap.Windows1252.DecodeByte(line[0]), true
		}
		if run += size; r < utf8.RuneSelf || r == '\u00a0' {
			run, invalid = 0, false
		}
		if invalid && run >= 4 {
			return nil, AtLine(l.Number, errors.New("the text is neither UTF-8 nor, it seems, Windows-1252; save it as UTF-8, or name its encoding with datasets.Encoding"))
		}
		l.decoded, line = utf8.AppendRune(l.decoded, r), line[size:]
	}
	return l.decoded, nil
}

// NextContent returns the next line that holds more than a comment, trimmed.
func (l *Lines) NextContent(comment byte) ([]byte, error) {
	for {
		line, err := l.Next()
		if err != nil {
			return nil, err
		}
		line, _, _ = bytes.Cut(line, []byte{comment})
		if line = Trim(line); len(line) > 0 {
			return line, nil
		}
	}
}

// AtLine puts a line number in front of an error.
func AtLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

// Trim removes spaces and control characters from both ends.
func Trim(b []byte) []byte {
	for len(b) > 0 && b[0] <= ' ' {
		b = b[1:]
	}
	for len(b) > 0 && b[len(b)-1] <= ' ' {
		b = b[:len(b)-1]
	}
	return b
}

// CutField splits trimmed text at its first run of white space.
func CutField(b []byte) (field, rest []byte) {
	for i, c := range b {
		if c <= ' ' {
			return b[:i], Trim(b[i:])
		}
	}
	return b, nil
}
