// Package flow holds the fitted proposal of the sampler: a mixture of Student-t
// densities, each transformed by an invertible map (a normalising flow), and the means to fit it.
package flow

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Mixture is a density, up to a constant, that is cheap to evaluate and to draw from.
type Mixture struct {
	// Freedom is the degrees of freedom of every component.
	Freedom    float64
	Components []*Component
}

// NewComponent returns the component with the given center, scale matrix and log
// weight, or nil if the matrix is not positive definite.
func NewComponent(center []float64, covariance mat.Symmetric, logWeight float64) *Component {
	n := len(center)
	p := &Component{Center: center, Values: make([]float64, Values(n))}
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

// LogWeight is the log of the component's mass, up to the mixture's constant.
func (p *Component) LogWeight() float64 { return p.Values[0] }

// SetLogWeight changes the component's mass.
func (p *Component) SetLogWeight(log float64) {
	p.Values[0] = log
	p.Prepare()
}

// Clone returns a copy whose Values can be changed.
func (p *Component) Clone() *Component {
	clone := &Component{Center: p.Center, Scale: p.Scale, Values: slices.Clone(p.Values)}
	clone.Prepare()
	return clone
}

// LogConstant is the log of the factor that gives a component of weight one the mass one.
func (m Mixture) LogConstant() float64 {
	n := float64(len(m.Components[0].Center))
	above, _ := math.Lgamma((m.Freedom + n) / 2)
	below, _ := math.Lgamma(m.Freedom / 2)
	return above - below - n/2*math.Log(m.Freedom*math.Pi)
}

// LogDensity returns the log density at x, and leaves in at[k] the pass through component k.
func (m Mixture) LogDensity(at []*Pass, x []float64) float64 {
	top := math.Inf(-1)
	for k, p := range m.Components {
		at[k].standardise(p, 0, x)
		at[k].forward(p, 1, m.Freedom)
		top = max(top, at[k].Log())
	}
	if len(at) == 1 {
		return top
	}
	var sum float64
	for _, pass := range at {
		sum += math.Exp(pass.Log() - top)
	}
	return top + math.Log(sum)
}

// AddScore adds to dst a multiple of the gradient of component k's log density, at the point of its pass.
func (m Mixture) AddScore(dst []float64, factor float64, k int, at *Pass) {
	p := m.Components[k]
	at.score(p, m.Freedom)
	for i, v := range at.byV.Row(0) {
		dst[i] += factor * v * p.perScale[i]
	}
}

// NewPasses returns for each component a Pass for one point.
func (m Mixture) NewPasses() []*Pass {
	at := make([]*Pass, len(m.Components))
	for k, p := range m.Components {
		at[k] = newPass(1, len(p.Center))
	}
	return at
}

// Weights returns the components' shares of the mass, and the log of the whole.
func (m Mixture) Weights() (shares []float64, logMass float64) {
	if len(m.Components) == 0 {
		return nil, 0
	}
	for _, p := range m.Components {
		shares = append(shares, p.LogWeight())
	}
	logMass = floats.LogSumExp(shares)
	for k, log := range shares {
		shares[k] = math.Exp(log - logMass)
	}
	return shares, logMass
}

// Owner returns the component that the point of the passes most likely came from.
func Owner(at []*Pass) (component int) {
	for k, pass := range at {
		if pass.Log() > at[component].Log() {
			component = k
		}
	}
	return component
}
