package interp

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"dsgo/internal/modlang/catalog"
	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/matlab"
	"dsgo/internal/modlang/resolve"
	"dsgo/model"
)

// structs lists the fields of Dynare's globals that MATLAB can read.
var structs = map[string][]string{
	"M_": strings.Fields("params Sigma_e H param_names endo_names exo_names param_nbr endo_nbr orig_endo_nbr exo_nbr fname dname" +
		" maximum_lag maximum_lead"),
	"oo_":           strings.Fields("steady_state exo_steady_state"),
	"options_":      catalog.FieldsIn(""),
	"estim_params_": nil, "ys0_": nil, "ex0_": nil,
}

// Fields that bear on results, and that MATLAB may not set. Setting any other field that dsgo lacks has no effect.
var guarded = strings.Fields("det_shocks endo_histval exo_histval exo_det_histval exo_det_steady_state exo_det_simul lead_lag_incidence" +
	" Correlation_matrix Correlation_matrix_ME initval_series filter_initial_state learnt_shocks learnt_endval")

func (h host) Owns(name string) bool {
	_, ok := structs[name]
	return ok
}

func (h host) Get(name, field string) matlab.Value {
	if name == "options_" {
		return h.getOption(field)
	} else if field == "" && structs[name] != nil {
		whole := matlab.Value{Partial: true}
		for _, field := range structs[name] {
			whole = whole.With(field, h.Get(name, field))
		}
		return whole
	} else if v, ok := h.stored[name+"."+field]; ok {
		return v
	}
	count := func(n int) matlab.Value { return matlab.Scalar(float64(n)) }
	def := h.Model.Definition
	switch name + "." + field {
	case "M_.params":
		return h.vector(resolve.Parameter, h.values.Parameters)
	case "oo_.steady_state":
		return h.vector(resolve.Variable, h.values.Variables)
	case "oo_.exo_steady_state":
		return h.vector(resolve.Shock, h.values.Shocks[:h.Stochastic])
	case "M_.Sigma_e", "M_.H":
		if why := h.sigmaFault(map[target]bool{}); why != nil {
			return matlab.Doubtful(why)
		}
		covariance, at := h.covarianceField(field)
		return matlab.Matrix(len(at), len(at), func(i, j int) float64 {
			if x, differs := h.lowerHalf[entry{covariance, at[i], at[j]}]; differs {
				return x
			}
			return covariance.At(at[i], at[j])
		})
	case "oo_.endo_simul", "oo_.exo_simul":
		return h.getPath(field)
	case "M_.param_names":
		return matlab.Texts(def.Parameters.Names())
	case "M_.endo_names":
		return matlab.Texts(def.Variables.Names())
	case "M_.exo_names":
		return matlab.Texts(def.Shocks[:h.Stochastic].Names())
	case "M_.param_nbr":
		return count(len(def.Parameters))
	case "M_.endo_nbr", "M_.orig_endo_nbr":
		return count(len(def.Variables))
	case "M_.exo_nbr":
		return count(h.Stochastic)
	case "M_.maximum_lag":
		return count(min(1, h.Lags))
	case "M_.maximum_lead":
		return count(min(1, h.Leads))
	case "M_.fname", "M_.dname":
		return matlab.Text(h.baseName())
	}
	return h.machine.Fail("dsgo does not keep " + strings.TrimSuffix(name+"."+field, "."))
}

func (h host) vector(kind resolve.Kind, values []float64) matlab.Value {
	if _, why := h.firstUnknown(kind); why != nil {
		return matlab.Doubtful(why)
	}
	return matlab.Column(values)
}

// covarianceField gives the matrix behind Sigma_e or H, and the rows of it that MATLAB sees.
func (h host) covarianceField(field string) (covariance *mat.SymDense, rows []int) {
	if field == "H" {
		return h.values.MeasurementCovariance, h.Observables
	}
	for i := range h.Stochastic {
		rows = append(rows, i)
	}
	return h.values.ShockCovariance, rows
}

func (h host) Set(name, field string, v matlab.Value) error {
	full := strings.TrimSuffix(name+"."+field, ".")
	h.machine.Spend(len(v.Data) / 8)
	why := cmp.Or(v.Why, diag.New(h.machine.Pos, "the value has another size or type than "+full))
	switch {
	case structs[name] == nil || slices.Contains(guarded, field):
		return h.refuseField(full)
	case field == "" && v.Kind != matlab.Struct:
		return blame(h.machine.Pos, "dsgo cannot compute what replaces "+name, why)
	case field == "":
		return h.setWhole(name, v)
	case name == "options_":
		h.setOption(field, v)
		return nil
	}
	switch full {
	case "M_.params":
		h.setVector(resolve.Parameter, h.values.Parameters, v, why)
	case "oo_.steady_state":
		if v.IsNumber() && v.Len() > len(h.values.Variables) { // Dynare's auxiliary variables come last
			v = matlab.Column(v.Data[:len(h.values.Variables)])
		}
		h.setVector(resolve.Variable, h.values.Variables, v, why)
	case "oo_.exo_steady_state":
		h.setVector(resolve.Shock, h.values.Shocks[:h.Stochastic], v, why)
	case "M_.Sigma_e", "M_.H":
		h.setCovariance(field, v, why)
	case "oo_.endo_simul", "oo_.exo_simul":
		h.setPath(field, v, why)
	default:
		if _, known := h.stored[full]; !known && name == "M_" && !slices.Contains(structs[name], field) && !h.settingWhole {
			h.Note(diag.New(h.machine.Pos, "dsgo does not use "+full+", so setting it changes no result"))
		}
		h.stored[full] = v
	}
	return nil
}

// refuseField turns down a value for a guarded field. Where only some commands read the field, it waits for them.
func (h host) refuseField(full string) error {
	refusal := diag.New(h.machine.Pos, "MATLAB that sets "+full+" is refused: it changes the results, and dsgo does not support it",
		"give the same in Dynare's own blocks")
	if !strings.HasPrefix(full, "M_.Correlation_matrix") {
		return refusal
	}
	h.settings.filterFault = refusal
	return nil
}

// setWhole takes the fields that count from a struct that replaces one of Dynare's.
func (h host) setWhole(name string, v matlab.Value) error {
	h.settingWhole = true
	defer func() { h.settingWhole = false }()
	for i, field := range v.Names {
		if slices.Contains(guarded, field) && v.Items[i].Len() == 0 || strings.HasPrefix(field, "Correlation_matrix") ||
			field == "lead_lag_incidence" {
			continue
		}
		if err := h.Set(name, field, v.Items[i]); err != nil {
			return err
		}
	}
	return nil
}

func (h host) setVector(kind resolve.Kind, values []float64, v matlab.Value, why *model.Error) {
	fits := v.IsNumber() && v.Len() == len(values)
	for i, old := range values {
		if s := (slot{kind, i}); !fits {
			h.set(s, nan, why)
		} else if x := v.Data[i]; !same(x, old) || h.unknown[s] != nil {
			h.set(s, x, nil)
			if kind != resolve.Parameter && len(h.Model.Compiled().Auxiliary) > 0 {
				h.staleGuess = diag.New(h.machine.Pos, "Dynare would not carry this value to longer leads and lags; give it in initval or endval")
			}
		}
	}
}

// An entry is a place in a covariance matrix.
type entry struct {
	matrix      *mat.SymDense
	row, column int
}

// setCovariance takes the upper half, as Dynare's Cholesky factor does. A script may set the two halves in turn.
func (h host) setCovariance(field string, v matlab.Value, why *model.Error) {
	covariance, at := h.covarianceField(field)
	if x, ok := v.Scalar(); ok && x == 0 {
		v = matlab.Matrix(len(at), len(at), func(int, int) float64 { return 0 })
	}
	if !v.IsNumber() || v.Rows != len(at) || v.Cols != len(at) {
		h.unknownSigma = why
		return
	}
	for i := range at {
		for j := range i + 1 {
			covariance.SetSym(at[i], at[j], v.At(j, i))
			if delete(h.lowerHalf, entry{covariance, at[i], at[j]}); !same(v.At(i, j), v.At(j, i)) {
				h.lowerHalf[entry{covariance, at[i], at[j]}] = v.At(i, j)
			}
		}
	}
	h.overrideShocks()
}

// pathField gives the rows of the scenario that Dynare keeps: at most one period on either side.
func (h host) pathField(field string) (rows [][]float64, width int) {
	if h.scenario == nil || h.scenario.Scenario == nil || h.scenario.solved {
		return nil, 0
	}
	s := h.scenario.Scenario
	first, last := s.Before-min(1, h.Lags), s.Before+s.Periods+min(1, h.Leads)
	if field == "exo_simul" {
		rows = slices.Clone(s.Shocks[first:last])
		for t := range rows { // Dynare reads earlier and later shocks from its auxiliary variables, not from these rows
			if period := first + t - s.Before + 1; period < 1 || period > s.Periods {
				rows[t] = slices.Clone(rows[t])
			}
		}
		return rows, h.Stochastic
	} else if len(h.Model.Compiled().Auxiliary) > 0 {
		return nil, 0
	}
	return s.Variables[first:last], len(h.values.Variables)
}

func (h host) getPath(field string) matlab.Value {
	rows, width := h.pathField(field)
	if rows == nil {
		return h.machine.Fail("dsgo has oo_." + field + " only between perfect_foresight_setup and the solver, and not with long leads or lags")
	} else if field == "exo_simul" {
		return matlab.Matrix(len(rows), width, func(t, i int) float64 { return rows[t][i] })
	}
	return matlab.Matrix(width, len(rows), func(i, t int) float64 { return rows[t][i] })
}

func (h host) setPath(field string, v matlab.Value, why *model.Error) {
	if h.scenario == nil {
		return // perfect_foresight_setup will lay the paths out afresh
	}
	rows, width := h.pathField(field)
	periods, at := v.Rows, v.At
	if field == "endo_simul" {
		periods, at = v.Cols, func(t, i int) float64 { return v.At(i, t) }
	}
	if rows == nil || !v.IsNumber() || periods != len(rows) || v.Len() != periods*width {
		h.scenario.Err = cmp.Or[error](h.scenario.Err, blame(h.machine.Pos, "dsgo cannot compute what this puts in oo_."+field, why))
		return
	}
	for t, row := range rows {
		for i := range width {
			row[i] = at(t, i)
		}
	}
}
