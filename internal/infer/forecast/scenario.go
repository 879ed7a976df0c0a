package forecast

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/data"
	"dsgo/internal/files/text"
	"dsgo/internal/infer"
	"dsgo/internal/num"
)

// A scenario is a Scenario in the model's terms. The baseline is one without conditions.
type scenario struct {
	*prediction
	Name       string
	given      []Condition
	conditions []constraint // those on formulas get their functionals at each draw
	pool       []int        // the shocks that meet the conditions without one of their own
	moved      []int        // all that meet any
}

func (f *prediction) readScenarios() (all []*scenario, err error) {
	given := f.Scenarios
	if given == nil && (f.Conditions != nil || f.Shocks != nil) {
		given = []Scenario{{}}
	}
	for _, g := range given {
		s := &scenario{prediction: f, Name: g.Name, given: slices.Concat(f.Conditions, g.Conditions)}
		if slices.ContainsFunc(all, func(other *scenario) bool { return other.Name == g.Name }) {
			return nil, fmt.Errorf("two scenarios have the name %s", text.Quote(g.Name))
		}
		if g.Shocks == nil {
			g.Shocks = f.Shocks
		}
		if err := s.readConditions(); err != nil {
			return nil, s.named(err)
		} else if err := s.chooseShocks(g.Shocks); err != nil {
			return nil, s.named(err)
		}
		all = append(all, s)
	}
	return all, nil
}

func (s *scenario) named(err error) error {
	if s.Name == "" {
		return err
	}
	return fmt.Errorf("in the scenario %s: %w", text.Quote(s.Name), err)
}

// series lists those of the scenario's forecast.
func (s *scenario) series() []int {
	return slices.Concat(infer.UpTo(len(s.variables)), infer.Map(s.moved, func(shock int) int { return len(s.variables) + shock }),
		infer.Map(infer.UpTo(len(s.formulas)), func(i int) int { return s.firstFormula() + i }))
}

// spanOf is the number of periods that a series' value covers.
func (f *prediction) spanOf(series int) int {
	if g := f.formulaOf(series); g != nil {
		return g.span
	}
	return 1
}

// dateOf is the date of a series' value in a period, and empty if it has none there.
func (f *prediction) dateOf(series, period int) string {
	if f.spanOf(series) > 1 {
		return f.formulaOf(series).period(period).Date
	}
	return f.date(period).String()
}

func (f *prediction) describe(c Point) string {
	return f.label(c.Variable).Name + " in " + f.dateOf(c.Variable, c.Period)
}

func (s *scenario) readConditions() error {
	seen := map[cell]bool{}
	for _, given := range s.given {
		c, err := s.constraintOf(given)
		if err != nil {
			return err
		}
		span := s.spanOf(c.Variable)
		for _, c.Value = range given.Values {
			switch at := (cell{c.Variable, c.Period}); {
			case math.IsNaN(c.Value):
			case !num.Finite(c.Value):
				return fmt.Errorf("the condition on %s is not a finite number", s.describe(c.Point))
			case c.Period >= s.nowcasts+mostForecastPeriods:
				return fmt.Errorf("the condition on %s lies past the limit of %d periods", s.describe(c.Point), mostForecastPeriods)
			case seen[at]:
				return fmt.Errorf("there are two conditions on %s", s.describe(c.Point))
			default:
				c.functional, c.first = single(c.Variable, c.Period), max(c.Period-span+1, s.nowcasts)
				seen[at], s.conditions = true, append(s.conditions, c)
			}
			c.Period += span
		}
	}
	if len(s.given) > 0 && s.conditions == nil {
		return errors.New("the conditions hold no values")
	}
	return nil
}

// constraintOf is a condition in its first period, without a value.
func (f *prediction) constraintOf(given Condition) (c constraint, err error) {
	names := infer.Map(infer.UpTo(f.firstFormula()+f.shown), func(series int) string { return f.label(series).Name })
	found, err := text.Find("variable", []string{given.Variable}, names)
	if err != nil {
		return c, err
	}
	c = constraint{Point: Point{Variable: found[0]}, tolerance: given.Tolerance, announced: given.Announced}
	if shock := c.Variable - len(f.variables); shock >= 0 && shock < len(f.shocks) {
		if given.Shock = cmp.Or(given.Shock, given.Variable); given.Shock != given.Variable {
			return c, fmt.Errorf("%s is a shock, so %s cannot move it: leave out 'by'", given.Variable, text.Quote(given.Shock))
		}
	}
	if c.paired = given.Shock != ""; c.paired {
		if found, err = text.Find("shock", []string{given.Shock}, f.p.Model.Shocks.Names()); err != nil {
			return c, err
		}
		c.shock = found[0]
	}
	if !(c.tolerance >= 0 && num.Finite(c.tolerance)) {
		return c, fmt.Errorf("the tolerance of %s must be a number above zero", given.Variable)
	}
	c.Period, err = f.periodOf(c.Variable, given.From)
	return c, err
}

// periodOf finds where a condition on a series starts.
func (f *prediction) periodOf(series int, from string) (int, error) {
	first, span := f.nowcasts, f.spanOf(series)
	for f.dateOf(series, first) == "" {
		first++
	}
	if from == "" {
		return first, nil
	}
	date, err := data.ParseDate(from)
	if err != nil {
		return 0, err
	}
	last := first
	for t := first; t < f.nowcasts+mostForecastPeriods; t += span {
		if last = t; f.dateOf(series, t) == date.String() {
			return t, nil
		}
	}
	message := fmt.Sprintf("the condition on %s in %v is outside the forecast, which can run from %s to %s",
		f.label(series).Name, date, f.dateOf(series, first), f.dateOf(series, last))
	switch start, _ := data.ParseDate(f.dateOf(series, first)); {
	case date.Frequency() == start.Frequency() && date.Year() < start.Year():
		message += "\n  a value for a period that has data belongs in the newer data"
	case date.Frequency() == "yearly" && span == 1 && f.date(0).Frequency() != "undated":
		message += "\n  for a condition on a whole year, show a formula with yearly(...), and name that"
	}
	return 0, errors.New(message)
}

func (s *scenario) chooseShocks(names []string) (err error) {
	if s.pool, err = text.Find("shock", names, s.p.Model.Shocks.Names()); err != nil {
		return err
	}
	var unpaired []constraint
	var taken []int // by conditions on something else than themselves
	for _, c := range s.conditions {
		switch {
		case !c.paired:
			unpaired = append(unpaired, c)
			continue
		case c.tolerance > 0 && !slices.Contains(s.varying, c.shock):
			return s.noVariance(c.shock, "give it no tolerance")
		case c.Variable != len(s.variables)+c.shock:
			taken = append(taken, c.shock)
		}
		s.moved = append(s.moved, c.shock)
	}
	isTaken := func(shock int) bool { return slices.Contains(taken, shock) }
	switch both := slices.IndexFunc(s.pool, isTaken); {
	case unpaired == nil && s.pool != nil && s.Name == "":
		return errors.New("shocks are chosen to meet conditions, but no condition is given that lacks a shock of its own")
	case unpaired == nil:
		s.pool = nil
	case both >= 0:
		return fmt.Errorf("%s meets a condition alone, so it cannot meet the one on %s too\n  write 'by %[1]s' after that one as well",
			s.shocks[s.pool[both]].Name, s.describe(unpaired[0].Point))
	case !infer.All(unpaired, func(c constraint) bool { return c.announced == unpaired[0].announced }):
		return errors.New("announced conditions and surprises cannot share their shocks\n  give one kind shocks of their own, with 'by'")
	case s.pool == nil:
		if s.pool = slices.DeleteFunc(slices.Clone(s.varying), isTaken); len(s.pool) == 0 {
			return fmt.Errorf("no shock with variance is left to meet the condition on %s\n  name one with 'by'", s.describe(unpaired[0].Point))
		}
	}
	s.moved = append(s.moved, s.pool...)
	slices.Sort(s.moved)
	s.moved = slices.Compact(s.moved)
	// A shock without variance can be an instrument, but nothing says how it would share the work with one that has some.
	idle := slices.DeleteFunc(slices.Clone(s.pool), func(shock int) bool { return slices.Contains(s.varying, shock) })
	switch {
	case len(idle) == 0:
	case slices.ContainsFunc(unpaired, func(c constraint) bool { return c.tolerance > 0 }):
		return s.noVariance(idle[0], "give them no tolerance")
	case len(idle) < len(s.pool) && len(slices.Concat(s.levers()...)) > len(unpaired):
		return s.noVariance(idle[0], "choose only shocks with variance, only shocks without, or one for each variable")
	}
	return nil
}

func (s *scenario) noVariance(shock int, remedy string) error {
	return fmt.Errorf("%s has no variance, so nothing says how much of the conditions it meets\n  %s", s.shocks[shock].Name, remedy)
}

// levers lists the shocks of the pool that can move in each period.
func (s *scenario) levers() [][]int {
	levers := make([][]int, s.nowcasts)
	for _, c := range s.conditions {
		for len(levers) <= c.Period && !c.paired {
			levers = append(levers, s.pool)
		}
	}
	return levers
}

// impose solves a problem under the conditions. One on a formula that is not linear is put on its tangent at the mean path,
// which Newton's method moves until the formula holds there.
func (s *scenario) impose(problem *Problem, parameters []float64) (*inputs, error) {
	const mostSteps = 30
	problem.Levers, problem.constraints = s.levers(), slices.Clone(s.conditions)
	tangents := map[*formula][]functional{}
	for step := 0; ; step++ {
		var curved []constraint
		for i := range problem.constraints {
			c := &problem.constraints[i]
			g := s.formulaOf(c.Variable)
			if g == nil {
				continue
			}
			if c.functional = g.tangents[c.Period]; tangents[g] != nil {
				c.functional = tangents[g][c.Period]
			}
			if math.IsNaN(c.constant) || step == mostSteps {
				return nil, fmt.Errorf("no path was found on which %s is %g\n  check that the formula can have that value there",
					s.describe(c.Point), c.Value)
			} else if !g.linear {
				curved = append(curved, *c)
			}
		}
		in, err := problem.condition()
		if err != nil || curved == nil {
			return in, err
		}
		mean, met := in.sample(nil, 1), true
		for _, c := range curved {
			g := s.formulaOf(c.Variable)
			at := s.pointOn(g, mean, 0, parameters)
			met = met && math.Abs(g.forecast(at)[c.Period]-g.on(c.functional, at)) <= 1e-7*(math.Abs(c.Value)+0.01)
		}
		if met {
			return in, nil
		}
		clear(tangents)
		for _, c := range curved {
			if g := s.formulaOf(c.Variable); tangents[g] == nil {
				tangents[g] = g.tangentsAt(s.pointOn(g, mean, 0, parameters))
			}
		}
	}
}

// explain gives names to the failure of a forecast at one draw.
func (s *scenario) explain(err error) error {
	unmet, ok := errors.AsType[*UnmetError](err)
	if !ok {
		return err
	}
	var shocks []int
	for _, c := range s.conditions {
		switch {
		case !slices.Contains(unmet.Unmoved, c.Point) && !slices.Contains(unmet.Tied, c.Point):
		case c.paired:
			shocks = append(shocks, c.shock)
		default:
			shocks = append(shocks, s.pool...)
		}
	}
	slices.Sort(shocks)
	return unmet.Explain(infer.Map(slices.Compact(shocks), func(shock int) string { return s.shocks[shock].Name }), s.describe)
}
