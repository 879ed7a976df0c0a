package firstorder

import (
	"math"
	"math/cmplx"

	"dsgo/internal/num/linalg"
)

// A mode is a root of det(A z² + B z + C) = 0, with who takes part in it. The shares are
// participation factors, which no choice of units changes.
type mode struct {
	root                 complex128
	variables, equations []float64
	backward             float64 // the share that comes from lags and not from leads
}

func (s *Solver) modeAt(root complex128) (mode, bool) {
	z := root + 1e-9 // just off the root, where the matrix is regular
	left, right, ok := s.nullVectors(z)
	if !ok {
		return mode{}, false
	}
	variables, equations := make([]complex128, s.size), make([]complex128, s.size)
	var lags, leads complex128
	for k, e := range s.system.Entries {
		if e.Shock || e.Lag == 0 {
			continue
		}
		share := left[e.Equation] * complex(s.values[k], 0) * right[e.Column]
		if e.Lag < 0 {
			share /= -z * z
			lags += share
		} else {
			leads += share
		}
		variables[e.Column] += share
		equations[e.Equation] += share
	}
	backward := cmplx.Abs(lags) / (cmplx.Abs(lags) + cmplx.Abs(leads))
	return mode{root, moduli(variables), moduli(equations), backward}, backward == backward
}

// nullVectors finds the directions in which A z + B + C/z is nearly singular, by inverse iteration.
func (s *Solver) nullVectors(z complex128) (left, right []complex128, ok bool) {
	n := s.size
	system := linalg.NewSystem(2*n, 1)
	find := func(transposed bool) []complex128 {
		system.Zero()
		for k, e := range s.system.Entries {
			if e.Shock {
				continue
			}
			i, j, v := e.Equation, e.Column, complex(s.values[k], 0)*[...]complex128{1 / z, 1, z}[e.Lag+1]
			if transposed {
				i, j = j, i
			}
			top, bottom := system.M.Row(i), system.M.Row(n+i)
			top[j], top[n+j] = top[j]+real(v), top[n+j]-imag(v)
			bottom[j], bottom[n+j] = bottom[j]+imag(v), bottom[n+j]+real(v)
		}
		for i := range 2 * n {
			// An exact zero pivot would stop the elimination.
			for j := i / n * n; j < i/n*n+n; j++ {
				system.M.Row(i)[j] += 1e-13 * offsetRule(i%n, j%n)
			}
			system.R.Set(i, 0, 1+offsetRule(i, 0))
		}
		ok = ok && system.Solve()
		size := math.Sqrt(system.R.SumSquares())
		ok = ok && size <= math.MaxFloat64
		vector := make([]complex128, n)
		for i := range vector {
			vector[i] = complex(system.R.At(i, 0)/size, system.R.At(n+i, 0)/size)
		}
		return vector
	}
	ok = true
	left, right = find(true), find(false)
	return left, right, ok
}

func moduli(v []complex128) []float64 {
	sizes := make([]float64, len(v))
	for i, z := range v {
		sizes[i] = cmplx.Abs(z)
	}
	return sizes
}
