package estimate

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"dsgo/internal/num/band"
	"dsgo/internal/version"
	"dsgo/mcmc"
	"dsgo/model"
)

// intervalMass is the share of the draws inside every interval and band.
const intervalMass = 0.9

// findings are the part of a Result that takes time to compute. They are
// saved, so the fields are part of the run folder's format: add, but never rename.
type findings struct {
	Summit          *summit
	Version         string
	Draws, MaxDraws int // as asked for

	Chains                  []Chain
	Sampling                Sampling
	Diagnostics             []mcmc.Diagnostic
	Converged               bool
	Evaluations             int64
	Rejections              []Rejection
	Harmonic, HarmonicError float64
	Notes                   []Note // those after the mode search

	Analysis *Analysis

	// The earliest runs have these in place of Analysis.
	BandDraws      int
	Responses      []Response
	SmoothedShocks []SmoothedShock
}

func newFindings(top *summit, s Settings) *findings {
	method := "Metropolis-Hastings with a random walk and moves fitted in warm-up"
	if s.RandomWalk {
		method = "random-walk Metropolis"
	}
	return &findings{
		Summit: top, Version: version.String(), Draws: s.Draws, MaxDraws: s.MaxDraws,
		Sampling: Sampling{Method: method, Seed: s.Seed}, Converged: true, Evaluations: top.Evaluations,
		Harmonic: math.NaN(), HarmonicError: math.NaN(),
	}
}

func (f *findings) result(p *Posterior) *Result {
	r := &Result{
		Setup: p.describe(f.Version), Modes: f.Summit.Modes, MaximumLikelihood: p.core.LacksPriors(),
		Chains: f.Chains, Sampling: f.Sampling, Converged: f.Converged, Evaluations: f.Evaluations, Rejections: f.Rejections,
		LogMarginalDensity: MarginalDensity{f.Summit.Laplace, f.Harmonic, f.HarmonicError},
		Analysis:           Analysis{BandDraws: f.BandDraws, Mass: intervalMass, Responses: f.Responses, SmoothedShocks: f.SmoothedShocks},
	}
	if f.Analysis != nil {
		r.Analysis = *f.Analysis
	}
	for i, e := range p.Parameters {
		parameter := f.summarise(i)
		parameter.Label, parameter.Prior = Label{e.Name, e.LongName}, e.Prior
		r.Parameters = append(r.Parameters, parameter)
	}
	r.Notes = slices.Concat(f.Summit.Notes, f.Notes)
	for _, note := range p.Notes {
		all := lines(note)
		r.Notes = append(r.Notes, Note{Message: all[0], Details: all[1:]})
	}
	slices.SortStableFunc(r.Notes, func(a, b Note) int { return cmp.Compare(a.rank(), b.rank()) })
	return r
}

func (n Note) rank() int {
	if n.Warning {
		return 0
	}
	return 1
}

func (f *findings) summarise(i int) Parameter {
	none := math.NaN()
	p := Parameter{Mode: f.Summit.Modes[0].At[i], StandardError: f.Summit.StandardErrors[i],
		Mean: none, Median: none, SD: none, Low: none, High: none, RHat: none, BulkESS: none, TailESS: none}
	if len(f.Chains) == 0 {
		return p
	}
	var values []float64
	for _, chain := range f.Chains {
		for _, draw := range chain.Draws {
			values = append(values, draw[i])
		}
	}
	slices.Sort(values)
	p.Mean, p.SD = stat.MeanStdDev(values, nil)
	p.Median = band.Median(values)
	p.Low, p.High = mcmc.ShortestInterval(values, intervalMass)
	d := f.Diagnostics[i]
	p.RHat, p.BulkESS, p.TailESS, p.Lagging = d.RHat, d.BulkESS, d.TailESS, !d.Converged()
	return p
}

func (p *Posterior) describe(dsgoVersion string) Setup {
	s := Setup{Model: p.name(), Data: filepath.Base(cmp.Or(p.input.Data, p.setup.DataFile)), Version: dsgoVersion,
		Variables: labels(p.Model.Variables), Shocks: labels(p.Model.Shocks)}
	for _, i := range p.setup.Observables {
		s.Observables = append(s.Observables, s.Variables[i])
	}
	for _, i := range p.setup.Variables {
		s.Featured = append(s.Featured, s.Variables[i])
	}
	if s.Featured == nil {
		s.Featured = s.Observables
	}
	for _, date := range p.Data.Dates() {
		s.Periods = append(s.Periods, Period{date.String(), date.Year()})
	}
	return s
}

// name is the model file's, without folder or extension.
func (p *Posterior) name() string {
	base := filepath.Base(p.input.Model)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

func labels(symbols model.Symbols) []Label {
	all := make([]Label, len(symbols))
	for i, s := range symbols {
		all[i] = Label{s.Name, s.LongName}
	}
	return all
}
