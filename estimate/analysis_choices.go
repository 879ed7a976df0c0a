package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"dsgo/internal/files/text"
)

// Choices adjust an analysis. The zero value gives that of [Run].
type Choices struct {
	// Shocks and Variables name the main ones, whose responses also come cumulated and under the prior.
	// By default they are those that the file lists.
	Shocks, Variables []string

	Periods     int     // of responses; by default 40, or the file's irf under bayesian_irf
	Mass        float64 // the share of the draws inside a band; by default 0.9
	EqualTailed bool    // in place of the shortest intervals
	Draws       int     // that the bands rest on; by default 1,200, or fewer for a very large model

	// Multipliers are formulas such as "e_g: y/(g_y*g)": a shock, and a ratio of two variables, each times any
	// numbers, parameters and steady_state(VARIABLE). Discount is a number or a parameter; by default 0.99.
	Multipliers []string
	Discount    string

	Groups      []ShockGroup // in place of the file's, unless nil
	GroupsNamed string       // picks one of the file's shock_groups blocks; by default the unnamed one, or else the first
	Horizons    []int        // of variance shares; by default the file's, or 1, 4, 8, 20 and 40

	// The rest changes no result.

	Threads  int            // 0 means every core
	Progress func(Progress) // may be nil; called from one goroutine at a time
}

const (
	responsePeriods = 40
	mostPeriods     = 1000
	usualBandDraws  = 1200
	leastDraws      = 200 // for what is put to only some of the draws
	// A model of no more variables than this has no others than main ones.
	fewVariables = 16
)

// choose checks the choices, and fills in what they leave open.
func (s *study) choose() (err error) {
	c, p, file := &s.choices, s.p, s.p.setup.Reporting
	switch {
	case c.Periods < 0 || c.Periods > mostPeriods:
		return fmt.Errorf("responses can have from 1 to %d periods", mostPeriods)
	case !(c.Mass >= 0 && c.Mass < 1):
		return errors.New("a band's mass is a share between 0 and 1, such as 0.9")
	case c.Draws < 0:
		return errors.New("the number of draws must not be negative")
	}
	if file.Sampling.BayesianIRF {
		c.Periods, s.out.RelativeResponses = cmp.Or(c.Periods, min(file.Responses.Horizon, mostPeriods)), file.Responses.Relative
	}
	if o := file.Sampling; (o.BayesianIRF || o.Smoother || o.MomentsOf) && o.Mass > 0 && o.Mass < 1 {
		c.Mass = cmp.Or(c.Mass, o.Mass)
	}
	c.Periods, c.Mass = cmp.Or(max(c.Periods, 0), responsePeriods), cmp.Or(c.Mass, intervalMass)
	s.out.Mass, s.out.EqualTailed = c.Mass, c.EqualTailed

	if s.mainShocks, err = text.Find("shock", c.Shocks, p.Model.Shocks.Names()); err != nil {
		return err
	}
	if s.mainVariables, err = text.Find("variable", c.Variables, p.Model.Variables.Names()); err != nil {
		return err
	}
	for _, shock := range s.mainShocks {
		if !slices.Contains(s.impulses, shock) {
			return fmt.Errorf("the shock %s has no variance of its own, so nothing responds to it\n  give it a deviation in the shocks block", s.shocks[shock].Name)
		}
	}
	if s.mainShocks == nil {
		s.mainShocks = slices.DeleteFunc(slices.Clone(file.Responses.Shocks), func(i int) bool { return !slices.Contains(s.impulses, i) })
	}
	if len(s.mainShocks) == 0 {
		s.mainShocks = s.impulses
	}
	switch {
	case s.mainVariables != nil:
	case len(s.variables) <= fewVariables:
		s.mainVariables = upTo(len(s.variables))
	case file.Simulated != nil:
		s.mainVariables = union(p.setup.Variables, file.Simulated)
	default:
		s.mainVariables = union(p.setup.Variables, p.setup.Observables)
	}
	s.out.MainShocks, s.out.MainVariables = among(s.shocks, s.mainShocks), among(s.variables, s.mainVariables)
	return nil
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// union keeps the order of first mention.
func union(lists ...[]int) (all []int) {
	for _, i := range slices.Concat(lists...) {
		if !slices.Contains(all, i) {
			all = append(all, i)
		}
	}
	return all
}

func among(all []Label, indices []int) (chosen []Label) {
	for _, i := range indices {
		chosen = append(chosen, all[i])
	}
	return chosen
}
