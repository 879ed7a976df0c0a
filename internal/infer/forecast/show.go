package forecast

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"dsgo/internal/files/text"
	"dsgo/internal/infer"
	"dsgo/internal/num"
	"dsgo/internal/num/band"
	"dsgo/internal/solver/statespace"
)

// A forecast's series are the variables, the shocks and then the formulas.
func (f *prediction) firstFormula() int { return len(f.variables) + len(f.shocks) }

// formulaOf is nil for a variable or a shock.
func (f *prediction) formulaOf(series int) *formula {
	if series < f.firstFormula() {
		return nil
	}
	return f.formulas[series-f.firstFormula()]
}

func (f *prediction) label(series int) infer.Label {
	switch n := len(f.variables); {
	case series < n:
		return f.variables[series]
	case series < f.firstFormula():
		return f.shocks[series-n]
	}
	return f.formulaOf(series).Label
}

// readFormulas finds how many periods a value of each formula covers, which conditions need before the forecast's length is known.
func (f *prediction) readFormulas() error {
	padded := point{parameters: f.centre.parameters}
	for _, path := range f.centre.paths {
		padded.paths = append(padded.paths, slices.Concat(path, slices.Repeat(path[len(path)-1:], mostForecastPeriods)))
	}
	for _, d := range f.definitions.all {
		if d.own().Helper {
			continue
		}
		g := &formula{definition: d, timeline: newTimeline(f.p.Model, f.p.Data.Dates(), f.origin)}
		var err error
		if _, g.span, err = g.evaluate(padded, 0); err == nil {
			f.formulas = append(f.formulas, g)
		} else if d.pos.Line == 0 {
			return d.fault(err)
		} else {
			f.definitions.leaveOut(d.pos, d.fault(err))
		}
	}
	f.shown = len(f.formulas)
	return nil
}

func (f *prediction) addYearlyMeans(scenarios []*scenario) error {
	series, err := text.Find("variable", f.ByYear, f.p.Model.Variables.Names())
	line := newTimeline(f.p.Model, f.p.Data.Dates(), f.origin)
	perYear := line.first.Frequency.PerYear()
	if err != nil || perYear < 2 {
		return err
	}
	for _, s := range scenarios {
		for _, c := range s.conditions {
			if c.Variable < len(f.variables) && !slices.Contains(series, c.Variable) {
				series = append(series, c.Variable)
			}
		}
	}
	for i, g := range f.formulas {
		if g.span < perYear {
			series = append(series, f.firstFormula()+i)
		}
	}
	for _, at := range series {
		if d, err := f.definitions.yearlyMean(f.label(at)); err == nil { // a model's name may be none in a recipe
			f.formulas = append(f.formulas, &formula{definition: d, timeline: line, span: perYear})
		}
	}
	return nil
}

// studyFormulas finds each formula's shape around a forecast, and which uncertain past they need.
// It leaves out those that the forecast is too short for, unless they were asked for.
func (f *prediction) studyFormulas(scenarios []*scenario) error {
	if f.formulas == nil {
		return nil
	}
	problem, err := f.problemAt(f.p.NewEvaluator(), f.Spread(1)[0])
	if err != nil {
		return err
	}
	normals, err := problem.Solve()
	if err != nil {
		return err
	}
	for v, path := range f.centre.paths {
		f.centre.paths[v], f.published[v] = append(path[:f.origin], normals.Mean[v]...), f.published[v][:f.origin+f.length()]
	}
	overlay(f.centre.paths, f.published)
	// The filter needs a period to start from, and more to find the levels of unit roots.
	start := 1
	if f.p.FilterStart == statespace.Diffuse {
		start = min(f.origin, 8)
	}
	for i := len(f.formulas) - 1; i >= 0; i-- {
		g := f.formulas[i]
		if err := g.study(f.centre, f.published, f.others); err != nil {
			if err := f.drop(i, err, scenarios); err != nil {
				return err
			}
			continue
		}
		if g.fixBefore(start-f.origin, f.centre) && i < f.shown {
			f.warnings = append(f.warnings, infer.Note{Message: fmt.Sprintf("The bands of %s take the values before %v as known.",
				g.Name, f.date(start-f.origin)), Details: []string{"to sum from a later date, write cumsum(x, DATE)"}})
		}
		for _, c := range g.uncertain {
			if c.period < 0 && !slices.Contains(f.earlier, c) {
				f.earlier = append(f.earlier, c)
			}
		}
	}
	if len(f.earlier) > mostInputs/4 {
		return fmt.Errorf("the formulas depend on %d past values that have no data, and dsgo's limit is %d\n"+
			"  to sum from a later date, write cumsum(x, DATE)", len(f.earlier), mostInputs/4)
	}
	return nil
}

// drop takes out a formula that has failed, or returns the error if it is needed.
func (f *prediction) drop(i int, failure error, scenarios []*scenario) error {
	g, series := f.formulas[i], f.firstFormula()+i
	if i < f.shown && g.pos.Line == 0 {
		return g.fault(failure)
	}
	for _, s := range scenarios {
		for k := range s.conditions {
			if c := &s.conditions[k]; c.Variable == series {
				return g.fault(failure)
			} else if c.Variable > series {
				c.Variable--
			}
		}
	}
	if f.formulas = slices.Delete(f.formulas, i, i+1); i < f.shown {
		if f.shown--; !errors.Is(failure, errNoValue) {
			f.definitions.leaveOut(g.pos, g.fault(failure))
		}
	}
	return nil
}

// pointOn is the centre with a formula's uncertain cells on one of some sampled paths.
func (f *prediction) pointOn(g *formula, sample func(cell, int) float64, path int, parameters []float64) point {
	return g.moved(point{f.centre.paths, parameters}, func(c cell, _ float64) float64 { return sample(c, path) })
}

// simulated holds the values of a formula that is not linear, and of its tangents on the same paths, as [path][period].
type simulated struct{ values, tangents [][]float64 }

// pathsPerDraw gives 4,000 paths in all, or fewer if they would take over 128 MB.
func (f *prediction) pathsPerDraw(draws int) int {
	const usual, least, held = 4000, 500, 8 << 20
	return (min(usual, max(least, held/(f.length()*max(len(f.formulas), 1)))) + draws - 1) / draws
}

func (f *prediction) simulate(in *inputs, parameters []float64, random *rand.Rand, paths int) []simulated {
	const batch = 50
	all := make([]simulated, len(f.formulas))
	for ; paths > 0 && !infer.All(f.formulas, func(g *formula) bool { return g.linear }); paths -= batch {
		sample := in.sample(random, min(paths, batch))
		for i, g := range f.formulas {
			for path := 0; path < min(paths, batch) && !g.linear; path++ {
				at := f.pointOn(g, sample, path, parameters)
				all[i].values, all[i].tangents = append(all[i].values, g.forecast(at)), append(all[i].tangents, g.onTangents(at))
			}
		}
	}
	return all
}

// simulatedQuantiles are those of a formula that is not linear. Its tangent is a control variate: a quantile is read at the rank
// that the tangent's exact quantile has in the same sample. For a rising function of a linear formula, that takes out nearly all noise.
type simulatedQuantiles struct {
	values, tangents []float64
	exact            *Mixture
}

// set reports whether every path has a value.
func (s *simulatedQuantiles) set(draws []outcome, formula, period int, exact *Mixture) bool {
	s.values, s.tangents, s.exact = s.values[:0], s.tangents[:0], exact
	for _, d := range draws {
		own := d.simulated[formula]
		for path := range own.values {
			s.values, s.tangents = append(s.values, own.values[path][period]), append(s.tangents, own.tangents[path][period])
		}
	}
	slices.Sort(s.values)
	slices.Sort(s.tangents)
	return infer.All(s.values, num.Finite)
}

func (s *simulatedQuantiles) atProbit(z float64) float64 {
	share, x, n := standard.CDF(z), s.exact.atProbit(z), len(s.tangents)
	if i, _ := slices.BinarySearch(s.tangents, x); i > 0 && i < n {
		rank := (float64(i-1) + (x-s.tangents[i-1])/(s.tangents[i]-s.tangents[i-1])) / float64(n-1)
		if math.Abs(rank-share) < 5*math.Sqrt(share*(1-share)/float64(n)) { // or else the tangent is flat, but for rounding
			share = rank
		}
	}
	return band.Quantile(s.values, share)
}

// gapWarning speaks of the first period in which a formula has a value on the central path, but not on all.
func (f *prediction) gapWarning(g *formula, path Path) []infer.Note {
	for t, tangent := range g.tangents {
		if num.Finite(tangent.constant) && math.IsNaN(path.Median[t]) {
			return []infer.Note{{Warning: true,
				Message: fmt.Sprintf("%s has no value on some paths, first in %v, so it has gaps.", g.Name, f.date(t)),
				Details: []string{"a log or a root needs a variable that stays above zero, and a first-order forecast is normal"}}}
		}
	}
	return nil
}
