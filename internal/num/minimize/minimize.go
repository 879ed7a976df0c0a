// Package minimize finds local minima of cheap functions without derivatives, as precisely as rounding allows, so that
// a minimum is a smooth function of the problem. A function is +Inf outside its domain.
package minimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num"
)

// A Function is what is minimised. It must not keep or change x.
type Function func(x []float64) float64

// Golden sets x[0] to a minimum between two bounds, by golden-section search.
func Golden(f Function, low, high float64, x []float64) {
	const section = 0.3819660112501051 // (3 - sqrt(5))/2
	lower, upper := low, high
	at := func(y float64) float64 { x[0] = y; return f(x) }
	best := low + section*(high-low)
	least := at(best)
	for range 90 {
		next := best + section*(high-best)
		if best-low > high-best {
			next = best - section*(best-low)
		}
		if y := at(next); y < least {
			best, next, least = next, best, y
		}
		if next < best {
			low = next
		} else {
			high = next
		}
	}
	x[0] = best
	if refine(f, x); x[0] < lower || x[0] > upper {
		x[0] = best
	}
}

type vertex struct {
	x []float64
	f float64
}

// NelderMead moves x to a minimum by the simplex method as Lagarias, Reeds, Wright and Wright (1998) state it, from a
// simplex whose edges are 5% of x. It reports whether the simplex shrank to a point.
func NelderMead(f Function, x []float64) (converged bool) {
	n := len(x)
	simplex := make([]vertex, n+1)
	for i := range simplex {
		v := slices.Clone(x)
		if i > 0 && v[i-1] == 0 {
			v[i-1] = 0.00025
		} else if i > 0 {
			v[i-1] *= 1.05
		}
		simplex[i] = vertex{v, f(v)}
	}
	centre, reflected, other := make([]float64, n), vertex{x: make([]float64, n)}, vertex{x: make([]float64, n)}
	along := func(v *vertex, t float64) {
		for j, c := range centre {
			v.x[j] = c + t*(c-simplex[n].x[j])
		}
		v.f = f(v.x)
	}
	for iteration := 0; iteration < 2000*n && !converged; iteration++ {
		clear(centre)
		sortVertices(simplex)
		for _, v := range simplex[:n] {
			floats.AddScaled(centre, 1/float64(n), v.x)
		}
		along(&reflected, 1)
		accepted := &reflected
		switch worst := simplex[n].f; {
		case reflected.f < simplex[0].f:
			if along(&other, 2); other.f < reflected.f {
				accepted = &other
			}
		case reflected.f < simplex[n-1].f:
		case reflected.f < worst:
			if along(&other, 0.5); other.f <= reflected.f {
				accepted = &other
			} else {
				accepted = nil
			}
		default:
			if along(&other, -0.5); other.f < worst {
				accepted = &other
			} else {
				accepted = nil
			}
		}
		if accepted != nil {
			simplex[n], *accepted = *accepted, simplex[n]
		} else {
			converged = shrink(f, simplex)
		}
	}
	sortVertices(simplex)
	copy(x, simplex[0].x)
	refine(f, x)
	return num.Finite(simplex[0].f) && (converged || diameter(simplex) < 1e-9)
}

func sortVertices(simplex []vertex) {
	for i := range simplex {
		for j := i; j > 0 && simplex[j].f < simplex[j-1].f; j-- {
			simplex[j], simplex[j-1] = simplex[j-1], simplex[j]
		}
	}
}

// shrink halves the simplex towards its best vertex, and reports whether only rounding error is left of it.
func shrink(f Function, simplex []vertex) bool {
	for i := 1; i < len(simplex); i++ {
		floats.Add(simplex[i].x, simplex[0].x)
		floats.Scale(0.5, simplex[i].x)
		simplex[i].f = f(simplex[i].x)
	}
	return diameter(simplex) < 1e-15
}

func scale(x float64) float64 { return math.Abs(x) + 1e-3 }

func diameter(simplex []vertex) (largest float64) {
	for _, v := range simplex[1:] {
		for j, x := range simplex[0].x {
			largest = max(largest, math.Abs(v.x[j]-x)/scale(x))
		}
	}
	return largest
}

// refine takes a Newton step on finite differences. Comparing values places a minimum only to the square root of the
// precision, since the function is flat there; the zero of the gradient is found to about 12 digits.
func refine(f Function, x []float64) {
	n, least, moved := len(x), f(x), slices.Clone(x)
	const h = 5e-4
	at := func(i int, di float64, j int, dj float64) float64 {
		copy(moved, x)
		moved[i] += di * h * scale(x[i])
		moved[j] += dj * h * scale(x[j])
		return f(moved)
	}
	gradient, hessian := mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for i := range n {
		gradient.SetVec(i, (8*(at(i, 1, i, 0)-at(i, -1, i, 0))-at(i, 2, i, 0)+at(i, -2, i, 0))/12)
		for j := range i + 1 {
			hessian.SetSym(i, j, (at(i, 1, j, 1)-at(i, 1, j, -1)-at(i, -1, j, 1)+at(i, -1, j, -1))/4)
		}
	}
	var factor mat.Cholesky
	var step mat.VecDense
	if !num.Finite(mat.Sum(hessian)) || !factor.Factorize(hessian) || factor.SolveVecTo(&step, gradient) != nil {
		return
	}
	for i := range moved {
		moved[i] = x[i] - step.AtVec(i)*h*scale(x[i])
	}
	// A sum of squares that vanishes is placed better by its values, and the step is then refused here.
	if mat.Norm(&step, 2) < 1 && f(moved) <= least+1e-13*math.Abs(least) {
		copy(x, moved)
	}
}
