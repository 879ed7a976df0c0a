package cli

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"dsgo/estimate"
	"dsgo/internal/sampler/smc"
)

// SamplerFlags are --sampler and --particles.
type SamplerFlags struct {
	name      samplerValue
	particles int
}

type samplerValue string

func (v *samplerValue) String() string { return string(*v) }
func (v *samplerValue) Type() string   { return "NAME" }

func (v *samplerValue) Set(name string) error {
	if name != "metropolis" && name != "smc" {
		return errors.New("it must be metropolis or smc")
	}
	*v = samplerValue(name)
	return nil
}

// Add adds the flags to a command.
func (f *SamplerFlags) Add(cmd *cobra.Command) {
	cmd.Flags().Var(&f.name, "sampler",
		"metropolis, or smc for sequential Monte Carlo (default metropolis, unless the file asks for hssmc or dsmh)")
	AddCountFlag(cmd, &f.particles, "particles", 1, smc.MaxParticles,
		"with smc, the particles of all groups together; without it, as many as the groups need to agree")
}

// Apply sets the sampler. The file's wish counts unless the command line names a sampler, or has a flag of the chains.
func (f *SamplerFlags) Apply(cmd *cobra.Command, s *estimate.Settings, fileAsksForSMC bool) error {
	var ofChains string
	for _, name := range []string{"draws", "max-draws", "random-walk"} {
		if cmd.Flags().Changed(name) {
			ofChains = cmp.Or(ofChains, name)
		}
	}
	s.SMC, s.Particles = f.name == "smc" || f.name == "" && fileAsksForSMC && ofChains == "", f.particles
	switch {
	case s.SMC && ofChains != "":
		return UsageError(errors.New("--" + ofChains + " is for Metropolis chains: --sampler smc takes --particles"))
	case !s.SMC && s.Particles > 0:
		return UsageError(errors.New("--particles needs --sampler smc"))
	}
	if err := smc.CheckParticles(s.Particles, s.Chains); err != nil {
		return UsageError(err)
	}
	return nil
}
