package optkit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optkit-go/lab/datasets"
	"github.com/optkit-go/lab/optkit"
)

func BenchmarkSVT(b *testing.B) {
	spiked, _ := datasets.LowRank(1000, 1000, 20, 1, 1)
	noise := datasets.GaussianMatrix(1000, 1000, 1)
	for _, c := range []struct {
		name string
		B    *mat.Dense
		tau  float64
	}{{"20 above a gap", spiked, 70}, {"20 in the bulk", noise, 59.9}, {"half", noise, 25.5}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				optkit.Must(optkit.SVT(c.B, c.tau))
			}
		})
	}
}

func BenchmarkProjectFantope(b *testing.B) {
	for name, scale := range map[string]float64{"covariance": 1e-3, "scatter": 1} {
		var S mat.SymDense
		S.SymOuterK(scale, datasets.GaussianMatrix(1000, 1000, 1))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				optkit.Must(optkit.ProjectFantope(&S, 5))
			}
		})
	}
}

func BenchmarkSparsePCA(b *testing.B) {
	S, _ := datasets.SpikedCovariance(300, 400, 3, 10, 5, 1)
	for b.Loop() {
		b.ReportMetric(float64(optkit.Must(optkit.SparsePCA(S, 3, 0.18)).Iterations), "steps")
	}
}

func BenchmarkRobustPCA(b *testing.B) {
	M, _, _ := datasets.LowRankPlusSparse(500, 25, 0.05, 1)
	for b.Loop() {
		b.ReportMetric(float64(optkit.Must(optkit.RobustPCA(M, 1/math.Sqrt(500))).Iterations), "steps")
	}
}

func BenchmarkSoftImputeEntries(b *testing.B) {
	const rows, cols, rank = 20_000, 10_000, 10
	U, V := datasets.GaussianMatrix(rows, rank, 1), datasets.GaussianMatrix(cols, rank, 2)
	rng := rand.New(rand.NewPCG(1, 1))
	var entries []optkit.Entry
	for at := 0; at < rows*cols; at += 1 + int(99.5*rng.ExpFloat64()) {
		i, j := at/cols, at%cols
		entries = append(entries, optkit.Entry{Row: i, Col: j, Value: mat.Dot(U.RowView(i), V.RowView(j)) + rng.NormFloat64()})
	}
	b.ReportAllocs()
	for b.Loop() {
		b.ReportMetric(float64(optkit.Must(optkit.SoftImputeEntries(rows, cols, entries, 35, optkit.Tol(1e-6))).Iterations), "steps")
	}
}
