package modrun

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"dsgo/internal/files/text"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
	"dsgo/model"
)

func (s *stochastic) theoreticalMoments() error {
	o := s.Moments
	if o.OneSidedHP > 0 {
		return &model.Error{Pos: s.Pos, Message: "one_sided_hp_filter has no theoretical moments",
			Details: []string{"add periods=1000 for simulated ones"}}
	}
	w, err := s.workspace()
	if err != nil {
		return err
	}
	var lagged []*linalg.Matrix
	var parts *linalg.Matrix
	if gain := s.gain(); gain != nil {
		if lagged, parts, err = w.Filtered(gain, o.Grid, o.Lags); err != nil {
			return &model.Error{Pos: s.Pos, Message: "the filtered variables have no moments: the filter leaves a unit root in them"}
		}
	} else if lagged = w.Autocovariances(o.Lags); !o.NoDecomposition {
		parts = w.Contributions()
	}
	covariance := lagged[0]
	g := grid{title: "THEORETICAL MOMENTS" + s.filterName(), corner: "variable", columns: []string{"mean", "sd", "variance"}, decimals: 6}
	var nonstationary []string
	for i, v := range s.variables {
		mean, variance := s.solution.Rest(v), covariance.At(i, i)
		if math.IsNaN(variance) {
			mean, nonstationary = math.NaN(), append(nonstationary, s.names[i])
		}
		g.add(s.names[i], mean, math.Sqrt(variance), variance)
	}
	s.record.Moments = g.matrix()
	if s.show(g); nonstationary != nil {
		s.printf("A unit root leaves these without moments: %s.\n", text.List(nonstationary))
	}
	if !o.NoDecomposition {
		s.record.Shares = s.decomposition("VARIANCE DECOMPOSITION (in percent)"+s.filterName(), parts)
	}
	s.conditionalDecomposition(w)
	s.correlations("MATRIX OF CORRELATIONS", covariance)
	s.autocorrelations("COEFFICIENTS OF AUTOCORRELATION", covariance,
		func(i, lag int) float64 { return lagged[lag].At(i, i) / covariance.At(i, i) })
	return nil
}

func (s *stochastic) workspace() (*moments.Workspace, error) {
	w := moments.New(s.variables)
	if err := w.Set(s.solution.System()); err != nil {
		return nil, &model.Error{Pos: s.Pos, Message: "the model has no moments: " + err.Error(),
			Details: []string{"check the shocks' variances, and look for roots near one with the command check"}}
	}
	return w, nil
}

func (s *stochastic) gain() moments.Gain {
	switch o := s.Moments; {
	case o.HP > 0:
		return moments.HPGain(o.HP)
	case o.Band != nil:
		return moments.BandGain(float64(o.Band[0]), float64(o.Band[1]))
	}
	return nil
}

func (s *stochastic) filterName() string {
	switch o := s.Moments; {
	case o.HP > 0:
		return fmt.Sprintf(" (HP filter, lambda = %g)", o.HP)
	case o.OneSidedHP > 0:
		return fmt.Sprintf(" (one-sided HP filter, lambda = %g)", o.OneSidedHP)
	case o.Band != nil:
		return fmt.Sprintf(" (band-pass filter, %d to %d periods)", o.Band[0], o.Band[1])
	}
	return ""
}

// decomposition shows each shock's share, and then the shares again for the variables that are measured with error.
func (s *stochastic) decomposition(title string, parts *linalg.Matrix) matrix {
	plain := grid{title: title, columns: s.shocks, decimals: 2}
	measured := grid{title: title + ", WITH MEASUREMENT ERROR", columns: append(slices.Clone(s.shocks), "(error)"), decimals: 2}
	for i, v := range s.variables {
		row := slices.Clip(parts.Row(i)[:len(s.shocks)])
		plain.add(s.names[i], percentages(row)...)
		if noise := s.Calibration.MeasurementCovariance.At(v, v); noise > 0 {
			measured.add(s.names[i], percentages(append(row, noise))...)
		}
	}
	s.show(plain.defined())
	s.show(measured.defined())
	return plain.matrix()
}

func percentages(parts []float64) []float64 {
	shares := linalg.New(1, len(parts))
	copy(shares.Row(0), parts)
	moments.Shares(shares).Scale(100)
	return shares.Row(0)
}

func (s *stochastic) conditionalDecomposition(w *moments.Workspace) {
	horizons := slices.Compact(slices.Sorted(slices.Values(s.Moments.Horizons)))
	for k, parts := range w.ForecastErrors(horizons) {
		period := strconv.Itoa(horizons[k])
		s.record.SharesByHorizon.Add(period, s.decomposition("CONDITIONAL VARIANCE DECOMPOSITION (in percent), period "+period, parts))
	}
}

// varying lists the places among the variables of those that have a variance.
func varying(covariance *linalg.Matrix) (places []int) {
	for i := range covariance.Rows {
		if covariance.At(i, i) > moments.ZeroVariance {
			places = append(places, i)
		}
	}
	return places
}

func (s *stochastic) correlations(title string, covariance *linalg.Matrix) {
	if s.Moments.NoCorrelations {
		return
	}
	g, places := grid{title: title + s.filterName(), decimals: 4}, varying(covariance)
	for _, i := range places {
		row := make([]float64, len(places))
		for k, j := range places {
			row[k] = covariance.At(i, j) / math.Sqrt(covariance.At(i, i)) / math.Sqrt(covariance.At(j, j))
		}
		g.add(s.names[i], row...)
	}
	g.columns = g.rows
	s.record.Correlations = g.matrix()
	s.show(g)
}

func (s *stochastic) autocorrelations(title string, covariance *linalg.Matrix, at func(place, lag int) float64) {
	g := grid{title: title + s.filterName(), corner: "order", decimals: 4}
	if s.Moments.Lags == 0 {
		return
	}
	for lag := range s.Moments.Lags {
		g.columns = append(g.columns, strconv.Itoa(lag+1))
	}
	for _, i := range varying(covariance) {
		row := make([]float64, s.Moments.Lags)
		for lag := range row {
			row[lag] = at(i, lag+1)
		}
		g.add(s.names[i], row...)
		s.record.Autocorrelation.Add(s.names[i], row)
	}
	s.show(g)
}
