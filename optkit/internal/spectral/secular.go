package spectral

import "math"

// A secular equation 1/ρ + Σ zᵢ²/(dᵢ−λ) = 0 gives the eigenvalues of
// diag(d) + ρzzᵀ, where d strictly ascends, ρ > 0 and no zᵢ is zero.
//
// Root j lies above d[j]. It is held as an offset from the nearer pole, which
// gives every difference dᵢ − λⱼ to full relative accuracy.
type secular struct {
	rho          float64
	d, z         []float64
	pole, offset []float64 // λⱼ = pole[j] + offset[j]
}

// terms returns Σ zᵢ²/(dᵢ−λ) and its derivative at λ = pole + offset.
func terms(d, z []float64, pole, offset float64) (sum, slope float64) {
	z = z[:len(d)]
	for i, di := range d {
		t := z[i] / (di - pole - offset)
		sum += t * z[i]
		slope += t * t
	}
	return sum, slope
}

// solve finds root j. Each step solves a model with two poles that matches the
// sums on either side in value and slope (Li 1993), within a bracket.
func (s *secular) solve(j int) {
	d, z := s.d, s.z
	if len(d) == 1 {
		s.pole[0], s.offset[0] = d[0], s.rho*z[0]*z[0]
		return
	}
	last := j == len(d)-1
	split, width := j, s.rho*(1+8*eps) // ‖z‖ ≤ 1
	if !last {
		split, width = j+1, d[j+1]-d[j]
	}
	pole, x, lo, hi := d[j], width/2, 0.0, width
	for step := range 200 {
		left, leftSlope := terms(d[:split], z[:split], pole, x)
		right, rightSlope := terms(d[split:], z[split:], pole, x)
		f, slope := 1/s.rho+left+right, leftSlope+rightSlope
		if step == 0 && f < 0 && !last {
			pole, x, lo, hi = d[j+1], -x, -width, 0
		}
		if math.Abs(f) <= eps*(1/s.rho+2*(math.Abs(left)+math.Abs(right))+math.Abs(x)*slope) {
			break
		}
		if f < 0 {
			lo = x
		} else {
			hi = x
		}
		p, q := d[split-1]-pole-x, d[split]-pole-x
		if step == 0 { // far from the root, the two poles' own weights are the better model
			leftSlope, rightSlope = z[split-1]*z[split-1]/(p*p), z[split]*z[split]/(q*q)
			slope = leftSlope + rightSlope
		}
		next := x + modelStep((p+q)*f-p*q*slope, p*q*f, f-p*leftSlope-q*rightSlope, last)
		if next == x {
			break
		}
		if !(lo < next && next < hi) {
			if next = (lo + hi) / 2; next == lo || next == hi {
				break
			}
		}
		x = next
	}
	s.pole[j], s.offset[j] = pole, x
}

// modelStep returns the root of cη² − aη + b that lies between the model's
// poles or, if outer, above both.
func modelStep(a, b, c float64, outer bool) float64 {
	root := math.Sqrt(math.Abs(a*a - 4*b*c))
	if outer {
		root = -root
	}
	if a*root > 0 {
		return 2 * b / (a + root)
	}
	return (a - root) / (2 * c)
}

// refit replaces zᵢ by a multiple of the value for which the computed roots are
// exact. Eigenvectors made from these are orthogonal however close the roots
// lie (Gu and Eisenstat 1995).
func (s *secular) refit(i int) {
	di := s.d[i]
	pole, offset := s.pole[:len(s.d)], s.offset[:len(s.d)]
	product := pole[i] - di + offset[i]
	for j, dj := range s.d {
		if j != i {
			product *= (pole[j] - di + offset[j]) / (dj - di)
		}
	}
	s.z[i] = math.Copysign(math.Sqrt(math.Abs(product)), s.z[i])
}

// vector writes the unit eigenvector of root j, with entry i at dst[place[i]].
func (s *secular) vector(dst []float64, place []int, j int) {
	pole, offset, squares := s.pole[j], s.offset[j], 0.0
	z, place := s.z[:len(s.d)], place[:len(s.d)]
	for i, di := range s.d {
		v := z[i] / (di - pole - offset)
		dst[place[i]] = v
		squares += v * v
	}
	scale := 1 / math.Sqrt(squares)
	for i := range dst {
		dst[i] *= scale
	}
}
