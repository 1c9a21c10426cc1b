package main

import (
	"bufio"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/optkit"
)

// A folder holds flat files of little-endian float64.
type folder string

const batch = 1 << 16 // values converted at a time

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) load(name string) []float64 {
	file := optkit.Must(os.Open(f.path(name)))
	defer file.Close()
	values := make([]float64, optkit.Must(file.Stat()).Size()/8)
	for part := range slices.Chunk(values, batch) {
		check(binary.Read(file, binary.LittleEndian, part))
	}
	return values
}

// save writes the vectors one after another.
func (f folder) save(name string, vectors ...[]float64) {
	file := optkit.Must(os.Create(f.path(name)))
	out := bufio.NewWriter(file)
	for _, values := range vectors {
		for part := range slices.Chunk(values, batch) {
			check(binary.Write(out, binary.LittleEndian, part))
		}
	}
	check(out.Flush())
	check(file.Close())
}

func (f folder) saveMatrix(name string, a mat.Matrix) {
	f.save(name, mat.DenseCopyOf(a).RawMatrix().Data)
}

func (f folder) shape() (rows, cols int) {
	shape := f.load("shape")
	return int(shape[0]), int(shape[1])
}

// matrix returns the problem's matrix, as a *mat.Dense or an *optkit.Sparse.
func (f folder) matrix() mat.Matrix {
	rows, cols := f.shape()
	if _, err := os.Stat(f.path("dense")); err == nil {
		return mat.NewDense(rows, cols, f.load("dense"))
	}
	return optkit.Must(optkit.NewSparse(rows, cols, f.entries()))
}

// entries lists a matrix that is stored by compressed columns.
func (f folder) entries() []optkit.Entry {
	starts, indices, values := f.load("starts"), f.load("indices"), f.load("values")
	entries := make([]optkit.Entry, len(values))
	for j := range len(starts) - 1 {
		for e := int(starts[j]); e < int(starts[j+1]); e++ {
			entries[e] = optkit.Entry{Row: int(indices[e]), Col: j, Value: values[e]}
		}
	}
	return entries
}
