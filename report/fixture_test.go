package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"dsgo/estimate"
	"dsgo/priors"
)

// The posterior of every made-up parameter is normal.
const trueMean, trueSD = 0.6, 0.05

// madeUp returns a converged result of some size. Variable i responds to shock j with (1+i+j) * 0.9^t, but the last variable only with
// rounding error.
func madeUp(parameters, shocks, variables, draws int) *estimate.Result {
	random := rand.New(rand.NewPCG(1, 2))
	labels := func(stem, meaning string, n int) []estimate.Label {
		list := make([]estimate.Label, n)
		for i := range list {
			list[i] = estimate.Label{Name: stem + strconv.Itoa(i), LongName: fmt.Sprintf("%s number %d of the made-up economy", meaning, i)}
		}
		return list
	}
	band := func(n int, width float64, centre func(t int) float64) (b estimate.Band) {
		for t := range n {
			x := centre(t)
			b.Median, b.Low, b.High = append(b.Median, x), append(b.Low, x-width), append(b.High, x+width)
		}
		return b
	}
	r := &estimate.Result{
		Setup: estimate.Setup{Model: "economy", Data: "economy.csv", Version: "test", Shocks: labels("e", "Shock", shocks),
			Variables: labels("v", "Variable", variables)},
		Modes:     []estimate.Mode{{LogPosterior: -120.5, LogLikelihood: -110}},
		Sampling:  estimate.Sampling{Method: "independent draws", Seed: 1, Steps: 10 * draws, Thin: 10},
		Converged: true, Analysis: estimate.Analysis{BandDraws: 1200, Mass: 0.9},
		LogMarginalDensity: estimate.MarginalDensity{Laplace: -130, Harmonic: -131, HarmonicError: 0.1},
	}
	r.Setup.Observables = r.Setup.Variables[:min(variables, 16)]
	r.Setup.Featured = r.Setup.Variables[:1]
	for t := range 80 {
		r.Setup.Periods = append(r.Setup.Periods, estimate.Period{Date: fmt.Sprintf("%dQ%d", 2000+t/4, t%4+1), Year: 2000 + float64(t)/4})
	}
	prior, err := priors.New(priors.Moments(priors.Normal, 0.5, 0.2))
	if err != nil {
		panic(err)
	}
	for _, l := range labels("p", "Parameter", parameters) {
		r.Parameters = append(r.Parameters, estimate.Parameter{
			Label: l, Prior: prior, Mode: trueMean, StandardError: trueSD, Mean: trueMean, Median: trueMean, SD: trueSD,
			Low: trueMean - 1.645*trueSD, High: trueMean + 1.645*trueSD, RHat: 1.002, BulkESS: float64(4 * draws), TailESS: float64(3 * draws),
		})
	}
	for range 4 {
		chain := estimate.Chain{Acceptance: 0.25}
		for range draws {
			draw := make([]float64, parameters)
			for j := range draw {
				draw[j] = trueMean + trueSD*random.NormFloat64()
			}
			chain.Draws, chain.LogPosterior = append(chain.Draws, draw), append(chain.LogPosterior, -120.5-random.ExpFloat64())
		}
		r.Chains = append(r.Chains, chain)
	}
	for j, shock := range r.Setup.Shocks {
		for i, variable := range r.Setup.Variables {
			b := band(40, 0.3, func(t int) float64 { return float64(1+i+j) * math.Pow(0.9, float64(t)) })
			if i == variables-1 && i > 0 {
				b = band(40, 1e-16, func(int) float64 { return 1e-15 * random.NormFloat64() })
			}
			r.Responses = append(r.Responses, estimate.Response{Shock: shock, Variable: variable, Band: b})
		}
		r.SmoothedShocks = append(r.SmoothedShocks,
			estimate.SmoothedShock{Shock: shock, Band: band(80, 0.5, func(int) float64 { return random.NormFloat64() })})
	}
	return r
}

// unfinished makes a result one whose first parameter has not converged.
func unfinished(r *estimate.Result) *estimate.Result {
	r.Converged, r.Parameters[0].Lagging, r.Parameters[0].RHat = false, true, 1.234
	return r
}
