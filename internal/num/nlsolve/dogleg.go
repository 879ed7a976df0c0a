package nlsolve

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// dogleg is Powell's trust-region method, with unknowns scaled by their columns' norms (Moré, Garbow and
// Hillstrom 1980). It reports whether it brought the residuals within the tolerance. With balanced set,
// each equation is weighted by its sensitivity, so that those in large units do not drown the others.
func (s *Solver) dogleg(iterations int, balanced bool) bool {
	var radius float64
	successes, slow := 0, 0
	for iteration := range iterations {
		if Largest(s.f) <= s.Tolerance {
			return true
		}
		if !s.linearise() || slow >= 15 {
			return false
		}
		s.rescale(iteration == 0, balanced)
		norm, size := weightedNorm(s.weight, s.f), weightedNorm(s.scale, s.x)
		if iteration == 0 {
			radius = max(size, 1)
		}
		for {
			predicted := s.doglegStep(radius)
			length := weightedNorm(s.scale, s.step)
			if moving := s.relative(s.step) > 1e-14 && length < math.Inf(1); !moving {
				return false
			}
			if iteration == 0 {
				radius = min(radius, length)
			}
			floats.SubTo(s.trial, s.x, s.step)
			ratio, gain := 0.0, 0.0
			if s.evaluate(s.trial, s.trialF) && predicted < norm {
				gain = 1 - square(weightedNorm(s.weight, s.trialF)/norm)
				ratio = gain / (1 - square(predicted/norm))
			}
			switch successes++; {
			case math.Abs(ratio-1) <= 0.1:
				radius = 2 * length
			case ratio >= 0.5 || ratio >= 0.1 && successes > 1:
				radius = max(radius, 2*length)
			case ratio >= 0.1:
			default:
				radius, successes = min(radius, length)/2, 0
			}
			if ratio >= 1e-4 {
				s.acceptTrial()
				if slow++; gain > 1e-3 {
					slow = 0
				}
				break
			}
		}
	}
	return Largest(s.f) <= s.Tolerance
}

func square(x float64) float64 { return x * x }

// rescale updates the weights of the equations and the scales of the unknowns. Both change slowly.
func (s *Solver) rescale(first, balanced bool) {
	p := &s.shape.Pattern
	sensitivity, columns := s.product, s.gradient
	clear(sensitivity)
	clear(columns)
	if balanced {
		for k, i := range p.Row {
			sensitivity[i] += math.Abs(s.jacobian[k]) * (math.Abs(s.x[p.Column[k]]) + 0.1)
		}
	}
	for i, size := range sensitivity {
		switch {
		case size > 0 && first:
			s.weight[i] = 1 / size
		case size > 0:
			s.weight[i] = math.Sqrt(s.weight[i] / size)
		case first:
			s.weight[i] = 1
		}
	}
	for k, j := range p.Column {
		columns[j] += square(s.weight[p.Row[k]] * s.jacobian[k])
	}
	for j, sum := range columns {
		switch {
		case !first:
			s.scale[j] = max(math.Sqrt(sum), s.scale[j]/10)
		case sum > 0:
			s.scale[j] = math.Sqrt(sum)
		default:
			s.scale[j] = 1
		}
	}
}

// doglegStep sets step to the point of the path from the steepest descent to the Newton correction
// that lies at the radius, and returns the norm of the residuals that the linear model predicts there.
func (s *Solver) doglegStep(radius float64) float64 {
	copy(s.step, s.newton)
	if length := weightedNorm(s.scale, s.newton); length > radius {
		clear(s.gradient)
		for k, i := range s.shape.Row {
			j := s.shape.Column[k]
			s.gradient[j] += s.jacobian[k] * s.f[i] * square(s.weight[i]/s.scale[j])
		}
		gradientNorm := weightedNorm(s.scale, s.gradient)
		s.multiply(s.gradient)
		cauchy := square(gradientNorm / weightedNorm(s.weight, s.product))
		switch {
		case gradientNorm == 0:
			floats.Scale(radius/length, s.step)
		case cauchy*gradientNorm >= radius:
			floats.ScaleTo(s.step, radius/gradientNorm, s.gradient)
		default:
			floats.Scale(cauchy, s.gradient)
			floats.Sub(s.step, s.gradient)
			a, b, c := square(weightedNorm(s.scale, s.step)), 0.0, square(radius)-square(cauchy*gradientNorm)
			for j, d := range s.step {
				b += square(s.scale[j]) * d * s.gradient[j]
			}
			floats.AddScaledTo(s.step, s.gradient, c/(b+math.Sqrt(b*b+a*c)), s.step)
		}
	}
	s.multiply(s.step)
	floats.Sub(s.product, s.f)
	return weightedNorm(s.weight, s.product)
}

// multiply sets product to the Jacobian times v.
func (s *Solver) multiply(v []float64) {
	clear(s.product)
	for k, i := range s.shape.Row {
		s.product[i] += s.jacobian[k] * v[s.shape.Column[k]]
	}
}
