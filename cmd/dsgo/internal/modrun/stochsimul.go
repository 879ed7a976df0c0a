package modrun

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/modlang/interp"
	"dsgo/internal/num/expr"
	"dsgo/model"
	"dsgo/solve"
)

// A stochastic is a stoch_simul with its solution.
type stochastic struct {
	*driver
	*interp.StochSimul
	solution  *solve.Solution
	variables []int
	names     []string // of the variables
	shocks    []string // without varexo_det
}

func (d *driver) stochSimul(c *interp.StochSimul) error {
	s := &stochastic{driver: d, StochSimul: c, variables: orAll(c.Variables, len(d.model.Variables))}
	s.names, s.shocks = pick(d.model.Variables, s.variables).Names(), d.model.Shocks[:d.file.Script().Stochastic].Names()
	if c.Simulating.Periods > 0 {
		d.simulated = nil // or a failure would leave the one before it to be drawn or saved
	}
	if err := s.checkOptions(); err != nil {
		return recoverable{err}
	}
	var err error
	if s.solution, err = solve.FirstOrder(d.model, c.Calibration); err != nil && c.NoPrint {
		c.Info = infoCode(err)
		return recoverable{err} // files that try many values rely on this
	} else if err != nil {
		return err
	}
	d.record.Loglinear = s.solution.Loglinear
	d.heading()
	s.summary()
	if !c.NoFunctions {
		s.policy()
	}
	wanted := !c.Moments.Quiet && (!d.quiet || d.JSON)
	if c.Simulating.Periods > 0 {
		err = s.simulation(wanted)
	} else if wanted {
		err = s.theoreticalMoments()
	}
	if err != nil {
		d.record.Error = err.Error()
		d.skip("the moments of stoch_simul", c.Pos, err)
	}
	s.responses()
	return nil
}

// infoCode is the number by which Dynare tells MATLAB why there is no solution.
func infoCode(err error) int {
	for kind, code := range map[error]int{solve.ErrExplosive: 3, solve.ErrIndeterminate: 4, solve.ErrRank: 5, solve.ErrNoSteadyState: 20} {
		if errors.Is(err, kind) {
			return code
		}
	}
	return 1
}

// Limits on what a stoch_simul may ask for.
const (
	maxValues  = interp.MaxPath // in a simulation, in all responses, or in all autocovariances
	maxHorizon = 100_000
	maxGrid    = 1 << 16
)

func (s *stochastic) checkOptions() error {
	o, n, q, p := s.Moments, len(s.model.Variables), len(s.model.Shocks), len(s.variables)
	fault := func(message string, details ...string) error {
		return &model.Error{Pos: s.Pos, Message: message, Details: details}
	}
	tooLarge := func(option string, value, each int) error {
		if float64(value)*float64(each) <= maxValues {
			return nil
		}
		return fault(fmt.Sprintf("%s=%d is too large: for this model dsgo's limit is %d", option, value, maxValues/each))
	}
	filters := slices.DeleteFunc([]bool{o.HP > 0, o.OneSidedHP > 0, o.Band != nil}, func(set bool) bool { return !set })
	switch {
	case len(filters) > 1:
		return fault("only one of hp_filter, one_sided_hp_filter and bandpass_filter can be in force",
			"an option stays in force from an earlier stoch_simul")
	case o.Band != nil && (len(o.Band) != 2 || o.Band[0] >= o.Band[1] || o.Band[1] <= 2):
		return fault("bandpass_filter needs a shortest and a longest period, such as [6 32]")
	case o.Horizons != nil && (slices.Min(o.Horizons) < 1 || slices.Max(o.Horizons) > maxHorizon):
		return fault(fmt.Sprintf("the periods of conditional_variance_decomposition must be from 1 to %d", maxHorizon))
	case o.Grid < 2 || o.Grid > maxGrid:
		return fault(fmt.Sprintf("filtered_theoretical_moments_grid must be from 2 to %d", maxGrid))
	}
	return cmp.Or(tooLarge("periods", s.Simulating.Periods, n+q+4),
		tooLarge("irf", s.Responses.Horizon, (s.model.Compiled().Size()+4)*max(q, 1)),
		tooLarge("ar", o.Lags, (p+8)*(p+8)), tooLarge("the length of conditional_variance_decomposition", len(o.Horizons), (p+8)*(q+8)))
}

func (s *stochastic) summary() {
	system := s.model.Compiled()
	var states, forward, static int
	for v := range system.Size() {
		lag, lead := system.HasLag[v], system.HasLead[v]
		if lag {
			states++
		}
		if lead {
			forward++
		} else if !lag {
			static++
		}
	}
	s.printf("\nMODEL SUMMARY\nVariables: %d", system.Size())
	if extra := len(system.Auxiliary); extra > 0 {
		s.printf(" (%d for long leads and lags)", extra)
	}
	s.printf(". Shocks: %d. States: %d. Jumpers: %d. Static: %d.\n", len(s.shocks), states, forward, static)
	if s.solution.Loglinear {
		s.printf("All results are for the logs of the variables.\n")
	}
	g := grid{title: "MATRIX OF COVARIANCE OF EXOGENOUS SHOCKS", columns: s.shocks, decimals: 6}
	for i, name := range s.shocks {
		row := make([]float64, len(s.shocks))
		for j := range row {
			row[j] = s.Calibration.ShockCovariance.At(i, j)
		}
		g.add(name, row...)
	}
	s.show(g)
}

// policy prints, as Dynare does, only the rows that have an entry large enough to see.
func (s *stochastic) policy() {
	system := s.solution.System()
	all := grid{title: "POLICY AND TRANSITION FUNCTIONS", columns: s.names, decimals: 6}
	shown := all
	add := func(name string, coefficient func(variable int) float64) {
		row := make([]float64, len(s.variables))
		for i, v := range s.variables {
			row[i] = coefficient(v)
		}
		if all.add(name, row...); slices.ContainsFunc(row, func(x float64) bool { return math.Abs(x) > 1e-6 }) {
			shown.add(name, row...)
		}
	}
	add("Constant", s.solution.Rest)
	for _, state := range slices.Sorted(slices.Values(system.States)) {
		j := slices.Index(system.States, state)
		add(s.laggedName(state), func(v int) float64 { return system.Loading.At(v, j) })
	}
	for j, name := range s.shocks {
		add(name, func(v int) float64 { return system.Direct.At(v, j) })
	}
	s.record.Policy = all.matrix()
	s.show(shown)
}

// meaning tells what a variable, perhaps an auxiliary one, stands for.
func (d *driver) meaning(variable int) expr.Term {
	system := d.model.Compiled()
	if variable < system.Declared {
		return expr.Term{Op: expr.Endo, Index: variable}
	}
	return system.Graph.Term(system.Auxiliary[variable-system.Declared])
}

// laggedName names a state's value in the period before, such as "y(-2)".
func (d *driver) laggedName(state int) string {
	switch t := d.meaning(state); t.Op {
	case expr.Endo:
		return fmt.Sprintf("%s(%d)", d.model.Variables[t.Index].Name, t.Lag-1)
	case expr.Exo:
		return fmt.Sprintf("%s(%d)", d.model.Shocks[t.Index].Name, t.Lag-1)
	}
	return d.model.DescribeVariable(state) + "(-1)"
}
