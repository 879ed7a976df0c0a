package modrun

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"dsgo/internal/modlang/interp"
	"dsgo/internal/num/detrend"
	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
	"dsgo/model"
	"dsgo/solve"
)

// simulation draws a path, which rplot may then show, and perhaps describes it.
func (s *stochastic) simulation(withMoments bool) error {
	start, err := s.startOf(s.solution, s.History, s.Calibration, s.Pos)
	if err != nil {
		return err
	}
	system, periods := s.solution.System(), s.Simulating.Periods
	shocks := system.DrawShocks(rand.New(rand.NewPCG(s.Seed, s.Simulating.Seed)), periods)
	p := &paths{first: 1, title: "Simulation", variables: system.Simulate(orAll(nil, len(s.model.Variables)), start, shocks),
		shocks: columns(shocks)}
	for v, path := range p.variables {
		floats.AddConst(s.solution.Rest(v), path)
	}
	for j, path := range p.shocks {
		floats.AddConst(s.Calibration.Shocks[j], path)
	}
	s.simulated = p
	s.keepPaths("simulation", s.variables, periods, !s.NoPrint)
	if s.Simulating.Replications > 1 {
		s.note(&model.Error{Pos: s.Pos,
			Message: "simul_replic asks for more samples, but dsgo draws one; as in Dynare, the moments are those of the first"})
	}
	if !withMoments {
		return nil
	}
	return s.simulatedMoments(shocks)
}

// startOf gives the states that histval sets, as deviations, or nil without it.
func (d *driver) startOf(solution *solve.Solution, history *interp.History, values *model.Calibration, pos model.Pos) ([]float64, error) {
	if history == nil {
		return nil, nil
	}
	states := solution.System().States
	start := make([]float64, len(states))
	for i, state := range states {
		switch t := d.meaning(state); {
		case t.Lag > 0 || -t.Lag >= len(history.Variables):
		case t.Op == expr.Exo:
			start[i] = history.Shocks[-t.Lag][t.Index] - values.Shocks[t.Index]
			if rest := values.Shocks[t.Index]; solution.Loglinear && rest > 0 {
				start[i] /= rest
			}
		case t.Op == expr.Endo && solution.Loglinear:
			x := history.Variables[-t.Lag][t.Index]
			if start[i] = math.Log(x) - solution.Rest(t.Index); !(x > 0) {
				return nil, &model.Error{Pos: pos,
					Message: fmt.Sprintf("loglinear takes logs of the history, but histval leaves %s at %g", d.laggedName(state), x)}
			}
		case t.Op == expr.Endo:
			start[i] = history.Variables[-t.Lag][t.Index] - solution.Rest(t.Index)
		}
	}
	return start, nil
}

// filter takes the periods to drop off a path, and then its mean or its trend.
func (s *stochastic) filter(path []float64) []float64 {
	path = slices.Clone(path[s.Simulating.Drop:])
	switch o := s.Moments; {
	case o.HP > 0:
		return detrend.HP(path, o.HP)
	case o.OneSidedHP > 0:
		return detrend.OneSidedHP(path, o.OneSidedHP)
	case o.Band != nil:
		return detrend.BaxterKing(path, float64(o.Band[0]), float64(o.Band[1]))
	}
	floats.AddConst(-stat.Mean(path, nil), path)
	return path
}

func (s *stochastic) simulatedMoments(shocks [][]float64) error {
	o, kept := s.Moments, s.Simulating.Periods-s.Simulating.Drop
	if o.Band != nil {
		kept -= 2 * detrend.BaxterKingReach
	}
	if kept < o.Lags+3 {
		return &model.Error{Pos: s.Pos, Message: fmt.Sprintf("periods=%d with drop=%d leaves too few periods for moments", s.Simulating.Periods,
			s.Simulating.Drop),
			Details: []string{"simulate more periods, drop fewer, or add nomoments"}}
	}
	p := len(s.variables)
	cycles, covariance := make([][]float64, p), linalg.New(p, p)
	g := grid{title: "MOMENTS OF SIMULATED VARIABLES" + s.filterName(), corner: "variable",
		columns: []string{"mean", "sd", "variance", "skewness", "kurtosis"}, decimals: 6}
	for i, v := range s.variables {
		path := s.simulated.variables[v]
		cycles[i] = s.filter(path)
		for j, other := range cycles[:i+1] {
			covariance.Set(i, j, floats.Dot(cycles[i], other)/float64(kept))
			covariance.Set(j, i, covariance.At(i, j))
		}
		mean, variance := stat.Mean(path[s.Simulating.Drop:], nil), covariance.At(i, i)
		skewness, kurtosis := stat.MomentAbout(3, cycles[i], 0, nil)/math.Pow(variance, 1.5), stat.MomentAbout(4, cycles[i], 0,
			nil)/(variance*variance)-3
		if variance < moments.ZeroVariance*max(1, mean*mean) {
			covariance.Set(i, i, 0)
			variance, skewness, kurtosis = 0, math.NaN(), math.NaN()
		}
		g.add(s.names[i], mean, math.Sqrt(variance), variance, skewness, kurtosis)
	}
	s.record.Moments = g.matrix()
	s.show(g)
	s.correlations("CORRELATION OF SIMULATED VARIABLES", covariance)
	s.autocorrelations("AUTOCORRELATION OF SIMULATED VARIABLES", covariance, func(i, lag int) float64 {
		// As in Dynare, every lag is measured over the same periods.
		now, before := cycles[i][o.Lags:], cycles[i][o.Lags-lag:kept-lag]
		return floats.Dot(now, before) / (float64(len(now)) * stat.StdDev(now, nil) * stat.StdDev(before, nil))
	})
	if !o.NoDecomposition && len(s.shocks) > 1 {
		s.simulatedDecomposition(shocks, covariance)
	}
	if o.Horizons == nil {
		return nil
	}
	w, err := s.workspace()
	if err == nil {
		s.conditionalDecomposition(w)
	}
	return err
}

// simulatedDecomposition runs the same shocks again, one at a time. By chance they are correlated in a
// sample, so the shares need not sum to 100.
func (s *stochastic) simulatedDecomposition(shocks [][]float64, covariance *linalg.Matrix) {
	system := s.solution.System()
	g := grid{title: "VARIANCE DECOMPOSITION SIMULATING ONE SHOCK AT A TIME (in percent)" + s.filterName(), columns: s.shocks, decimals: 2}
	for _, name := range s.names {
		g.add(name, make([]float64, len(s.shocks))...)
	}
	alone := make([][]float64, len(shocks))
	for t := range alone {
		alone[t] = make([]float64, len(shocks[t]))
	}
	for j := range s.shocks {
		size := system.Impulses.At(j, j)
		for t := 0; size > 0 && t < len(shocks); t++ {
			// Earlier shocks' parts are gone from shocks by now, so this is the draw of shock j itself.
			draw := shocks[t][j] / size
			for k := range alone[t] {
				alone[t][k] = draw * system.Impulses.At(k, j)
				shocks[t][k] -= alone[t][k]
			}
		}
		if size == 0 || s.ctx.Err() != nil {
			continue
		}
		for i, path := range system.Simulate(s.variables, nil, alone) {
			g.values[i][j] = 100 * stat.MomentAbout(2, s.filter(path), 0, nil) / covariance.At(i, i)
		}
	}
	for i, row := range g.values {
		if covariance.At(i, i) == 0 {
			floats.AddConst(math.NaN(), row)
		}
	}
	s.record.Shares = g.matrix()
	s.show(g.defined())
}
