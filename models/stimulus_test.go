package models_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dsgo/internal/modlang/source"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

// stimulus is the model of Drautzburg and Uhlig under some options, with its parameters by name.
type stimulus struct {
	*testing.T
	file        *modfile.File
	calibration *model.Calibration
	value       map[string]float64
}

// loadStimulus takes macros as "name=value" and parameters as "name:value".
func loadStimulus(t *testing.T, choices ...string) stimulus {
	t.Helper()
	options := modfile.Options{ReadFile: source.New(nil).Read}
	for _, choice := range choices {
		name, number, isParameter := strings.Cut(choice, ":")
		if !isParameter {
			options.Macros = append(options.Macros, choice)
			continue
		}
		value, err := strconv.ParseFloat(number, 64)
		if err != nil {
			t.Fatal(err)
		}
		options.Set = append(options.Set, modfile.Setting{Name: name, Value: value})
	}
	return openStimulus(t, "dsgo:drautzburg-uhlig/drautzburg_uhlig.mod", options)
}

func openStimulus(t *testing.T, path string, options modfile.Options) stimulus {
	t.Helper()
	file, err := modfile.Load(path, options)
	if err != nil {
		t.Fatal(err)
	}
	s := stimulus{T: t, file: file, value: map[string]float64{}}
	if s.calibration, err = file.Calibration(solve.SteadyState); err != nil || len(file.Notes) > 0 {
		t.Fatal(err, file.Notes)
	}
	for i, symbol := range file.Model.Parameters {
		s.value[symbol.Name] = s.calibration.Parameters[i]
	}
	return s
}

// responses gives 20 quarters of a variable after one standard deviation of a shock.
func (s stimulus) responses() func(shock, name string) []float64 {
	s.Helper()
	m := s.file.Model
	solution, err := solve.FirstOrder(m, s.calibration)
	if err != nil {
		s.Fatal(err)
	}
	return func(shock, name string) []float64 {
		return solution.Responses(m.Shocks.Index(shock), 20)[m.Variables.Index(name)]
	}
}

func (s stimulus) simulate() map[string][]float64 {
	s.Helper()
	scenario, err := s.file.Foresight(solve.SteadyState)
	if err != nil {
		s.Fatal(err)
	}
	path, err := foresight.Solve(s.Context(), s.file.Model, scenario)
	if err != nil {
		s.Fatal(err)
	}
	byName := map[string][]float64{}
	for i, values := range path.Variables {
		byName[s.file.Model.Variables[i].Name] = values
	}
	return byName
}

func (s stimulus) near(what string, got, want, tolerance float64) {
	s.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		s.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func discounted(values []float64, factor float64) (sum float64) {
	for _, value := range slices.Backward(values) {
		sum = value + factor*sum
	}
	return sum
}

// The nested responses are those of Smets and Wouters (2007); the others are from an independent implementation.
func TestStimulusResponsesOfOutput(t *testing.T) {
	for macro, byShock := range map[string]map[string][]float64{
		"nested=1": {
			"e_r": {-0.18771055, -0.28951499, -0.33208271, -0.20732876, -0.00478565},
			"e_a": {0.33151818, 0.43579963, 0.58124953, 0.67164256, 0.46937410},
			"e_g": {0.49963129, 0.43340185, 0.33275970, 0.22045788, 0.11988341},
		},
		"nested=0": {
			"e_r": {-0.18982893, -0.29493302, -0.34261254, -0.23337740, -0.05529971},
			"e_a": {0.44404635, 0.54395544, 0.67352621, 0.72382339, 0.46145995},
			"e_g": {0.57881051, 0.47522954, 0.32249808, 0.15375017, -0.03341893},
		},
	} {
		s := loadStimulus(t, macro)
		response := s.responses()
		for shock, want := range byShock {
			for i, quarter := range []int{1, 2, 4, 8, 20} {
				s.near(fmt.Sprint(macro, ", ", shock, ", quarter ", quarter), response(shock, "y")[quarter-1], want[i], 1e-7)
			}
		}
	}
}

func TestStimulusSteadyState(t *testing.T) {
	s := loadStimulus(t)
	for name, want := range map[string]float64{
		"beta_bar": 0.992432, "rk_bar": 0.026415, "rg_bar": 0.022126, "zeta": 0.029287, "k_y": 7.196597,
		"x_y": 0.135382, "c_y": 0.671618, "s_y": 0.090035, "cRoT_y": 0.641108, "cRA_y": 0.681788,
	} {
		s.near(name, s.value[name], want, 1e-6)
	}
}

func TestStimulusShocksHaveSmetsAndWoutersSizes(t *testing.T) {
	s := loadStimulus(t)
	v, response := s.value, s.responses()
	bm, hm := v["beta_bar"]*v["mu"], v["h"]/v["mu"]
	s.near("prices", v["kappa_p"]*response("e_p", "eps_p")[0], 0.1410, 5e-5)
	s.near("wages", response("e_w", "eps_w")[0]/(1+bm), 0.2446, 5e-5)
	s.near("consumption", response("e_b", "q_b")[0]*(1-hm)/(v["sigma"]*(1+hm)), 0.2400, 5e-5)
	s.near("investment", response("e_x", "q_x")[0]/((1+bm)*v["mu"]*v["mu"]*v["S2"]), 0.4526, 5e-5)
}

func TestStimulusDebtNeedsEnoughTax(t *testing.T) {
	for speed, stable := range map[string]bool{"psi_tau:0.005": true, "psi_tau:0.002": false} {
		s := loadStimulus(t, speed)
		if _, err := solve.FirstOrder(s.file.Model, s.calibration); (err == nil) != stable {
			t.Errorf("%s: the error is %v", speed, err)
		}
	}
}

func TestStimulusMultipliers(t *testing.T) {
	for _, c := range []struct {
		macros []string
		want   []float64
	}{
		{nil, []float64{1.466762, 1.547052, 0.781359}},
		{[]string{"rate=rule"}, []float64{1.102791, 0.914448, -0.616055}},
		{[]string{"lag=actual"}, []float64{3.726709, 5.649765, 13.351077}},
	} {
		s := loadStimulus(t, c.macros...)
		path, factor := s.simulate(), s.value["beta_bar"]*s.value["mu"]
		for i, quarters := range []int{1, 4, 1000} {
			multiplier := discounted(path["y"][:quarters], factor) / discounted(path["spending"][:quarters], factor)
			s.near(fmt.Sprint(c.macros, " over ", quarters), multiplier, c.want[i], 1e-6)
		}
	}
}

func TestStimulusOf2009AddsUp(t *testing.T) {
	s := loadStimulus(t, "stimulus=arra", "horizon=60", "welfare=0")
	whole, output := s.simulate(), make([]float64, 60)
	for component, billions := range map[string]float64{"consumption": 209.64, "investment": 136.09, "transfers": 425.09} {
		path := loadStimulus(t, "stimulus="+component, "horizon=60", "welfare=0").simulate()
		growth := s.value["mu"] * s.value["pi_bar"]
		s.near(component, growth*discounted(path["spending"], growth)/100*s.value["GDP_2008"]/4, billions, 1e-8)
		if !(path["y"][0] > 0) {
			t.Errorf("%s moves output by %g", component, path["y"][0])
		}
		for quarter, y := range path["y"] {
			output[quarter] += y
		}
		if component == "investment" {
			s.near("public investment", s.value["xg_y"]*path["x_g"][19], path["spending"][19], 1e-10)
		}
	}
	for quarter, y := range whole["y"] {
		s.near("output", y, output[quarter], 1e-9)
		s.near("unemployment", whole["UR"][quarter], 5.60-0.46*whole["n"][quarter], 1e-9)
	}
}

func TestStimulusShortensTheStayAtTheLowerBound(t *testing.T) {
	atBound := map[string]int{}
	for _, size := range []string{"stimulus_size:0", "stimulus_size:1"} {
		s := loadStimulus(t, "stimulus=arra", "rate=bound", "horizon=100", "welfare=0", size)
		path := s.simulate()
		for quarter, rate := range path["R_obs"] {
			s.near("the federal funds rate", rate, max(0, path["R_rule"][quarter]+100*(s.value["R_bar"]-1)), 1e-9)
			if rate < 1e-9 {
				atBound[size]++
			}
		}
	}
	if with, without := atBound["stimulus_size:1"], atBound["stimulus_size:0"]; with == 0 || with >= without {
		t.Errorf("the bound binds for %d quarters with the stimulus and %d without", with, without)
	}
}

// Welfare is the share of consumption that gives the trend the same lifetime utility (9.24) as the path.
func TestStimulusWelfareCompensates(t *testing.T) {
	for _, curvature := range []string{"sigma:1.3808", "sigma:1"} {
		s := loadStimulus(t, "stimulus=arra", "horizon=100", "impatience:2", curvature)
		path, v := s.simulate(), s.value
		sigma, hm := v["sigma"], v["h"]/v["mu"]
		utility := func(c, last, hours float64) float64 {
			effort := v["n_power"] * math.Pow(hours, 1+v["nu"]) / (1 + v["nu"])
			if sigma == 1 {
				return math.Log(c-hm*last) - effort
			}
			return math.Pow(c-hm*last, 1-sigma) / (1 - sigma) * math.Exp((sigma-1)*effort)
		}
		patience := math.Pow(v["mu"], 1-sigma) / (1 + v["beta_net"]/100)
		for who, factor := range map[string]float64{"RA": patience, "RoT": patience / 1.02} {
			var flows []float64
			last := 1.0
			for quarter, c := range path["c_"+who] {
				flows = append(flows, utility(math.Exp(c/100), last, math.Exp(path["n"][quarter]/100)))
				last = math.Exp(c / 100)
			}
			flows = append(flows, utility(1, 1, 1)/(1-factor))
			scale := 1 + path["welfare_"+who][0]/100
			s.near(curvature+", "+who, (1-factor)*discounted(flows, factor), utility(scale, scale, 1), 2e-8)
		}
		s.near("the average", path["welfare_all"][0], 0.75*path["welfare_RA"][0]+0.25*path["welfare_RoT"][0], 1e-10)
	}
}
