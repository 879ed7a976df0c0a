package interp

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"dsgo/internal/files/matfile"
	"dsgo/internal/modlang/diag"
)

// findStarts gives each estimated parameter its starting value: from mode_file, else the one written, else its
// calibration if the file asks for that, else its prior mean.
func (r *runner) findStarts(e *Estimation, step *Step) error {
	for i := range e.Parameters {
		p := &e.Parameters[i]
		calibrated := r.calibrated(p)
		if math.IsNaN(p.Start) && (p.Prior == nil || r.settings.useCalibration && !math.IsInf(p.Prior.LogDensity(calibrated), -1)) {
			p.Start = calibrated
		} else if math.IsNaN(p.Start) {
			p.Start = p.Prior.Mean()
		}
	}
	if r.settings.modeFile != "" && len(e.Parameters) > 0 {
		if err := r.readModeFile(e.Parameters, step); errors.Is(err, fs.ErrNotExist) {
			r.searchInstead(e, step)
		} else if err != nil {
			return diag.New(step.Pos, "the mode_file "+r.settings.modeFile+" cannot be used", err.Error())
		}
	}
	for i := range e.Parameters {
		p := &e.Parameters[i]
		t := targetOf(*p)
		if x, ok := r.overridden(t.Kind, t.Index, t.Other); ok {
			p.Start = x
			step.Notes = append(step.Notes, diag.New(p.Pos, p.Name+" is estimated, so --set gives only its starting value"))
		}
		if math.IsNaN(p.Start) {
			return diag.New(p.Pos, p.Name+" has neither a prior nor a starting value", "write one after its name")
		}
	}
	return nil
}

// searchInstead stands in for a mode_file that is missing. Without a search, the starting values would pass for the mode.
func (r *runner) searchInstead(e *Estimation, step *Step) {
	if e.Reporting.Sampling.ModeCompute == "0" {
		e.Reporting.Sampling.ModeCompute = defaults().Sampling.ModeCompute
	}
	step.Notes = append(step.Notes, diag.New(step.Pos, "the mode_file "+r.settings.modeFile+" is not there",
		"dsgo takes the file's own starting values, and an estimation searches for the mode from them even under mode_compute=0"))
}

// PutMode lets the rest of the run read an estimation's mode file where Dynare 4 or a later one would have written it.
func (s *Script) PutMode(content []byte) {
	name := s.Name() + "_mode.mat"
	s.Put(s.beside(name), content)
	s.Put(s.beside(s.Name()+"/Output/"+name), content)
}

func (r *runner) calibrated(p *Estimated) float64 {
	covariance, _ := r.matrices(p.Kind)
	switch p.Kind {
	case Structural:
		return r.values.Parameters[p.Index]
	case ShockDeviation, ErrorDeviation:
		return math.Sqrt(covariance.At(p.Index, p.Index))
	}
	return covariance.At(p.Index, p.Other) / math.Sqrt(covariance.At(p.Index, p.Index)*covariance.At(p.Other, p.Other))
}

// readModeFile takes xparam1 by the names in parameter_names or, in old files that lack them, by position.
func (r *runner) readModeFile(parameters []Estimated, step *Step) error {
	content, err := r.read(r.beside(strings.TrimSuffix(r.settings.modeFile, ".mat") + ".mat"))
	if err != nil {
		return err
	}
	variables, err := matfile.Read(content)
	if err != nil {
		return err
	}
	var mode []float64
	var names []string
	for _, v := range variables {
		switch v.Name {
		case "xparam1":
			mode = v.Real
		case "parameter_names":
			names = v.Strings()
		}
	}
	if names == nil && len(mode) != len(parameters) || names != nil && len(mode) != len(names) {
		return fmt.Errorf("its xparam1 has %d values, for %d parameters", len(mode), max(len(names), len(parameters)))
	}
	spelling := strings.NewReplacer("corr ", "corr_", ", ", "_", ",", "_", "SE_", "stderr_")
	for i := range parameters {
		p, at := &parameters[i], i
		if names != nil {
			at = slices.IndexFunc(names, func(n string) bool { return n == p.Name || "stderr_"+n == p.Name || spelling.Replace(n) == p.Name })
		}
		if at >= 0 {
			p.Start = mode[at]
		} else {
			step.Notes = append(step.Notes, diag.New(p.Pos, "the mode_file has no value for "+p.Name+", which keeps its own starting value"))
		}
	}
	return nil
}
