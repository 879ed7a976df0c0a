package likelihood

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
	"dsgo/internal/spec"
	"dsgo/model"
)

// ErrRestricted is the failure at a point to which a restriction gives no prior density.
var ErrRestricted = errors.New("a restriction of the prior does not hold")

// Restrictions check solutions against irf_calibration and moment_calibration, on one goroutine.
type Restrictions struct {
	model     *model.Model
	prior     *spec.JointPrior
	variables []int // those whose moments are restricted
	lags      int
	moments   *moments.Workspace

	// The last restriction that was broken, and its statistic in each of its periods.
	broken   spec.Restriction
	response bool
	values   []float64
}

// NewRestrictions returns the checks of a set-up, or nil if it has none.
func NewRestrictions(m *model.Model, setup *spec.Estimation) *Restrictions {
	r := &Restrictions{model: m, prior: &setup.Joint}
	if r.prior.Responses == nil && r.prior.Moments == nil {
		return nil
	}
	for _, x := range r.prior.Moments {
		r.variables, r.lags = append(r.variables, x.Variable, x.Other), max(r.lags, -x.From, x.To)
	}
	slices.Sort(r.variables)
	if r.variables = slices.Compact(r.variables); r.variables != nil {
		r.moments = moments.New(r.variables)
	}
	return r
}

// Check returns ErrRestricted unless the solver's last solution meets every restriction.
func (r *Restrictions) Check(s *Solver) error {
	if r == nil {
		return nil
	}
	system := s.solver.Solution().System()
	for _, x := range r.prior.Responses {
		// As in Dynare, the shock comes alone, even if it is correlated with others.
		impulse, none := make([]float64, len(r.model.Shocks)), make([]float64, len(r.model.Shocks))
		if impulse[x.Other] = 100; !r.prior.Relative {
			impulse[x.Other] = math.Sqrt(s.Calibration.ShockCovariance.At(x.Other, x.Other))
		}
		shocks := slices.Repeat([][]float64{none}, x.To)
		shocks[0] = impulse
		path := system.Simulate([]int{x.Variable}, nil, shocks)[0]
		if !r.holds(x, true, func(t int) float64 { return path[t-1] }) {
			return ErrRestricted
		}
	}
	if r.moments == nil {
		return nil
	}
	lagged := r.autocovariances(system)
	for _, x := range r.prior.Moments {
		i, j := slices.Index(r.variables, x.Variable), slices.Index(r.variables, x.Other)
		if !r.holds(x, false, func(lead int) float64 { return statistic(lagged, i, j, lead) }) {
			return ErrRestricted
		}
	}
	return nil
}

func (r *Restrictions) holds(x spec.Restriction, response bool, at func(period int) float64) bool {
	r.broken, r.response, r.values = x, response, r.values[:0]
	for t := x.From; t <= x.To; t++ {
		value := at(t)
		if x.Lower < value && value < x.Upper {
			return true
		}
		r.values = append(r.values, value)
	}
	return false
}

// autocovariances are nil where the model has no moments.
func (r *Restrictions) autocovariances(system moments.System) (lagged []*linalg.Matrix) {
	switch p := r.prior; {
	case r.moments.Set(system) != nil:
	case p.HP > 0:
		lagged, _, _ = r.moments.Filtered(moments.HPGain(p.HP), p.Grid, r.lags)
	case p.Band != nil:
		lagged, _, _ = r.moments.Filtered(moments.BandGain(float64(p.Band[0]), float64(p.Band[1])), p.Grid, r.lags)
	default:
		lagged = r.moments.Autocovariances(r.lags)
	}
	return lagged
}

// statistic is the correlation of variable i with a lead of variable j, or the variance where that would be one.
func statistic(lagged []*linalg.Matrix, i, j, lead int) float64 {
	switch {
	case lagged == nil:
		return math.NaN()
	case lead == 0 && i == j:
		return lagged[0].At(i, i)
	case lead > 0:
		i, j, lead = j, i, -lead
	}
	return lagged[-lead].At(i, j) / math.Sqrt(lagged[0].At(i, i)*lagged[0].At(j, j))
}

// Explain names the restriction that the last Check found broken.
func (r *Restrictions) Explain() error {
	x, name := r.broken, r.model.Variables[r.broken.Variable].Name
	block, what, when := "moment_calibration", "the variance of "+name, ""
	switch {
	case r.response:
		block, what = "irf_calibration", fmt.Sprintf("the response of %s to %s", name, r.model.Shocks[x.Other].Name)
		if when = fmt.Sprintf(" in period %d", x.From); x.To > x.From {
			when = fmt.Sprintf(" in one of the periods %d to %d", x.From, x.To)
		}
	case x.To > x.From:
		what = fmt.Sprintf("the correlation of %s with %s(k)", name, r.model.Variables[x.Other].Name)
		when = fmt.Sprintf(" for some k from %d to %d", x.From, x.To)
	case x.From != 0 || x.Variable != x.Other:
		what = fmt.Sprintf("the correlation of %s with %s(%+d)", name, r.model.Variables[x.Other].Name, x.From)
	}
	found := fmt.Sprintf("at these parameters it is %.4g", r.values[0])
	if slices.ContainsFunc(r.values, math.IsNaN) {
		found = "at these parameters it does not exist: a variable has a unit root, or never moves"
	} else if len(r.values) > 1 {
		found = fmt.Sprintf("at these parameters it runs from %.4g to %.4g", slices.Min(r.values), slices.Max(r.values))
	}
	return &model.Error{Pos: x.Pos, Kind: ErrRestricted,
		Message: fmt.Sprintf("the prior is zero here: %s asks that %s lie between %g and %g%s", block, what, x.Lower, x.Upper, when),
		Details: []string{found, "choose other values, or widen the restriction"}}
}
