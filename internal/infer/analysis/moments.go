package analysis

import (
	"math"
	"slices"

	"dsgo/internal/infer"
	"dsgo/internal/infer/fitcheck"
	"dsgo/internal/num"
	"dsgo/internal/num/band"
	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
)

// Moment is one of the model's unconditional moments beside the sample's. An observable's includes its measurement error.
type Moment struct {
	Kind              MomentKind
	Variable, Other   infer.Label // Other is only for a Correlation
	Lag               int         // only for an Autocorrelation
	Median, Low, High float64
	Data              float64 // NaN unless the variables are observed
}

// MomentKind tells what a Moment measures.
type MomentKind string

// The kinds of moment.
const (
	Mean            MomentKind = "mean"
	Deviation       MomentKind = "sd"
	Autocorrelation MomentKind = "autocorrelation"
	Correlation     MomentKind = "correlation"
)

const momentLags = 5

// askMoments covers the observed and the main variables, and the correlations among the observed or listed ones.
func askMoments(s *study) error {
	const mostCorrelated = 60
	observed, none := s.p.Observables, math.NaN()
	correlated := union(observed, s.File.Variables)
	variables := union(correlated, s.mainVariables)
	data, err := s.stationaryData()
	if err != nil {
		return err
	}
	for len(data) < len(variables) {
		data = append(data, infer.Unknown(s.p.Data.Len()))
	}
	covariances := s.autocovariances(variables)
	add := func(m Moment, value func(d *draw, lagged []*linalg.Matrix) float64) {
		s.few = append(s.few, question{size: 1, fill: func(d *draw, dst []float64) bool {
			if covariances(d) != nil {
				dst[0] = value(d, covariances(d))
			}
			return covariances(d) != nil && num.Finite(dst[0])
		}, done: func(b band.Bands) {
			m.Median, m.Low, m.High = b.Median[0], b.Low[0], b.High[0]
			s.out.Moments = append(s.out.Moments, m)
		}})
	}
	for i, v := range variables {
		label, mean := s.variables[v], Moment{Kind: Mean, Variable: s.variables[v], Data: none}
		// The mean of data with a trend, or that prefilter took out, is not the model's to match.
		if i < len(observed) && !s.p.Prefilter && !s.trending(i) {
			mean.Data = fitcheck.Mean(data[i])
		}
		add(mean, func(d *draw, _ []*linalg.Matrix) float64 { return d.Units().Rest(v) })
		add(Moment{Kind: Deviation, Variable: label, Data: fitcheck.Deviation(data[i])},
			func(_ *draw, c []*linalg.Matrix) float64 { return math.Sqrt(c[0].At(i, i)) })
		for lag := 1; lag <= momentLags; lag++ {
			r, _ := fitcheck.Correlation(data[i], data[i], lag)
			add(Moment{Kind: Autocorrelation, Variable: label, Lag: lag, Data: r},
				func(_ *draw, c []*linalg.Matrix) float64 { return correlation(c, i, i, lag) })
		}
		for j := i + 1; j < min(len(correlated), mostCorrelated); j++ {
			r, _ := fitcheck.Correlation(data[i], data[j], 0)
			add(Moment{Kind: Correlation, Variable: label, Other: s.variables[variables[j]], Data: r},
				func(_ *draw, c []*linalg.Matrix) float64 { return correlation(c, i, j, 0) })
		}
	}
	return nil
}

func correlation(lagged []*linalg.Matrix, i, j, lag int) float64 {
	if own, other := lagged[0].At(i, i), lagged[0].At(j, j); own > moments.ZeroVariance && other > moments.ZeroVariance {
		return lagged[lag].At(i, j) / math.Sqrt(own*other)
	}
	return math.NaN()
}

// autocovariances gives a draw's matrices, or nil, for variables that start with the observables.
func (s *study) autocovariances(variables []int) func(*draw) []*linalg.Matrix {
	workspace := s.momentsOf(variables)
	return shared(s, func(d *draw, _ []*linalg.Matrix) []*linalg.Matrix {
		w := workspace(d)
		if w == nil {
			return nil
		}
		lagged := w.Autocovariances(momentLags)
		for i, v := range s.p.Observables {
			for j, other := range s.p.Observables {
				lagged[0].Row(i)[j] += d.Calibration.MeasurementCovariance.At(v, other)
			}
		}
		return lagged
	})
}

// trending reports whether observation_trends gives an observable a slope.
func (s *study) trending(observable int) bool {
	space := s.example.Full
	return s.p.Trends != nil && s.example.Fill(space) == nil && space.Trend[observable] != 0
}

// stationaryData gives the observables, less a fitted line where they have a trend.
func (s *study) stationaryData() ([][]float64, error) {
	var all [][]float64
	for i, name := range s.p.Data.Names() {
		column, err := s.p.Data.Column(name)
		if err != nil {
			return nil, err
		}
		if s.trending(i) {
			column = fitcheck.Detrended(column)
		}
		all = append(all, column)
	}
	return all, nil
}

// moment gives the median of a variable's moment, or NaN.
func (a *Analysis) moment(kind MomentKind, variable infer.Label, lag int) float64 {
	i := slices.IndexFunc(a.Moments, func(m Moment) bool { return m.Kind == kind && m.Variable == variable && m.Lag == lag })
	if i < 0 {
		return math.NaN()
	}
	return a.Moments[i].Median
}
