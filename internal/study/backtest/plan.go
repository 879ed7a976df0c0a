// Package backtest forecasts past periods from the data before them, and scores the forecasts beside those of a random
// walk, an autoregression and a Bayesian VAR.
//
// The origins are cut into blocks, which share nothing and so run on any core or node. A block estimates the model
// afresh at its first origin, and carries the chains from each origin to the next.
package backtest

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dsgo/estimate"
	"dsgo/internal/files/text"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/run/runfolder"
)

// A Plan says which periods to forecast, and how. To, Draws and VAR may be empty.
type Plan = runfolder.Backtest

// The defaults and limits of a plan.
const (
	DefaultPeriods, MostPeriods = 8, 400
	DefaultRestart              = 16
	MostDraws                   = 1_000_000
)

// mostPartners is the number of series that join each one in its VAR by default.
const mostPartners = 4

// A schedule is a plan in the rows of a sample. An origin is the row of a forecast's first period.
type schedule struct {
	first, last int
	blocks      int
	partners    []int // the series in every VAR
}

// complete checks a plan against a run, and fills in its defaults.
func complete(plan *Plan, p *estimate.Posterior, run *estimate.Result) (s schedule, err error) {
	if err := p.Core().Linear("a backtest"); err != nil {
		return s, err
	}
	dates, names := p.Data.Dates(), p.Data.Names()
	plan.To = cmp.Or(plan.To, dates[len(dates)-1].String())
	if s.first, err = likelihood.RowOf(plan.From, dates); err != nil {
		return s, fmt.Errorf("--from: %w", err)
	} else if s.last, err = likelihood.RowOf(plan.To, dates); err != nil {
		return s, fmt.Errorf("--to: %w", err)
	}
	switch least := p.Estimation().Presample + 1; {
	case s.last < s.first:
		return s, fmt.Errorf("the backtest ends in %v, before it starts in %v", dates[s.last], dates[s.first])
	case s.first < least:
		return s, fmt.Errorf("no data count before %v\n  start in %v or later", dates[s.first], dates[0].Add(least))
	case plan.Periods < 1 || plan.Periods > MostPeriods || plan.Restart < 1 || plan.Draws < 0 || plan.Draws > MostDraws:
		return s, errors.New("the backtest's periods, draws or restarts are out of range")
	}
	s.blocks = (s.origins() + plan.Restart - 1) / plan.Restart
	// A large model's forecasts are dear, and the draws add little to their error.
	plan.Draws = cmp.Or(plan.Draws, min(max(10_000/len(p.Model.Variables), 100), 1000))
	if plan.VAR == nil {
		for _, l := range slices.Concat(run.Setup.Featured, run.Setup.Observables) {
			if i := slices.Index(names, l.Name); i >= 0 && len(plan.VAR) < mostPartners && !slices.Contains(plan.VAR, l.Name) &&
				spacing(p.Core().Columns()[i][:s.first]) == 1 {
				plan.VAR = append(plan.VAR, l.Name)
			}
		}
	}
	for _, name := range plan.VAR {
		i := slices.Index(names, name)
		if i < 0 {
			return s, fmt.Errorf("%s is not observed, so it cannot be in the VAR\n  the observables are %s",
				text.Quote(name), strings.Join(names, ", "))
		} else if !slices.Contains(s.partners, i) {
			s.partners = append(s.partners, i)
		}
	}
	return s, nil
}

func (s schedule) origins() int { return s.last - s.first + 1 }

// block returns the origins of a block, from first up to end.
func (s schedule) block(k int) (first, end int) {
	return s.first + k*s.origins()/s.blocks, s.first + (k+1)*s.origins()/s.blocks
}
