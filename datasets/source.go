package datasets

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// A source is a file that can be read from its start any number of times.
type source struct {
	*config
	file io.ReaderAt
	size int64
}

// readFile opens path for parse, and puts the path in front of any error.
func readFile[T any](path string, opts []Option, parse func(*source) (T, error)) (result T, err error) {
	c, err := newConfig(opts)
	if err != nil {
		return result, fmt.Errorf("datasets: %s: %w", path, err)
	}
	f, err := os.Open(path)
	if err != nil {
		return result, fmt.Errorf("datasets: %w", err)
	}
	defer f.Close()
	src, err := newSource(f, c)
	if err == nil {
		result, err = parse(src)
	}
	if err != nil {
		return *new(T), fmt.Errorf("datasets: %s: %w", path, err)
	}
	return result, nil
}

func newSource(f *os.File, c *config) (*source, error) {
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case info.Mode().IsRegular():
		return &source{c, f, info.Size()}, nil
	}
	// A pipe can be read only once. Its bytes are watched for an endless line,
	// which would otherwise fill the memory before any parser saw it.
	var held bytes.Buffer
	chunk, line := make([]byte, 64<<10), 0
	for {
		n, err := f.Read(chunk)
		held.Write(chunk[:n])
		if line += n; bytes.ContainsAny(chunk[:n], "\r\n") {
			line = 0
		}
		switch {
		case err == io.EOF:
			return memorySource(held.Bytes(), c), nil
		case err != nil:
			return nil, err
		case line > c.maxLine:
			return nil, c.lineTooLong()
		}
		if err := c.checkMemory(2 * float64(held.Len())); err != nil {
			return nil, err
		}
	}
}

func memorySource(data []byte, c *config) *source {
	return &source{c, bytes.NewReader(data), int64(len(data))}
}

// open returns the contents, decompressed if need be, and their format as
// [identify] names it.
func (s *source) open() (r *bufio.Reader, format string, err error) {
	raw := &meter{r: io.NewSectionReader(s.file, 0, s.size)}
	r = bufio.NewReader(raw)
	var inner io.Reader
	switch format = identify(r); format {
	case formatGzip:
		if inner, err = gzip.NewReader(r); err != nil {
			return nil, "", damaged(err)
		}
	case formatBzip2:
		inner = bzip2.NewReader(r)
	default:
		return r, format, nil
	}
	r = bufio.NewReader(&meter{r: explained{inner}, check: func(n int64) error { return s.checkExpansion(float64(n), raw.n) }})
	if _, err := r.Peek(1); err != nil && err != io.EOF {
		return nil, "", err
	}
	return r, identify(r), nil
}

// unpacked returns s itself, or its contents in memory if it is compressed.
func (s *source) unpacked() (*source, error) {
	if format := identify(bufio.NewReader(io.NewSectionReader(s.file, 0, s.size))); format != formatGzip && format != formatBzip2 {
		return s, nil
	}
	r, _, err := s.open()
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(&meter{r: r, check: func(n int64) error { return s.checkMemory(2 * float64(n)) }})
	return memorySource(data, s.config), err
}

// explained rewords a decompressor's errors.
type explained struct{ io.Reader }

func (e explained) Read(p []byte) (int, error) {
	n, err := e.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = damaged(err)
	}
	return n, err
}

func damaged(err error) error {
	if errors.Is(err, ErrLimit) {
		return err
	}
	return fmt.Errorf("the file is damaged or cut short: %w", err)
}

var errEmpty = errors.New("the file holds no data")

// A format is named by the words that tell a user what to do with it.
const (
	formatText         = "text"
	formatGzip         = "compressed with gzip more than once; unpack it"
	formatBzip2        = "compressed with bzip2 more than once; unpack it"
	formatZip          = "a zip archive or workbook; unpack it, or use datasets.ReadTable for xlsx"
	formatNPY          = "a NumPy array; use datasets.ReadNPY"
	formatPNG          = "a PNG image; use datasets.ReadImage"
	formatJPEG         = "a JPEG image; use datasets.ReadImage"
	formatMatrixMarket = "in Matrix Market format; use datasets.ReadMatrixMarket"
)

// identify recognises a format by its first bytes, since names often mislead.
func identify(r *bufio.Reader) string {
	peeked, _ := r.Peek(262) // a short file is no error, and others recur at the next read
	head := string(peeked)
	for _, f := range [...]struct {
		at            int
		magic, format string
	}{
		{0, "\x1f\x8b", formatGzip},
		{0, "PK\x03\x04", formatZip},
		{0, "\x93NUMPY", formatNPY},
		{0, "\x89PNG", formatPNG},
		{0, "\xff\xd8\xff", formatJPEG},
		{0, "%%MatrixMarket", formatMatrixMarket},
		{0, "\xd0\xcf\x11\xe0", "an old .xls workbook or a workbook with a password; save it as plain .xlsx or CSV"},
		{0, "PAR1\x15", "in Parquet format; save it as CSV"},
		{0, "%PDF-", "a PDF document; save the table as CSV"},
		{0, "\xfd7zXZ", "compressed with xz; unpack it"},
		{0, "\x28\xb5\x2f\xfd", "compressed with zstd; unpack it"},
		{0, "<!DOCTYPE ", "a web page, perhaps from a failed download"},
		{0, "<!doctype ", "a web page, perhaps from a failed download"},
		{0, "<html", "a web page, perhaps from a failed download"},
		{0, "<?xml", "in XML; save it as .xlsx or CSV"},
		{0, `{"`, "in JSON; save it as CSV"},
		{0, `[{"`, "in JSON; save it as CSV"},
		{4, "1AY&SY", formatBzip2},
		{257, "ustar", "a tar archive; unpack it"},
	} {
		if len(head) > f.at && strings.HasPrefix(head[f.at:], f.magic) && (f.at == 0 || head[:3] == "BZh" || strings.Contains(head, "\x00")) {
			return f.format
		}
	}
	return formatText
}

// excerpt quotes a user's text for a message.
func excerpt[T string | []byte](s T) string {
	if len(s) > 40 {
		return fmt.Sprintf("%q", strings.ToValidUTF8(string(s[:40]), "")+"…")
	}
	return fmt.Sprintf("%q", s)
}
