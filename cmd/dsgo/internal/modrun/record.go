package modrun

import (
	"encoding/json"

	"dsgo/internal/files/jsonout"
	"dsgo/report"
)

type (
	numbers = jsonout.Object[jsonout.Number]
	matrix  = jsonout.Object[numbers]
	series  = jsonout.Object[jsonout.Series]
)

// A record is a command's results for --json. A command fills only the fields that it has.
type record struct {
	Command string `json:"command"`
	File    string `json:"file"`
	Line    int    `json:"line"`
	Error   string `json:"error,omitempty"`

	Residuals   jsonout.Series `json:"residuals,omitempty"`
	SteadyState numbers        `json:"steady_state,omitempty"`
	Eigenvalues []eigenvalue   `json:"eigenvalues,omitempty"`

	Loglinear             bool                   `json:"loglinear,omitempty"`
	Order                 int                    `json:"order,omitempty"`
	StochasticSteadyState numbers                `json:"stochastic_steady_state,omitempty"`
	Policy                matrix                 `json:"policy,omitempty"`
	Moments               matrix                 `json:"moments,omitempty"`
	Correlations          matrix                 `json:"correlations,omitempty"`
	Autocorrelation       series                 `json:"autocorrelations,omitempty"`
	Shares                matrix                 `json:"variance_decomposition,omitempty"`
	SharesByHorizon       jsonout.Object[matrix] `json:"conditional_variance_decomposition,omitempty"`
	Responses             jsonout.Object[series] `json:"irf,omitempty"`
	Path                  series                 `json:"path,omitempty"`

	Welfare numbers         `json:"welfare,omitempty"`
	Rule    numbers         `json:"rule,omitempty"`
	Loss    *jsonout.Number `json:"loss,omitempty"`

	LinearPath series `json:"linear_path,omitempty"`
	Binds      series `json:"binds,omitempty"`

	Estimation    json.RawMessage `json:"estimation,omitempty"`
	Intervals     matrix          `json:"intervals,omitempty"`
	LogLikelihood *jsonout.Number `json:"log_likelihood,omitempty"`

	ResponsesLow      jsonout.Object[series] `json:"irf_low,omitempty"`
	ResponsesHigh     jsonout.Object[series] `json:"irf_high,omitempty"`
	SmoothedShocks    series                 `json:"smoothed_shocks,omitempty"`
	SmoothedVariables series                 `json:"smoothed_variables,omitempty"`
	Decomposition     jsonout.Object[series] `json:"shock_decomposition,omitempty"`

	Comparison matrix `json:"model_comparison,omitempty"`

	Identification *report.Identification `json:"identification,omitempty"`

	Forecast jsonout.Object[series] `json:"forecast,omitempty"`

	Files []string `json:"files,omitempty"`
}

type eigenvalue struct {
	Modulus   jsonout.Number `json:"modulus"`
	Real      jsonout.Number `json:"real"`
	Imaginary jsonout.Number `json:"imaginary"`
}

func (d *driver) writeJSON() error {
	return jsonout.Write(d.Out, struct {
		Commands []*record `json:"commands"`
	}{append([]*record{}, d.records...)})
}
