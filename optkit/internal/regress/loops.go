package regress

import "github.com/optkit-go/lab/optkit/internal/kernel"

func kernelMoments(sum, squares, dot, shift, a []float64, stride int, y []float64) {
	for i, yi := range y {
		for j, v := range a[i*stride:][:len(sum)] {
			d := v - shift[j]
			sum[j] += d
			squares[j] += d * d
			dot[j] += yi * d
		}
	}
}

func kernelCross(dst []float64, stride int, a, b [][]float64) {
	for i := range a {
		for j := range b {
			dst[i*stride+j] += kernel.Dot(a[i], b[j])
		}
	}
}
