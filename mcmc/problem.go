package mcmc

import (
	"errors"
	"fmt"
	"runtime"

	"gonum.org/v1/gonum/mat"
)

// The stopping rule.
const (
	// MaxRHat is the R-hat that every parameter must stay below.
	MaxRHat = 1.01
	// MinESS is the least bulk and tail effective sample size of every parameter.
	MinESS = 400
	// DefaultMaxDraws is the number of steps of each chain at which Run gives up on convergence.
	DefaultMaxDraws = 500_000
)

// Density is a log density on the real line, up to a constant. -Inf or NaN
// rejects the point. The value must depend on x alone, and x must not be changed.
//
// A Density that also has the method
//
//	Cause() int
//
// is asked after each such rejection for a code from 0 to 255, and
// [Result.Rejections] counts them apart. One that has the methods
//
//	Gradient(grad, x []float64) float64
//	GradientCost() float64
//
// is learnt faster and gets Hamiltonian moves too. The first returns the log density and, where that is finite, writes
// its gradient to grad. The second gives the cost of that in calls of LogDensity, and must always give the same.
type Density interface {
	LogDensity(x []float64) float64
}

// Mode is a normal approximation to the density around one of its modes.
type Mode struct {
	At         []float64
	Covariance *mat.SymDense
	LogDensity float64
}

// Problem is what to sample.
type Problem struct {
	// NewDensity is called once for each chain, counted from 0.
	NewDensity func(chain int) Density
	// Modes has at least one entry. The 64 with the most mass are used.
	Modes []Mode
	// Natural, if not nil, maps a point to the scale on which draws are reported and diagnosed.
	// It is called from the goroutine that called Run.
	Natural func(dst, x []float64)
	// Earlier, if not nil, may spare the chains their warm-up.
	Earlier *Earlier
}

// Method chooses the moves of the chains.
type Method int

const (
	// Mixed, the default, adds moves fitted to the density to the random walk.
	Mixed Method = iota
	// RandomWalk is plain random-walk Metropolis with a normal proposal.
	RandomWalk
)

// Settings says how to sample. The zero value runs four chains until they converge.
type Settings struct {
	// Chains is 4 if 0.
	Chains int
	// Draws is the number of steps of each chain after warm-up; 0 means until converged.
	Draws int
	// MaxDraws caps the steps when Draws is 0. It is DefaultMaxDraws if 0.
	MaxDraws int
	// Threads is the number of cores if 0.
	Threads int
	Seed    uint64
	Method  Method
	// Progress, if not nil, is called several times a second.
	Progress func(Progress)
	// Checkpoint, if not nil, is given the whole state of the run every two
	// seconds, on cancellation and at the end. It may keep the slice. An error ends the run.
	Checkpoint func(state []byte) error
	// Resume is a state to carry on from. Chains, Seed, Method and the
	// problem's Modes are then those of the state, and the ones given have no
	// effect. Draws and MaxDraws may be raised, to extend a finished run.
	Resume []byte
	// Delegate, if not nil, makes the steps after warm-up.
	Delegate Delegate
}

// Progress describes a run under way.
type Progress struct {
	Warmup bool
	// Steps is the mean over the chains, counted afresh after warm-up.
	Steps int
	// WorstRHat and LeastESS are NaN until the first check.
	WorstRHat, LeastESS float64
	// Fraction estimates how much of the present phase, warm-up or sampling, is done.
	Fraction float64
}

const maxChains = 1024

// complete fills in the defaults.
func (s Settings) complete() (Settings, error) {
	switch {
	case s.Chains < 0 || s.Chains > maxChains:
		return s, fmt.Errorf("the number of chains must be from 1 to %d, not %d", maxChains, s.Chains)
	case s.Draws < 0 || s.MaxDraws < 0:
		return s, errors.New("the number of draws must not be negative")
	case s.Method != Mixed && s.Method != RandomWalk:
		return s, fmt.Errorf("unknown sampling method %d", s.Method)
	}
	if s.Chains == 0 {
		s.Chains = 4
	}
	if s.MaxDraws == 0 {
		s.MaxDraws = DefaultMaxDraws
	}
	if s.Threads <= 0 {
		s.Threads = runtime.GOMAXPROCS(0)
	}
	return s, nil
}
