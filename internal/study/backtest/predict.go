package backtest

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num/parallel"
)

// A Prediction is a forecast of one value, held against the outcome. Its last two figures are NaN without an outcome.
type Prediction struct {
	Mean, SD float64
	Below    float64 // the probability of a value below the outcome
	LogScore float64 // the log density at the outcome
}

type normal struct{ mean, sd float64 }

var unknown = normal{math.NaN(), math.NaN()}

// score holds an equal mixture of normals against an outcome.
func score(outcome float64, mixture ...normal) (p Prediction) {
	n := float64(len(mixture))
	for _, m := range mixture {
		p.Mean += m.mean / n
	}
	logs := make([]float64, len(mixture))
	for i, m := range mixture {
		d := distuv.Normal{Mu: m.mean, Sigma: m.sd}
		p.SD += (m.sd*m.sd + (m.mean-p.Mean)*(m.mean-p.Mean)) / n
		p.Below, logs[i] = p.Below+d.CDF(outcome)/n, d.LogProb(outcome)
	}
	p.SD, p.LogScore = math.Sqrt(p.SD), floats.LogSumExp(logs)-math.Log(n)
	return p
}

// predictAt gives the observables' distribution after the sample, by series and horizon, at one point of the parameters.
// It includes measurement error, as the outcomes do. Shocks have their usual size, since nobody knew of a later crisis.
func predictAt(p *likelihood.Posterior, e *likelihood.Evaluator, theta []float64, periods int) ([][]normal, error) {
	if err := e.Solve(theta); err != nil {
		return nil, e.Explain(err)
	}
	mean, covariance, err := e.Filtered(p.Data.Len())
	if err != nil {
		return nil, err
	}
	s, all := &e.Full.System, make([][]normal, len(p.Observables))
	// At each horizon, loading maps the last states to the observables, and impact the first period's shocks.
	loading, impact, ofShocks := s.C, s.D, make([]float64, len(all))
	for h := range periods {
		var byStates, byShocks mat.Dense
		byStates.Mul(loading, covariance)
		byShocks.Mul(impact, s.Q)
		for i := range all {
			ofShocks[i] += floats.Dot(byShocks.RawRowView(i), impact.RawRowView(i))
			variance := ofShocks[i] + floats.Dot(byStates.RawRowView(i), loading.RawRowView(i))
			if s.H != nil {
				variance += s.H.At(i, i)
			}
			level := p.Removed[i] + s.Mean[i] + s.Trend[i]*float64(p.Data.Len()+h)
			all[i] = append(all[i], normal{level + floats.Dot(loading.RawRowView(i), mean), math.Sqrt(max(variance, 0))})
		}
		var nextLoading, nextImpact mat.Dense
		nextLoading.Mul(loading, s.A)
		nextImpact.Mul(loading, s.B)
		loading, impact = &nextLoading, &nextImpact
	}
	return all, nil
}

// predict scores the mixture over draws. The draws come chain after chain, and noise is the Monte Carlo error of the means
// that the chains' differences show: the root mean square over all forecasts, each as a share of its deviation.
func predict(ctx context.Context, p *likelihood.Posterior, draws [][]float64, chains int, outcomes [][]float64,
	threads int) (all [][]Prediction, noise float64, err error) {
	periods := len(outcomes[0])
	normals, failures := make([][][]normal, len(draws)), make([]error, len(draws))
	if err := parallel.Each(ctx, len(draws), threads, func() func(int) {
		e := p.NewEvaluator()
		return func(d int) { normals[d], failures[d] = predictAt(p, e, draws[d], periods) }
	}); err != nil {
		return nil, 0, err
	}
	if normals = slices.DeleteFunc(normals, func(n [][]normal) bool { return n == nil }); 2*len(normals) <= len(draws) {
		return nil, 0, cmp.Or(failures...)
	}
	all, mixture := make([][]Prediction, len(outcomes)), make([]normal, len(normals))
	chains = min(chains, len(mixture))
	for i := range all {
		for h, outcome := range outcomes[i] {
			for d := range mixture {
				mixture[d] = normals[d][i][h]
			}
			if all[i] = append(all[i], score(outcome, mixture...)); chains < 2 || all[i][h].SD == 0 {
				continue
			}
			means := make([]float64, chains)
			for c := range means {
				means[c] = score(outcome, mixture[c*len(mixture)/chains:(c+1)*len(mixture)/chains]...).Mean / all[i][h].SD
			}
			noise += stat.Variance(means, nil) / float64(chains*len(all)*periods)
		}
	}
	return all, math.Sqrt(noise), nil
}
