package interp

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"dsgo/internal/modlang/catalog"
	"dsgo/solve"
)

const observedAR = `var y; varexo e; parameters r; r = 0.5;
model; y = r*y(-1) + e; end; shocks; var e = 1; end;
varobs y; estimated_params; r, 0.7, beta_pdf, 0.5, 0.2; end;
`

// last runs m.mod, and returns its last command of a type with all notes and errors. Other files are name and content in turn.
func last[T Command](source string, others ...string) (found T, said string) {
	folder := fstest.MapFS{"m.mod": {Data: []byte(source)}}
	for pair := range slices.Chunk(others, 2) {
		folder[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	s, err := Load("m.mod", Options{ReadFile: folder.ReadFile})
	if err != nil {
		return found, err.Error()
	}
	err = s.Run(func(c Command) error {
		if wanted, ok := c.(T); ok {
			found, said = wanted, fmt.Sprint(c.Head().Notes, c.Head().Err)
		}
		if steady, ok := c.(*Steady); ok {
			return steady.Solve(solve.SteadyState)
		}
		return nil
	})
	return found, said + fmt.Sprint(s.Notes, err)
}

const silent = "[] <nil>[] <nil>"

func TestSupportedFieldsHaveAPlace(t *testing.T) {
	fixed := strings.Fields("varobs linear steadystate_flag endogenous_prior_restrictions.irf endogenous_prior_restrictions.moment" +
		" occbin.simul.SHOCKS occbin.simul.endo_init occbin.simul.exo_pos")
	s := defaults()
	for path, field := range catalog.Fields {
		if field.Status == catalog.Supported && s.bind(field.Option) == (binding{}) && !slices.Contains(fixed, path) {
			t.Errorf("nothing reads options_.%s", path)
		}
	}
}

func TestFieldsAndEarlierOptionsReachStochSimul(t *testing.T) {
	for before, holds := range map[string]func(*StochSimul) bool{
		"options_.bandpass.indicator = 1; options_.bandpass.passband = [4 20];": func(s *StochSimul) bool {
			return slices.Equal(s.Moments.Band, []int{4, 20})
		},
		"stoch_simul(bandpass_filter);\noptions_.bandpass.indicator = 0;": func(s *StochSimul) bool { return s.Moments.Band == nil },
		"options_.conditional_variance_decomposition = [];":               func(s *StochSimul) bool { return s.Moments.Horizons == nil },
		"options_.irf_shocks = {'e'};":                                    func(s *StochSimul) bool { return len(s.Responses.Shocks) == 1 },
		"options_.impulse_responses.plot_threshold = 2;":                  func(s *StochSimul) bool { return s.Responses.Threshold == 2 },
		"o = options_; o.ar = 3; options_ = o;":                           func(s *StochSimul) bool { return s.Moments.Lags == 3 },
		"options_.ramsey_policy = 1; options_.ramsey_policy = 0;":         func(s *StochSimul) bool { return s.Err == nil },
		"options_.dsge_var = 1; options_.simul.maxit = 3;":                func(s *StochSimul) bool { return s.Err == nil },
		"estimation(datafile=d, ar=2, nodecomposition);": func(s *StochSimul) bool {
			return s.Moments.Lags == 2 && s.Moments.NoDecomposition
		},
		"forecast(periods=300);":              func(s *StochSimul) bool { return s.Simulating.Periods == 300 },
		"identification(ar=9);":               func(s *StochSimul) bool { return s.Moments.Lags == 5 },
		"irf_calibration(relative_irf); end;": func(s *StochSimul) bool { return s.Responses.Relative },
	} {
		if s, said := last[*StochSimul](observedAR + before + "\nstoch_simul(order=1);"); said != silent || !holds(s) {
			t.Errorf("%s: got %+v, and %s", before, s, said)
		}
	}
}

func TestWhatCannotBeHonouredIsSaid(t *testing.T) {
	for before, want := range map[string]string{
		"options_.mh_nblocks = 3;": "no field that dsgo knows, so setting it has no effect\n" +
			"  that option sets options_.mh_nblck",
		"options_.bandpass.indicater = 1;":                         "did you mean bandpass.indicator?",
		"options_.bandpass.K = 8;":                                 "options_.bandpass.K is refused",
		"options_.linear = 1;":                                     "options_.linear is refused",
		"options_.occbin.simul.init_regime = 1;":                   "options_.occbin.simul.init_regime is refused",
		"options_.forecasts.conf_sig = quadgk(1);":                 "dsgo cannot compute options_.forecasts.conf_sig",
		"options_.lik_init = 2; options_.Harvey_scale_factor = 1;": "Harvey_scale_factor is refused",
		"M_.hessian_eq_zero = 1;":                                  "dsgo does not use M_.hessian_eq_zero",
		"deterministic_trends; y(r); end;":                         "deterministic_trends is refused",
		"irf_calibration; y(0), e, +; end;":                        "run from 1 to 1000",
		"moment_calibration; y, y, [2, 1]; end;":                   "can never hold",
		"filter_initial_state; y(-1) = 1; end;":                    "y(-1) is not a state",
		"estimation(datafile=other);":                              "Dynare would take as many periods",
		"options_.mode_file = 'gone';":                             "the mode_file gone is not there",
	} {
		if _, said := last[*Estimate](observedAR + before + "\nestimation(datafile=d);"); !strings.Contains(said, want) {
			t.Errorf("%s: got %s, want %q", before, said, want)
		}
	}
}

func TestOptionsOfEstimation(t *testing.T) {
	for source, holds := range map[string]func(*Estimate) bool{
		"data(file='a.csv', nobs=4); estimation(nobs=8, first_obs=2);": func(e *Estimate) bool {
			return e.Setup.Observations == 4 && e.Setup.FirstObs == 1 && e.Setup.DataFile == "a.csv"
		},
		"data(file='a.csv', nobs=4); estimation(datafile=b, nobs=8);": func(e *Estimate) bool { return e.Setup.Observations == 8 },
		"forecast(conf_sig=0.3); estimation(mh_replic=0);":            func(e *Estimate) bool { return e.Sampling.ForecastMass == 0.3 },
		"estimation(conf_sig=0.3, mh_conf_sig=0.6);":                  func(e *Estimate) bool { return e.Sampling.ForecastMass == 0.6 },
		"options_.mh_nblck = 5;\nestimation;":                         func(e *Estimate) bool { return e.Sampling.Chains == 5 },
		"estimation(mode_file=gone, mode_compute=0);":                 func(e *Estimate) bool { return e.Sampling.ModeCompute != "0" },
		"estimation(posterior_sampling_method='hssmc', posterior_sampler_options=('steps', 9, 'particles', 500));": func(e *Estimate) bool {
			return e.Sampling.Method == "hssmc" && e.Sampling.Particles == 500
		},
	} {
		if e, said := last[*Estimate](observedAR + source); e == nil || e.Err != nil || !holds(e) {
			t.Errorf("%s: got %+v, and %s", source, e, said)
		}
	}
}

func TestSavedValuesComeBeforeAStaleFile(t *testing.T) {
	s, said := last[*Check](observedAR+"save_params_and_steady_state('v.txt'); r = 0.1; load_params_and_steady_state('v.txt'); check;",
		"v.txt", "r 0.9")
	if s == nil || s.Calibration.Parameters[0] != 0.5 {
		t.Errorf("got %+v, and %s", s, said)
	}
}

func TestNonlinearEquationOfALinearModelIsNamed(t *testing.T) {
	for right, nonlinear := range map[string]bool{"x + y*x": true, "exp(x)": true, "1/(1 + x)": true, "x*e": true, "max(x, 0)": true,
		"-x/exp(r)*r^2 + steady_state(x)*x(+1) + EXPECTATION(-1)(x)": false} {
		_, said := last[*End]("var x y; varexo e; parameters r; r = 1;\nmodel(linear); x = e;\n[name='odd'] y = " + right + "; end;")
		if named := strings.Contains(said, "m.mod:3:") && strings.Contains(said, "odd"); named != nonlinear {
			t.Errorf("%s: %s", right, said)
		}
	}
}
