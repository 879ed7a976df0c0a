// Package flow holds the fitted proposal of the sampler: a mixture of Student-t
// densities, each bent by an invertible map (a normalising flow), and the means to fit it.
package flow

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Mixture is a density, up to a constant, that is cheap to evaluate and to draw from.
type Mixture struct {
	// Freedom is the degrees of freedom of every part.
	Freedom float64
	Parts   []*Part
}

// NewPart returns the part with the given center, scale matrix and log
// weight, or nil if the matrix is not positive definite.
func NewPart(center []float64, covariance mat.Symmetric, logWeight float64) *Part {
	n := len(center)
	p := &Part{Center: center, Values: make([]float64, Values(n))}
	correlation := mat.NewSymDense(n, nil)
	for i := range n {
		p.Scale = append(p.Scale, math.Sqrt(covariance.At(i, i)))
		for j := range i + 1 {
			correlation.SetSym(j, i, covariance.At(j, i)/p.Scale[i]/p.Scale[j])
		}
	}
	root := Cholesky(correlation)
	if root == nil {
		return nil
	}
	root.invertInto(split(p.Values, n).linear, n)
	p.Values[0] = logWeight
	p.Prepare()
	return p
}

// LogWeight is the log of the part's mass, up to the mixture's constant.
func (p *Part) LogWeight() float64 { return p.Values[0] }

// SetLogWeight changes the part's mass.
func (p *Part) SetLogWeight(log float64) {
	p.Values[0] = log
	p.Prepare()
}

// Clone returns a copy whose Values can be changed.
func (m Mixture) Clone() Mixture {
	clone := Mixture{Freedom: m.Freedom}
	for _, p := range m.Parts {
		q := &Part{Center: p.Center, Scale: p.Scale, Values: slices.Clone(p.Values)}
		q.Prepare()
		clone.Parts = append(clone.Parts, q)
	}
	return clone
}

// LogDensity returns the log density at x, and leaves in at[k] the way through part k.
func (m Mixture) LogDensity(at []*Way, x []float64) float64 {
	m.forward(at, []Sample{{X: x}})
	return total(at, 0)
}

func (m Mixture) forward(at []*Way, samples []Sample) {
	for k, p := range m.Parts {
		at[k].forward(p, samples, m.Freedom)
	}
}

// total is the mixture's log density at one of the points of the last forward.
func total(at []*Way, row int) float64 {
	top := at[0].log[row]
	if len(at) == 1 {
		return top
	}
	for _, w := range at {
		top = max(top, w.log[row])
	}
	var sum float64
	for _, w := range at {
		sum += math.Exp(w.log[row] - top)
	}
	return top + math.Log(sum)
}

// NewWays returns for each part a Way with room for the given number of points.
func (m Mixture) NewWays(points int) []*Way {
	at := make([]*Way, len(m.Parts))
	for k, p := range m.Parts {
		at[k] = newWay(points, len(p.Center))
	}
	return at
}

// Weights returns the parts' shares of the mass, and the log of the whole.
func (m Mixture) Weights() (shares []float64, logMass float64) {
	if len(m.Parts) == 0 {
		return nil, 0
	}
	for _, p := range m.Parts {
		shares = append(shares, p.LogWeight())
	}
	logMass = floats.LogSumExp(shares)
	for k, log := range shares {
		shares[k] = math.Exp(log - logMass)
	}
	return shares, logMass
}
