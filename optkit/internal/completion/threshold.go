package completion

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"

	"github.com/optkit-go/lab/optkit/internal/kernel"
	"github.com/optkit-go/lab/optkit/internal/spectral"
)

// threshold takes a proximal gradient step on C, where B = UCVᵀ:
//
//	C⁺ = S_λt(Σ + t·UᵀRV).
//
// The step lowers the objective if t is under 2 over the loss's curvature along
// it. So t = 1 always does, and for evenly spread entries so does t near 1 over
// the share that is observed. It needs evaluate(0), and leaves that current.
func (s *Solver) threshold() {
	q, p, a, b := s.q, &s.pass, &s.sides[0], &s.sides[1]
	for i := range s.small {
		s.small[i] = spectral.Resize(s.small[i], q*q)
	}
	slope, c, after, left, right := s.small[0], s.small[1], s.small[2], s.small[3], s.small[4]
	kernel.Gemm(blas.NoTrans, blas.NoTrans, q, q, a.n, 1, a.basis, a.n, p.g, p.width, 0, slope, q)
	for {
		t := s.step
		floats.ScaleTo(c, t, slope)
		for k, sigma := range s.sigma {
			c[k*q+k] += sigma
		}
		svd := s.work.Above(c, q, q, 0)
		clear(left[copy(left, svd.U):])
		clear(right[copy(right, svd.V):])
		floats.AddConst(-s.working*t, svd.S)
		for len(svd.S) > 0 && svd.S[len(svd.S)-1] <= 0 {
			svd.S = svd.S[:len(svd.S)-1]
		}
		s.work.Compose(c, svd, q, q)

		kernel.Gemm(blas.Trans, blas.NoTrans, a.n, q, q, 1, a.basis, a.n, c, q, 0, p.x, p.width)
		p.run(residuals)
		kernel.Gemm(blas.NoTrans, blas.NoTrans, q, q, a.n, 1, a.basis, a.n, p.g, p.width, 0, after, q)
		for k, sigma := range s.sigma {
			c[k*q+k] -= sigma
		}
		length, bend := kernel.Dot(c, c), kernel.Dot(c, floats.SubTo(after, slope, after))
		if bend > 0 {
			s.step = max(1, min(length/bend, 2*t))
		}
		if t == 1 || t*bend <= 1.5*length {
			s.sigma = append(s.sigma[:0], svd.S...)
			break
		}
	}

	s.work.Orthonormalize(left, q, q)
	s.work.Orthonormalize(right, q, q)
	s.turn(a, left, q, q)
	s.turn(b, right, q, q)
	s.spare = append(s.spare[:0], p.g...)
	s.load(0)
	kernel.Gemm(blas.NoTrans, blas.Trans, a.n, q, q, 1, s.spare, p.width, right, q, 0, p.g, p.width)
}
