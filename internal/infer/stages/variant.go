package stages

import (
	"context"

	"dsgo/internal/infer/likelihood"
	"dsgo/internal/run/runfolder"
	"dsgo/internal/sampler/smc"
	"dsgo/model/modfile"
)

// ModesOf returns the modes of the finished run of the posterior p in a folder.
func ModesOf(folder *runfolder.Folder, p *likelihood.Posterior) (*Earlier, error) {
	found, err := ReadFindings(folder, p)
	if err != nil || found == nil {
		return nil, err
	}
	return newEarlier(found.ModeSearch), nil
}

// SampleVariant makes rough draws from a posterior that differs from an earlier one in its data or priors. It follows the
// earlier modes, and seeks them anew if they have moved far or earlier is nil.
func SampleVariant(ctx context.Context, p *likelihood.Posterior, file *modfile.Estimation, settings Settings,
	earlier *Earlier) (*smc.Result, error) {
	settings, err := settings.Complete()
	if err != nil {
		return nil, err
	}
	s := &search{Job: NewJob(p, file, settings)}
	s.ChainsOnly, s.earlier = true, earlier
	if s.space, err = searchSpace(p); err == nil {
		err = s.explore(ctx, s.space.natural(s.origin()))
	}
	if err != nil {
		return nil, err
	}
	problem := fromPrior(p)
	problem.Modes = s.found.samplerModes()
	sampled, err := smc.RunFromModes(ctx, problem, smc.Settings{Seed: settings.Seed, Threads: settings.Threads})
	if err != nil {
		return nil, err
	}
	sampled.Evaluations += s.found.Evaluations
	return sampled, nil
}

// ToReal takes parameters to the real line on which the samplers move, and gives the derivative of each along its line.
func ToReal(p *likelihood.Posterior, theta []float64) (x, derivatives []float64) {
	ranges := samplingSpace(p)
	x = ranges.toReal(theta, tinyMargin)
	for i := range x {
		slope, _ := ranges[i].Derivatives(x[i])
		derivatives = append(derivatives, slope)
	}
	return x, derivatives
}
