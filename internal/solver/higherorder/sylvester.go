package higherorder

import "dsgo/internal/num/linalg"

// A sylvester solves X = K + P X (h ⊗ ... ⊗ h) for tensors X that are symmetric in their indices of states. In the Schur bases of
// h and P the equation is triangular, so each distinct entry follows from earlier ones (Bartels and Stewart 1972; Kameník 2005).
//
// Its complex tensors are full, with the forward variable as the last index.
type sylvester struct {
	h, p   *schurForm
	nx, nf int
	places [MaxOrder + 1][]int // packedPlaces over the states, by order

	y                   []complex128 // K, which becomes X
	once, twice         []complex128 // X times T along its last index of states, for the plane in hand; and along the last two
	inner, outer, known []complex128
}

func newSylvester(nx, nf, order int) *sylvester {
	s := &sylvester{h: newSchurForm(nx), p: newSchurForm(nf), nx: nx, nf: nf}
	for k := range order + 1 {
		s.places[k] = packedPlaces(nx, nx, k)
	}
	vectors := func(count int) []complex128 { return make([]complex128, max(count, 1)*nf) }
	s.y, s.twice, s.once = vectors(len(s.places[order])), vectors(len(s.places[order])), vectors(nx*nx)
	s.inner, s.outer, s.known = vectors(1), vectors(1), vectors(1)
	return s
}

// solve replaces K by X. Both are packed, with a column for each forward variable, and in the real Schur bases.
func (s *sylvester) solve(k *linalg.Matrix, order int) {
	nx, nf, places := s.nx, s.nf, s.places[order]
	y := s.y[:len(places)*nf]
	for i, place := range places {
		for j, v := range k.Row(place) {
			y[i*nf+j] = complex(v, 0)
		}
	}
	s.rotate(y, order, 1)
	switch order {
	case 0:
		clear(s.known)
		s.solveEntry(y, s.known, 1)
	case 1:
		for c := range nx {
			s.combine(s.known, y, nf, c, c)
			s.solveEntry(y[c*nf:][:nf], s.known, s.h.t[c*nx+c])
		}
	case 2:
		s.solvePlane(y, 0, 1)
	case 3:
		for a := range nx {
			plane := y[a*nx*nx*nf:]
			for b := range a { // These entries are those of an earlier plane.
				for c := range nx {
					solved := y[((b*nx+a)*nx+c)*nf:][:nf]
					copy(plane[(b*nx+c)*nf:], solved)
					copy(plane[(c*nx+b)*nf:], solved)
				}
			}
			s.solvePlane(plane, a, s.h.t[a*nx+a])
		}
	}
	s.rotate(y, order, -1)
	next := 0
	for i, place := range places {
		if place == next { // The first entry with each place has its indices in order.
			row := k.Row(place)
			for j := range row {
				row[j] = real(y[i*nf+j])
			}
			next++
		}
	}
}

// rotate takes a tensor from the real Schur bases to the complex ones, or back if sign is -1.
func (s *sylvester) rotate(y []complex128, order int, sign float64) {
	for _, r := range s.p.rotations {
		r.apply(y, s.nf, 1, -sign)
	}
	for stride := s.nf; order > 0; stride, order = stride*s.nx, order-1 {
		for _, r := range s.h.rotations {
			r.apply(y, s.nx, stride, sign)
		}
	}
}

// solvePlane finds the entries (a, b, c) with a ≤ b ≤ c, where root is T(a, a). At order 2 there is one plane, and root is one.
func (s *sylvester) solvePlane(y []complex128, a int, root complex128) {
	nx, nf, t := s.nx, s.nf, s.h.t
	for b := range a {
		for c := a; c < nx; c++ {
			s.combine(s.once[(b*nx+c)*nf:][:nf], y[b*nx*nf:], nf, c, c+1)
		}
	}
	inner, outer, known := s.inner[:nf], s.outer[:nf], s.known[:nf]
	for b := a; b < nx; b++ {
		for c := b; c < nx; c++ {
			at, tb, tc := (b*nx+c)*nf, t[b*nx+b], t[c*nx+c]
			s.combine(inner, y[b*nx*nf:], nf, c, c)
			s.combine(outer, s.once[c*nf:], nx*nf, b, b)
			s.combine(known, s.twice[at:], nx*nx*nf, a, a)
			for j := range known {
				outer[j] += tb * inner[j]
				known[j] += root * outer[j]
			}
			x, once, twice := y[at:][:nf], s.once[at:][:nf], s.twice[a*nx*nx*nf+at:][:nf]
			s.solveEntry(x, known, root*tb*tc)
			copy(y[(c*nx+b)*nf:], x)
			for j, v := range x {
				v *= tc
				once[j], twice[j] = inner[j]+v, outer[j]+tb*v
			}
		}
	}
}

// combine sets dst to the sum of T(i, column) x(i) over i < end, where the vectors x(i) lie a stride apart.
func (s *sylvester) combine(dst, x []complex128, stride, column, end int) {
	clear(dst)
	for i := range end {
		switch t, from := s.h.t[i*s.nx+column], x[i*stride:][:len(dst)]; {
		case t == 0:
		case imag(t) == 0:
			for j, v := range from {
				dst[j] += complex(real(t)*real(v), real(t)*imag(v))
			}
		default:
			for j, v := range from {
				dst[j] += t * v
			}
		}
	}
}

// solveEntry replaces k by the x for which x = k + P (w + root x). It overwrites w.
func (s *sylvester) solveEntry(k, w []complex128, root complex128) {
	nf := s.nf
	for i := nf - 1; i >= 0; i-- {
		row, sum := s.p.t[i*nf+i:(i+1)*nf], k[i]
		for j, v := range w[i:][:len(row)] {
			sum += row[j] * v
		}
		pivot := 1 - root*row[0]
		size := 1 / (real(pivot)*real(pivot) + imag(pivot)*imag(pivot))
		k[i] = sum * complex(size*real(pivot), -size*imag(pivot))
		w[i] += root * k[i]
	}
}
