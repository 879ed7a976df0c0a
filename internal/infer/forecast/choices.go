package forecast

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/data"
	"dsgo/internal/files/text"
	"dsgo/internal/num"
)

func (f *prediction) describe(c Point) string {
	return fmt.Sprintf("%s in %v", f.variables[c.Variable].Name, f.date(c.Period))
}

func (f *prediction) readConditions() error {
	seen := map[[2]int]bool{}
	for _, c := range f.Conditions {
		found, err := text.Find("variable", []string{c.Variable}, f.p.Model.Variables.Names())
		if err != nil {
			return err
		}
		first, err := f.periodOf(c)
		if err != nil {
			return err
		}
		for i, value := range c.Values {
			point := Point{Variable: found[0], Period: first + i, Value: value}
			switch cell := [2]int{point.Variable, point.Period}; {
			case math.IsNaN(value):
			case !num.Finite(value):
				return fmt.Errorf("the condition on %s is not a finite number", f.describe(point))
			case point.Period >= f.nowcasts+mostForecastPeriods:
				return fmt.Errorf("the condition on %s lies past the limit of %d periods", f.describe(point), mostForecastPeriods)
			case seen[cell]:
				return fmt.Errorf("there are two conditions on %s", f.describe(point))
			default:
				seen[cell], f.conditions = true, append(f.conditions, point)
			}
		}
	}
	if len(f.Conditions) > 0 && f.conditions == nil {
		return errors.New("the conditions hold no values")
	}
	return nil
}

// periodOf finds where a condition starts.
func (f *prediction) periodOf(c Condition) (int, error) {
	if c.From == "" {
		return f.nowcasts, nil
	}
	date, err := data.ParseDate(c.From)
	if err != nil {
		return 0, err
	}
	first := f.date(f.nowcasts)
	for t := range mostForecastPeriods {
		if next := first.Add(t); next == date || next.String() == date.String() { // row 1000 reads as a year
			return f.nowcasts + t, nil
		}
	}
	message := fmt.Sprintf("the condition on %s in %v is outside the forecast, which can run from %v to %v",
		c.Variable, date, first, first.Add(mostForecastPeriods-1))
	if date.Frequency() == first.Frequency() && date.Year() < first.Year() {
		message += "\n  a value for a period that has data belongs in the newer data"
	}
	return 0, errors.New(message)
}

func (f *prediction) chooseShocks() (err error) {
	if f.chosen, err = text.Find("shock", f.Shocks, f.p.Model.Shocks.Names()); err != nil {
		return err
	}
	switch {
	case f.conditions == nil && f.chosen != nil:
		return errors.New("shocks are chosen to meet conditions, but no condition is given")
	case f.conditions != nil && f.chosen == nil:
		f.chosen = f.varying
	}
	// A shock without variance can be an instrument, but nothing says how it would share the work with one that has some.
	idle := slices.DeleteFunc(slices.Clone(f.chosen), func(shock int) bool { return slices.Contains(f.varying, shock) })
	if len(idle) > 0 && len(idle) < len(f.chosen) && len(slices.Concat(f.levers()...)) > len(f.conditions) {
		return fmt.Errorf("%s has no variance, so nothing says how much of the conditions it meets\n"+
			"  choose only shocks with variance, only shocks without, or one for each variable",
			f.shocks[idle[0]].Name)
	}
	return nil
}

// levers lists the shocks that can move in each period.
func (f *prediction) levers() [][]int {
	levers := make([][]int, f.nowcasts)
	for _, c := range f.conditions {
		for len(levers) <= c.Period {
			levers = append(levers, f.chosen)
		}
	}
	return levers
}

// explain gives names to the failure of a forecast at one draw.
func (f *prediction) explain(err error) error {
	if unmet, ok := errors.AsType[*UnmetError](err); ok {
		var names []string
		for _, shock := range f.chosen {
			names = append(names, f.shocks[shock].Name)
		}
		return unmet.Explain(names, f.describe)
	}
	return err
}
