package stages

import (
	"fmt"
	"math"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/priors"
)

// A space maps the real line, on which the optimiser and the chains move, to each parameter's range.
type space []priors.Interval

// samplingSpace spans the priors. A slight prior_trunc is left to rejection:
// stretching a range to such remote quantiles would only bend the posterior.
func samplingSpace(p *likelihood.Posterior) space {
	const slight = 1e-6
	s := make(space, len(p.Parameters))
	for i, e := range p.Parameters {
		s[i] = priors.Interval{Lower: math.Inf(-1), Upper: math.Inf(1)}
		switch {
		case e.Prior != nil && p.PriorTrunc > slight:
			s[i].Lower, s[i].Upper = p.Bounds[i][0], p.Bounds[i][1]
		case e.Prior != nil:
			s[i].Lower, s[i].Upper = e.Prior.Support()
		}
		switch e.Kind {
		case modfile.ShockDeviation, modfile.ErrorDeviation:
			if e.Prior == nil {
				s[i].Lower = 0
			}
		case modfile.ShockCorrelation, modfile.ErrorCorrelation:
			s[i].Lower, s[i].Upper = max(s[i].Lower, -1), min(s[i].Upper, 1)
		}
	}
	return s
}

// searchSpace also keeps to the user's bounds, which as in Dynare bind the mode search alone.
func searchSpace(p *likelihood.Posterior) (space, error) {
	if len(p.Parameters) == 0 {
		return nil, &model.Error{Pos: p.Pos, Message: "there is nothing to estimate",
			Details: []string{"list parameters and their priors, as in: estimated_params; rho, beta_pdf, 0.5, 0.2; end;"}}
	}
	s := samplingSpace(p)
	for i, e := range p.Parameters {
		allowed := s[i]
		s[i].Lower, s[i].Upper = max(allowed.Lower, e.Lower), min(allowed.Upper, e.Upper)
		if !(s[i].Lower < s[i].Upper) {
			return nil, &model.Error{Pos: e.Pos,
				Message: fmt.Sprintf("the bounds of %s, %g and %g, leave it no room between %g and %g",
					e.Name, e.Lower, e.Upper, allowed.Lower, allowed.Upper),
				Details: []string{"widen the bounds, or assign it a value and do not estimate it"}}
		}
	}
	return s, nil
}

func (s space) fromReal(theta, x []float64) {
	for i, in := range s {
		theta[i] = in.FromReal(x[i])
	}
}

func (s space) natural(x []float64) []float64 {
	theta := make([]float64, len(s))
	s.fromReal(theta, x)
	return theta
}

// tinyMargin is a margin that changes no figure that a user sees.
const tinyMargin = 1e-12

// toReal first moves a value that is on or past an end inside, by a share of the range or of one.
func (s space) toReal(theta []float64, share float64) []float64 {
	x := make([]float64, len(s))
	for i, in := range s {
		value, margin := theta[i], share*min(1, in.Upper-in.Lower)
		if value <= in.Lower {
			value = max(in.Lower+margin, math.Nextafter(in.Lower, in.Upper))
		} else if value >= in.Upper {
			value = min(in.Upper-margin, math.Nextafter(in.Upper, in.Lower))
		}
		x[i] = in.ToReal(value)
	}
	return x
}

func (s space) logJacobian(x []float64) (sum float64) {
	for i, in := range s {
		sum += in.LogJacobian(x[i])
	}
	return sum
}

// derivative is that of parameter i along its real line.
func (s space) derivative(x []float64, i int) float64 { return math.Exp(s[i].LogJacobian(x[i])) }

func bounded(in priors.Interval) bool { return num.Finite(in.Lower) || num.Finite(in.Upper) }

// Ranges gives the interval within which the mode search keeps each parameter.
func Ranges(p *likelihood.Posterior) ([]priors.Interval, error) { return searchSpace(p) }
