package likelihood

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"

	"dsgo/data"
	"dsgo/internal/num"
	"dsgo/internal/num/expr"
	"dsgo/internal/num/filtering"
	"dsgo/internal/spec"
	"dsgo/kalman"
	"dsgo/model"
)

// A regime is consecutive periods, counted from the sample's first, in which the same Volatilities hold.
type regime struct {
	first, end   int
	volatilities []int // at most one for each shock
}

var errVolatility = errors.New("a value or scale of heteroskedastic_shocks is not a finite number")

// placeVolatilities finds the sample's regimes. As in Dynare, the first period's states have the start's distribution,
// whatever the block says of that period.
func (p *Posterior) placeVolatilities() (notes []*model.Error, err error) {
	p.regimes = nil
	spans, edges := make([][2]int, len(p.Volatilities)), []int{}
	for k, v := range p.Volatilities {
		from, fromOK := p.periodOf(v.From)
		to, toOK := p.periodOf(v.To)
		if !fromOK || !toOK {
			return nil, &model.Error{Pos: v.Pos,
				Message: fmt.Sprintf("these dates are none of the data's, which start in period %v", p.Data.Dates()[0]),
				Details: []string{"use dates of the data's frequency, or the numbers of the data file's rows"}}
		} else if to < from {
			return nil, &model.Error{Pos: v.Pos, Message: "these periods run backwards"}
		}
		if from <= 0 && to >= 0 && notes == nil {
			notes = append(notes, &model.Error{Pos: v.Pos,
				Message: "as in Dynare's likelihood, the sample's first period has the usual deviations, since the filter starts from those"})
		}
		spans[k] = [2]int{max(from, 1), max(to+1, 1)}
		edges = append(edges, spans[k][:]...)
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for i := 1; i < len(edges); i++ {
		r := regime{first: edges[i-1], end: edges[i]}
		for k, v := range p.Volatilities {
			if r.first < spans[k][0] || r.first >= spans[k][1] {
				continue
			}
			switch at := slices.IndexFunc(r.volatilities, func(other int) bool { return p.Volatilities[other].Shock == v.Shock }); {
			case at < 0:
				r.volatilities = append(r.volatilities, k)
			case p.Volatilities[r.volatilities[at]].Scales == v.Scales:
				r.volatilities[at] = k
			default:
				return nil, &model.Error{Pos: v.Pos, Details: []string{"keep one of them"},
					Message: fmt.Sprintf("%s has both a value and a scale in period %v", p.Model.Shocks[v.Shock].Name, p.Data.Dates()[0].Add(r.first))}
			}
		}
		if r.volatilities != nil {
			p.regimes = append(p.regimes, r)
		}
	}
	return notes, nil
}

// periodOf counts from the sample's first period, and reports whether the data's calendar has the date.
func (s *Sample) periodOf(period spec.Period) (int, bool) {
	const reach = 100_000
	if period.Date == "" {
		return period.Number - s.FirstObs, true
	}
	date, err := data.ParseDate(period.Date)
	first := s.Data.Dates()[0]
	distance := sort.Search(2*reach, func(i int) bool { return first.Add(i-reach).Year() >= date.Year() }) - reach
	return distance + period.Number, err == nil && first.Add(distance) == date
}

// WithoutLaterRegimes returns the posterior of one who does not know of heteroskedastic_shocks after the sample's end.
func (p *Posterior) WithoutLaterRegimes() *Posterior {
	q := *p
	q.regimes = nil
	for _, r := range p.regimes {
		if r.end = min(r.end, p.Data.Len()); r.first < r.end {
			q.regimes = append(q.regimes, r)
		}
	}
	return &q
}

// Heteroskedastic reports whether some shock's deviation changes within the sample.
func (p *Posterior) Heteroskedastic() bool {
	return p.regimes != nil && p.regimes[0].first < p.Data.Len()
}

// Varying lists the shocks that have variance in some period, where c holds the usual covariance.
func (p *Posterior) Varying(c *model.Calibration) []int { return p.varyingUnder(c, p.Volatilities) }

// VaryingLater is Varying for the periods after the sample. It lacks a shock that only struck in a past crisis.
func (p *Posterior) VaryingLater(c *model.Calibration) []int {
	var later []spec.Volatility
	for _, r := range p.regimes {
		for _, k := range r.volatilities {
			if r.end > p.Data.Len() {
				later = append(later, p.Volatilities[k])
			}
		}
	}
	return p.varyingUnder(c, later)
}

func (p *Posterior) varyingUnder(c *model.Calibration, volatilities []spec.Volatility) (shocks []int) {
	for i := range p.Model.Shocks {
		given := func(v spec.Volatility) bool { return v.Shock == i && !v.Scales && (v.Follows || v.Value != 0) }
		if c.ShockCovariance.At(i, i) != 0 || slices.ContainsFunc(volatilities, given) {
			shocks = append(shocks, i)
		}
	}
	return shocks
}

// volatilityFormulas has a node for each of the Volatilities, which is zero for one that is fixed.
func (p *Mapping) volatilityFormulas() []expr.Node {
	formulas := slices.Repeat([]expr.Node{expr.Zero}, len(p.Volatilities))
	for k, v := range p.Volatilities {
		if v.Follows {
			formulas[k] = v.Formula
		}
	}
	return formulas
}

// regimeCovariances is an evaluator's workspace for the shocks' covariance in each regime.
type regimeCovariances struct {
	p        *Posterior
	formulas *expr.Machine
	values   []float64 // of the Volatilities
	factors  []float64 // each shock's deviation in the regime in hand, over its usual one
	regimes  []kalman.Regime
}

func (p *Posterior) newRegimeCovariances() *regimeCovariances {
	if p.regimes == nil {
		return nil
	}
	shocks := len(p.Model.Shocks)
	c := &regimeCovariances{p: p, formulas: p.volatilities.NewMachine(), values: make([]float64, len(p.Volatilities)),
		factors: make([]float64, shocks)}
	for _, r := range p.regimes {
		c.regimes = append(c.regimes, kalman.Regime{First: r.first, End: r.end, Q: mat.NewSymDense(shocks, nil)})
	}
	return c
}

// fill keeps the correlations as they are.
func (c *regimeCovariances) fill(usual *mat.SymDense, at *expr.Inputs) error {
	c.formulas.Run(at, c.values)
	for k, v := range c.p.Volatilities {
		if !v.Follows {
			c.values[k] = v.Value
		} else if !num.Finite(c.values[k]) {
			return errVolatility
		}
	}
	from := usual.RawSymmetric()
	for i, r := range c.p.regimes {
		c.findFactors(r, usual)
		to := c.regimes[i].Q.RawSymmetric()
		for row, factor := range c.factors {
			for j := row; j < to.N; j++ {
				to.Data[row*to.Stride+j] = factor * c.factors[j] * from.Data[row*from.Stride+j]
			}
		}
		for _, k := range r.volatilities {
			if v := &c.p.Volatilities[k]; !v.Scales {
				c.regimes[i].Q.SetSym(v.Shock, v.Shock, c.values[k]*c.values[k])
			}
		}
	}
	return nil
}

func (c *regimeCovariances) findFactors(r regime, usual *mat.SymDense) {
	for i := range c.factors {
		c.factors[i] = 1
	}
	for _, k := range r.volatilities {
		switch v := &c.p.Volatilities[k]; {
		case v.Scales:
			c.factors[v.Shock] = math.Abs(c.values[k])
		case usual.At(v.Shock, v.Shock) > 0:
			c.factors[v.Shock] = math.Abs(c.values[k]) / math.Sqrt(usual.At(v.Shock, v.Shock))
		default:
			c.factors[v.Shock] = 0
		}
	}
}

// differentiate is the adjoint of fill. It adds to the derivatives by the usual covariance, and sets those by the values.
func (c *regimeCovariances) differentiate(byValue []float64, by *filtering.Derivatives, usual *mat.SymDense) {
	clear(byValue)
	for place, r := range c.p.regimes {
		c.findFactors(r, usual)
		byRegime := by.Regimes[place]
		for i, factor := range c.factors {
			row := by.Q.Row(i)
			for j, derivative := range byRegime.Row(i) {
				row[j] += factor * c.factors[j] * derivative
			}
		}
		for _, k := range r.volatilities {
			i, byFactor := c.p.Volatilities[k].Shock, 0.0
			for j, derivative := range byRegime.Row(i) {
				byFactor += 2 * derivative * c.factors[j] * usual.At(i, j)
			}
			switch variance, sign := usual.At(i, i), math.Copysign(1, c.values[k]); {
			case c.p.Volatilities[k].Scales:
				byValue[k] += sign * byFactor
			case variance > 0:
				byValue[k] += sign * byFactor / math.Sqrt(variance)
				by.Q.Row(i)[i] -= byFactor * c.factors[i] / (2 * variance)
			default:
				byValue[k] += 2 * c.values[k] * byRegime.At(i, i)
			}
		}
	}
}
