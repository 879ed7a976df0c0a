package interp

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/matlab"
)

var nan = math.NaN()

func same(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) }

// Fields of options_ that change results when they are not zero, and that dsgo does not support.
var refusedFields = strings.Fields("partial_information dsge_var endogenous_prior heteroskedastic_filter ramsey_policy" +
	" discretionary_policy trend_coeffs unit_root_vars ACES_solver logged_steady_state")

// Fields that change no number, so that a value which is not known can be passed over.
var displayFields = strings.Fields("nograph noprint nofunctions nomoments nocorr nodecomposition")

// Options that are a field of a field in options_.
var nestedFields = map[string][2]string{"steadystate": {"nocheck", "nocheck"}, "lmmcp": {"status", "lmmcp"}, "dynatol": {"f", "tolf"}}

func (h host) getOption(field string) matlab.Value {
	if nested, ok := nestedFields[field]; ok {
		return matlab.Value{Partial: true}.With(nested[0], h.settings.bind(nested[1]).get())
	} else if field == "varobs" {
		names := make([]string, len(h.Observables))
		for i, at := range h.Observables {
			names[i] = h.Model.Variables[at].Name
		}
		return matlab.Texts(names)
	}
	h.machine.Spend(100)
	if v := h.settings.bind(field).get(); v.Kind != matlab.Unknown {
		return v
	}
	return h.machine.Fail("dsgo does not keep options_." + field)
}

func (b binding) get() matlab.Value {
	switch {
	case b.flag != nil && *b.flag:
		return matlab.Scalar(1)
	case b.flag != nil:
		return matlab.Scalar(0)
	case b.integer != nil:
		return matlab.Scalar(float64(*b.integer))
	case b.number != nil:
		return matlab.Scalar(*b.number)
	case b.text != nil:
		return matlab.Text(*b.text)
	case b.period != nil && len(b.period.numbers) == 1:
		return matlab.Scalar(float64(b.period.numbers[0]))
	}
	return matlab.Doubtful(nil)
}

func (h host) setOption(field string, v matlab.Value) {
	if nested, ok := nestedFields[field]; ok {
		field = nested[1]
		if inner, ok := v.Field(nested[0]); ok {
			v = inner
		}
	}
	h.machine.Spend(100)
	b := h.settings.bind(field)
	text, isText := v.Text()
	switch x, _ := v.Scalar(); {
	case slices.Contains(refusedFields, field) && (x != 0 || v.Len() > 1 || !v.IsNumber() && v.Len() > 0 || v.Why != nil),
		field == "varobs" && !slices.EqualFunc(v.Items, h.getOption(field).Items,
			func(a, b matlab.Value) bool { return slices.Equal(a.Data, b.Data) }):
		h.settings.refusal = refuseOption(h.machine.Pos, "options_."+field)
	case field == "Harvey_scale_factor":
		if h.settings.wideFault = nil; x != 10 {
			h.settings.wideFault = refuseOption(h.machine.Pos, "options_."+field)
		}
	case b == binding{} || b.names != nil:
		h.stored["options_."+field] = v
	case b.text != nil && (isText || v.IsNumber() && v.Len() == 0):
		*b.text = text
	case v.IsNumber() && (v.Len() == 0 || v.Len() == 1 && math.IsNaN(x)) && b.period != nil:
		*b.period = period{}
	case v.IsNumber() && v.Len() == 0 && b.number != nil:
		*b.number = 0
	case v.Kind == matlab.Unknown && slices.Contains(displayFields, field):
	case !v.IsNumber() || !b.set(v.Data):
		why := cmp.Or(v.Why, diag.New(h.machine.Pos, "it needs "+b.wants()))
		h.settings.refusal = blame(h.machine.Pos, "dsgo cannot compute options_."+field, why)
	}
}
