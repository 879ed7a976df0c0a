package infer

import (
	"cmp"
	"errors"

	"dsgo/internal/infer/likelihood"
	"dsgo/model/modfile"
)

// An Estimate is what an analysis or a forecast starts from: draws from a posterior, or without chains a single point.
type Estimate struct {
	Posterior *likelihood.Posterior
	File      *modfile.Estimation // the command that set it up, with its options for reporting
	Sources   []modfile.Source    // the files that were read; may be nil
	Mode      []float64
	Chains    []Chain
	Seed      uint64
	BandDraws int // the most that bands rest on by default; 0 for the usual number

	Evaluations int64
	Rejections  []Rejection
}

// Sampled reports whether there are chains.
func (e *Estimate) Sampled() bool { return len(e.Chains) > 0 }

// Spread takes at most count draws evenly from the chains.
func (e *Estimate) Spread(count int) [][]float64 {
	if !e.Sampled() {
		return [][]float64{e.Mode}
	}
	chains := e.Chains
	length := len(chains[0].Draws)
	total := len(chains) * length
	draws := make([][]float64, min(count, total))
	for i := range draws {
		at := (2*i + 1) * total / (2 * len(draws))
		draws[i] = chains[at/length].Draws[at%length]
	}
	return draws
}

// BandMass checks the mass and the number of draws that were chosen for bands. It returns the mass, by default the file's.
func (e *Estimate) BandMass(mass float64, draws int) (float64, error) {
	switch o := e.File.Reporting.Sampling; {
	case !(mass >= 0 && mass < 1):
		return 0, errors.New("a band's mass is a share between 0 and 1, such as 0.9")
	case draws < 0:
		return 0, errors.New("the number of draws must not be negative")
	case (o.BayesianIRF || o.Smoother || o.MomentsOf) && o.Mass > 0 && o.Mass < 1:
		return cmp.Or(mass, o.Mass), nil
	}
	return cmp.Or(mass, IntervalMass), nil
}
