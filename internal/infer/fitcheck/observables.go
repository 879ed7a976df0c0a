package fitcheck

import (
	"fmt"
	"math"
	"slices"
)

// An Observable is a series beside what the model says of it.
type Observable struct {
	Name        string
	Data        []float64 // less any trend
	Innovations []float64 // the one-step prediction errors, over their standard deviations

	ErrorDeviation float64 // of measurement
	Deviation      float64 // in the model, with that error; NaN under a unit root
	Persistence    float64 // the model's autocorrelation
}

// Observables looks at prediction errors, measurement errors and volatilities.
func Observables(all []Observable) []Finding {
	return slices.Concat(measurementErrors(all), volatilities(all), predictionErrors(all))
}

func measurementErrors(all []Observable) []Finding {
	var found instances
	for _, o := range all {
		if data := Deviation(o.Data); data > 0 && o.ErrorDeviation > math.Sqrt(0.5)*data {
			found.add(o.ErrorDeviation/data, o.Name, fmt.Sprintf("%.2g against %.2g in the data", o.ErrorDeviation, data))
		}
	}
	return found.finding(unexplained.Lead,
		"the figures are standard deviations; the equations behind these series are the first to revise")
}

func volatilities(all []Observable) []Finding {
	var found instances
	for _, o := range all {
		data, n := Deviation(o.Data), float64(len(present(o.Data)))
		// The sampling error of a log deviation, if the series were an AR(1).
		squared := o.Persistence * o.Persistence
		gap, standardError := math.Log(o.Deviation/data), math.Sqrt((1+squared)/(1-squared)/(2*n))
		if n >= Fewest && math.Abs(gap) > max(critical(len(all))*standardError, math.Log(1.2)) {
			found.add(gap, o.Name, fmt.Sprintf("%.3g against %.3g", o.Deviation, data))
		}
	}
	return found.finding(volatile.Lead)
}

func predictionErrors(all []Observable) []Finding {
	var offset, persistent, misjudged instances
	limit := critical(len(all))
	for _, o := range all {
		n := float64(len(present(o.Innovations)))
		if n < Fewest {
			continue
		}
		mean, sd := Mean(o.Innovations), Deviation(o.Innovations)
		if math.Abs(mean) > max(limit/math.Sqrt(n), noticeable) {
			offset.add(mean, o.Name, fmt.Sprintf("%+.2f", mean))
		}
		if gap := math.Log(sd); math.Abs(gap) > max(limit/math.Sqrt(2*n), math.Log(1.2)) {
			misjudged.add(gap, o.Name, twoPlaces(sd)+" times")
		}
		if r, pairs := Correlation(o.Innovations, o.Innovations, 1); math.Abs(excess(r, 0, pairs)) > limit && math.Abs(r) > noticeable {
			persistent.add(r, o.Name, twoPlaces(r))
		}
	}
	return slices.Concat(
		offset.finding(biased.Lead,
			"the figures are mean errors in standard deviations, positive where the data lie above; check constants and trends"),
		persistent.finding(predictable.Lead),
		misjudged.finding(missized.Lead))
}
