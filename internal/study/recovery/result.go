package recovery

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/estimate"
	"dsgo/internal/num/band"
	"dsgo/mcmc"
)

const (
	// Mass is the share of the posterior inside an interval.
	Mass = 0.9
	// Bins is the number of bars in a rank histogram.
	Bins = 10
	// testLevel is the chance that a sound study has a parameter flagged, by coverage and again by ranks.
	testLevel = 0.01
)

// A Result is what a study found. A figure that does not exist is NaN.
type Result struct {
	Model, Version    string
	Seed              uint64
	Replications      int
	MaximumLikelihood bool
	Parameters        []Parameter
	Samples           []Sample // one for each length, the longest last
	Outcomes          []*Outcome
	Unsolvable        float64 // the share of the prior's draws that have no likelihood
}

// A Parameter describes the truth and the prior of one parameter.
type Parameter struct {
	estimate.Label
	Held       float64 // the truth, or NaN where that is drawn
	PriorWidth float64 // of the shortest 90% interval, over the draws that have a likelihood
}

// A Sample sums up the estimations on samples of one length.
type Sample struct {
	Periods             int
	Failed, Unconverged int
	Scores              []Score // for each parameter, over the estimations that did not fail
}

// A Score says how well one parameter is recovered.
type Score struct {
	Bias, BiasError, RMSE float64 // BiasError is the bias's Monte Carlo standard error
	Estimates, Intervals  int     // the estimations that gave one
	Coverage              float64
	Width                 float64 // the median
	Ranks                 []int   // nil under maximum likelihood

	// Whether the coverage and the ranks are further from theory than chance explains. The
	// tests apply only where every parameter is drawn from the prior.
	MissesCoverage, UnevenRanks bool
}

// Longest returns the sample that the headline figures are of.
func (r *Result) Longest() Sample { return r.Samples[len(r.Samples)-1] }

// FromPrior reports whether the whole truth is drawn, so that intervals must cover 90% of the time and ranks be even.
func (r *Result) FromPrior() bool {
	return !slices.ContainsFunc(r.Parameters, func(p Parameter) bool { return !math.IsNaN(p.Held) })
}

// Troubles counts the estimations that failed, and those that did not converge.
func (r *Result) Troubles() (failed, unconverged int) {
	for _, s := range r.Samples {
		failed, unconverged = failed+s.Failed, unconverged+s.Unconverged
	}
	return failed, unconverged
}

// Reliable reports whether at most one estimation in twenty failed or did not converge.
func (r *Result) Reliable() bool {
	failed, unconverged := r.Troubles()
	return 20*(failed+unconverged) <= len(r.Outcomes)
}

func (s *Study) summarise(outcomes []*Outcome) *Result {
	r := &Result{Model: s.model, Version: s.manifest.Version, Seed: s.plan.Settings.Seed, Replications: s.plan.Replications,
		MaximumLikelihood: s.simulator.Parameters[0].Prior == nil, Outcomes: outcomes}
	var widths []float64
	widths, r.Unsolvable = s.surveyPrior()
	for i, x := range s.simulator.Parameters {
		r.Parameters = append(r.Parameters, Parameter{estimate.Label{Name: x.Name, LongName: x.LongName}, s.held[i], widths[i]})
	}
	for _, periods := range s.plan.Periods {
		r.Samples = append(r.Samples, r.sample(periods, testLevel/float64(len(r.Parameters)*len(s.plan.Periods))))
	}
	return r
}

// surveyPrior measures the prior as estimation sees it: without the points that have no likelihood.
func (s *Study) surveyPrior() (widths []float64, unsolvable float64) {
	const wanted, least, budget = 2000, 100, 10_000
	random, values := s.random(forPrior, 0), make([][]float64, len(s.held))
	tried := 0
	for s.simulator.Parameters[0].Prior != nil && len(values[0]) < wanted && tried < budget {
		theta, tries, _ := s.simulator.Draw(nil, budget-tried, random) // a failure leaves no theta
		tried += tries
		for i, x := range theta {
			values[i] = append(values[i], x)
		}
	}
	for _, draws := range values {
		low, high := mcmc.ShortestInterval(draws, Mass)
		if len(draws) < least {
			high = math.NaN()
		}
		widths = append(widths, high-low)
	}
	return widths, 1 - float64(len(values[0]))/float64(tried)
}

func (r *Result) sample(periods int, level float64) Sample {
	s := Sample{Periods: periods}
	found := make([][]Recovered, len(r.Parameters))
	for _, o := range r.Outcomes {
		if o.Periods != periods {
			continue
		} else if o.Failure != "" {
			s.Failed++
			continue
		} else if !o.Converged {
			s.Unconverged++
		}
		for i, p := range o.Parameters {
			found[i] = append(found[i], p)
		}
	}
	for _, all := range found {
		score := newScore(all)
		if r.FromPrior() && score.Intervals > 0 {
			low, high := ChanceRange(score.Intervals, Mass, level)
			covered := math.Round(score.Coverage * float64(score.Intervals))
			score.MissesCoverage, score.UnevenRanks = covered < low || covered > high, uniformityPValue(score.Ranks) < level
		}
		s.Scores = append(s.Scores, score)
	}
	return s
}

func newScore(all []Recovered) Score {
	s := Score{Estimates: len(all)}
	var errs, widths []float64
	squares, covered := 0.0, 0.0
	for _, p := range all {
		err := float64(p.Estimate - p.Truth)
		errs, squares = append(errs, err), squares+err*err
		if width := float64(p.High - p.Low); !math.IsNaN(width) {
			widths = append(widths, width)
		}
		if p.Low <= p.Truth && p.Truth <= p.High {
			covered++
		}
		if p.Rank >= 0 {
			if s.Ranks == nil {
				s.Ranks = make([]int, Bins)
			}
			s.Ranks[min(int(min(p.Rank, 1)*Bins), Bins-1)]++
		}
	}
	n := float64(len(all))
	bias, spread := stat.MeanStdDev(errs, nil)
	s.Bias, s.BiasError, s.RMSE = bias, spread/math.Sqrt(n), math.Sqrt(squares/n)
	s.Intervals, s.Coverage, s.Width = len(widths), covered/float64(len(widths)), math.NaN()
	if slices.Sort(widths); len(widths) > 0 {
		s.Width = band.Median(widths)
	}
	return s
}

// ChanceRange gives the counts between which a binomial falls, but for a chance of at most level.
func ChanceRange(n int, p, level float64) (low, high float64) {
	d := distuv.Binomial{N: float64(n), P: p}
	for low < d.N && d.CDF(low) <= level/2 {
		low++
	}
	for high = low; high < d.N && d.CDF(high) < 1-level/2; {
		high++
	}
	return low, high
}

// uniformityPValue is the p-value of Pearson's test that all bins are alike, and 1 where they hold too few to tell.
func uniformityPValue(bins []int) float64 {
	expected, statistic := 0.0, 0.0
	for _, count := range bins {
		expected += float64(count) / Bins
	}
	if expected < 5 {
		return 1
	}
	for _, count := range bins {
		statistic += (float64(count) - expected) * (float64(count) - expected) / expected
	}
	return distuv.ChiSquared{K: Bins - 1}.Survival(statistic)
}
