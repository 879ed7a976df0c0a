package mcmc

import (
	"slices"

	"dsgo/internal/sampler/transition"
)

// Result is a finished run.
type Result struct {
	Chains []Chain
	// Steps is the number of steps of each chain after its Warmup steps. Every
	// Thin-th is kept: draw i, counted from 0, is step (i+1)*Thin.
	Steps, Warmup, Thin int
	// Evaluations counts the calls of the density, warm-up included, with or without a gradient.
	Evaluations int64
	// Rejections counts the calls that gave no finite value, by cause (see
	// [Density]; 0 without one). It ends at the last cause that occurred.
	Rejections []int64
	// Diagnostics has one entry for each parameter, computed from the kept draws.
	Diagnostics []Diagnostic
	// Converged also needs every chain to have been in every mode that holds 2% of the mass.
	Converged bool
	// Proposal is nil under RandomWalk.
	Proposal *Proposal
}

// Chain holds the kept draws of one chain, as [draw][parameter].
type Chain struct {
	// Draws are on the natural scale.
	Draws [][]float64
	// Points are the same draws on the real line, and LogDensity the values there.
	Points     [][]float64
	LogDensity []float64
	// Acceptance is the share of steps after warm-up that moved.
	Acceptance float64
}

// Diagnostic says how well the chains have sampled one parameter. A figure is
// NaN if the draws are too few or all equal.
type Diagnostic struct {
	RHat, BulkESS, TailESS float64
}

// Converged reports whether the parameter meets the stopping rule.
func (d Diagnostic) Converged() bool {
	return d.RHat < MaxRHat && d.BulkESS >= MinESS && d.TailESS >= MinESS
}

func (r *run) result() *Result {
	result := &Result{Steps: r.chains[0].steps, Warmup: r.warmupSteps, Thin: r.chains[0].trace.thin}
	result.Converged = r.monitor.check(r.chains, true) && r.visitsEveryMode()
	result.Diagnostics = r.monitor.diagnostics
	if r.method == Mixed {
		result.Proposal = &Proposal{r.size, transition.Kernel{Fitted: r.kernel.Fitted}}
	}
	for i, c := range r.chains {
		result.Chains = append(result.Chains, Chain{
			Draws:      slices.Collect(slices.Chunk(r.monitor.draws[i].values, r.size)),
			Points:     c.trace.rows(r.size),
			LogDensity: c.trace.logs,
			Acceptance: float64(c.accepted) / float64(c.steps),
		})
	}
	total := r.counts()
	result.Evaluations, result.Rejections = total.Evaluations, counted(total.Rejections[:])
	return result
}

// counted leaves off the zeros at the end.
func counted(counts []int64) []int64 {
	for len(counts) > 0 && counts[len(counts)-1] == 0 {
		counts = counts[:len(counts)-1]
	}
	return counts
}
