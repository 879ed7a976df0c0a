package analysis

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"dsgo/internal/infer"
	"dsgo/internal/infer/fitcheck"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/num/linalg"
)

// PredictionError is an observable less its prediction from the periods before, over the standard deviation that the model
// gives that error. It is the mean over the draws, and NaN where the series is missing or the filter's start is still diffuse.
type PredictionError struct {
	Variable infer.Label
	Path     []float64
}

// askChecks must follow askMoments.
func askChecks(s *study) error {
	data, err := s.stationaryData()
	if err != nil {
		return err
	}
	var observables []fitcheck.Observable
	var shocks fitcheck.Shocks
	s.askObservables(&observables, data)
	s.askStandardShocks(&shocks)
	s.conclusions = append(s.conclusions, func() {
		for i := range observables {
			label := s.variables[s.p.Observables[i]]
			observables[i].Deviation, observables[i].Persistence = s.out.moment(Deviation, label, 0), s.out.moment(Autocorrelation, label, 1)
			if s.p.Heteroskedastic() || s.p.Constrained() { // The model's moments are those of usual times, and the data's are not.
				observables[i].Deviation = math.NaN()
			}
		}
		var rejections []fitcheck.Rejection
		for _, r := range s.Rejections {
			rejections = append(rejections, fitcheck.Rejection(r))
			if r.Cause == likelihood.Unfollowed.String() {
				s.out.Checks = append(s.out.Checks, infer.Note{Warning: true,
					Message: fmt.Sprintf("dsgo could not follow the steady-state file at %d of the points tried, and rejected them.", r.Count),
					Details: []string{"the posterior may be cut off there; 'dsgo likelihood --set' at such a point names the line"}})
			}
		}
		for _, f := range slices.Concat(fitcheck.Observables(observables), shocks.Check(), fitcheck.Parameters(s.posteriors()),
			fitcheck.Rejections(rejections, s.Evaluations)) {
			s.out.Checks = append(s.out.Checks, infer.Note{Message: f.Message, Details: f.Details})
		}
	})
	return nil
}

func (s *study) askObservables(into *[]fitcheck.Observable, data [][]float64) {
	observed, periods := s.p.Observables, s.p.Data.Len()
	s.averages = append(s.averages, average{len(observed), periods + 1, func(d *draw, sum *linalg.Matrix) bool {
		history := d.expectedHistory()
		for i := 0; history != nil && i < len(observed); i++ {
			row := sum.Row(i)
			for t := range periods {
				row[t] += history.Innovations.At(t, i)
			}
			row[periods] += math.Sqrt(d.Calibration.MeasurementCovariance.At(observed[i], observed[i]))
		}
		return history != nil
	}, func(mean *linalg.Matrix) {
		for i, v := range observed {
			row := mean.Row(i)
			s.out.PredictionErrors = append(s.out.PredictionErrors, PredictionError{s.variables[v], row[:periods:periods]})
			*into = append(*into, fitcheck.Observable{Name: s.variables[v].Name, Data: data[i], Innovations: row[s.p.Presample:periods],
				ErrorDeviation: row[periods]})
		}
	}})
}

// askStandardShocks finds the moments of the smoothed shocks in a correct model as those of the shocks
// less those of the smoother's errors, which are a drawn history less the expected one.
func (s *study) askStandardShocks(into *fitcheck.Shocks) {
	q, periods, repeats := len(s.varying), s.p.Data.Len(), 1
	if !s.Sampled() {
		// Enough for 16,000 errors of each shock, unless the model is too large for that to be quick.
		states := len(s.example.system.States) + len(s.p.Observables)
		repeats = max(10, min(leastDraws, 16_000/periods, int(2e9/(math.Pow(float64(states), 3)*float64(periods)))))
	}
	width := periods + q + 1 // a shock's path, its covariances and its autocovariance
	s.averages = append(s.averages, average{q, width, func(d *draw, sum *linalg.Matrix) bool {
		expected := d.expectedHistory()
		if expected == nil {
			return false
		}
		scales, correlations := s.standardisation(d)
		errors, products, lagged := linalg.New(periods, q), linalg.New(q, q), linalg.New(q, q)
		for repeat := range repeats {
			drawn := d.smooth(infer.Random(s.Seed, infer.ForChecks, d.index*repeats+repeat))
			if drawn == nil || s.stopped() {
				return false
			}
			for t := range periods {
				for k, shock := range s.varying {
					errors.Set(t, k, scales.At(t, k)*(drawn.Shocks.At(t, shock)-expected.Shocks.At(t, shock)))
				}
			}
			products.AddTMul(products, errors, errors)
			lagged.AddTMul(lagged, errors.View(1, 0, periods-1, q), errors.View(0, 0, periods-1, q))
		}
		for k, shock := range s.varying {
			row := sum.Row(k)
			for t := range periods {
				row[t] += scales.At(t, k) * expected.Shocks.At(t, shock)
			}
			for l := range q {
				row[periods+l] += correlations.At(k, l) - products.At(k, l)/float64(repeats*periods)
			}
			row[periods+q] -= lagged.At(k, k) / float64(repeats*periods)
		}
		return true
	}, func(mean *linalg.Matrix) {
		skip := s.p.Presample
		for _, date := range s.p.Data.Dates()[skip:] {
			name := date.String()
			if name == strconv.Itoa(s.p.FirstObs+skip+len(into.Dates)) { // the row's number, in data without dates
				name = "period " + name
			}
			into.Dates = append(into.Dates, name)
		}
		for k, shock := range s.varying {
			row := mean.Row(k)
			into.Series = append(into.Series, fitcheck.Series{Name: s.shocks[shock].Name, Values: row[skip:periods]})
			into.Covariance, into.Autocovariance = append(into.Covariance, row[periods:periods+q]), append(into.Autocovariance, row[periods+q])
		}
	}})
}

// standardisation gives one over each shock's deviation in each period, or zero where it has none, and the mean
// covariance of the shocks that are multiplied by that.
func (s *study) standardisation(d *draw) (scales, correlations *linalg.Matrix) {
	q, periods := len(s.varying), s.p.Data.Len()
	scales, correlations = linalg.New(periods, q), linalg.New(q, q)
	for first, end := 0, 1; first < periods; first, end = end, end+1 {
		covariance, scale := d.ShockCovariance(first), scales.Row(first)
		for k, shock := range s.varying {
			if variance := covariance.At(shock, shock); variance > 0 {
				scale[k] = 1 / math.Sqrt(variance)
			}
		}
		for ; end < periods && d.ShockCovariance(end) == covariance; end++ {
			copy(scales.Row(end), scale)
		}
		for k, shock := range s.varying {
			for l, other := range s.varying {
				correlations.Row(k)[l] += scale[k] * scale[l] * covariance.At(shock, other) * float64(end-first) / float64(periods)
			}
		}
	}
	return scales, correlations
}

func (s *study) posteriors() (all []fitcheck.Parameter) {
	const enough = 4000
	draws := s.Spread(enough)
	for i := 0; s.Sampled() && i < len(s.p.Parameters); i++ {
		values := make([]float64, len(draws))
		for k, theta := range draws {
			values[k] = theta[i]
		}
		slices.Sort(values)
		all = append(all, fitcheck.Parameter{Name: s.p.Parameters[i].Name, Prior: s.p.Parameters[i].Prior, Cut: s.p.PriorTrunc, Draws: values})
	}
	return all
}
