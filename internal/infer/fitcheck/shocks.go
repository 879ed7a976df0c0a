package fitcheck

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Shocks are the expected smoothed shocks, each over its standard deviation. Where the data do not reveal
// them fully they are correlated even if the model is right, so they come with the moments that they then have.
type Shocks struct {
	Series         []Series
	Dates          []string
	Covariance     [][]float64
	Autocovariance []float64 // at one lag
}

// Check looks for outliers, autocorrelation and correlation.
func (s Shocks) Check() []Finding {
	// The smoothed path of a shock that the data hardly reveal is an echo of the others.
	const leastShare = 0.1
	var revealed []int
	for i := range s.Series {
		if s.Covariance[i][i] >= leastShare {
			revealed = append(revealed, i)
		}
	}
	return slices.Concat(s.outliers(), s.autocorrelated(revealed), s.correlated(revealed))
}

func (s Shocks) outliers() []Finding {
	var found instances
	limit := max(4, critical(len(s.Series)*len(s.Dates)))
	for _, series := range s.Series {
		for t, x := range series.Values {
			if math.Abs(x) > limit {
				found.add(x, series.Name+" in "+s.Dates[t], fmt.Sprintf("%+.1f", x))
			}
		}
	}
	return found.finding(tooLarge.Lead,
		fmt.Sprintf("a normal shock passes %.1f once in %.0f periods; such episodes inflate the estimated deviations",
			limit, math.Round(0.5/distuv.UnitNormal.CDF(-limit)/1000)*1000))
}

// persistence is the autocorrelation that a smoothed shock has if the model is right.
func (s Shocks) persistence(i int) float64 {
	return min(max(s.Autocovariance[i]/s.Covariance[i][i], -0.95), 0.95)
}

// noticeable is a gap in a correlation that is worth a reader's time, however long the sample.
const noticeable = 0.2

func (s Shocks) autocorrelated(revealed []int) []Finding {
	var found, excused instances
	limit := critical(len(revealed))
	for _, i := range revealed {
		x := s.Series[i]
		r, n := Correlation(x.Values, x.Values, 1)
		switch expected := s.persistence(i); {
		case math.Abs(excess(r, expected, n)) > limit && math.Abs(r-expected) > noticeable:
			found.add(r, x.Name, against(r, expected))
		case math.Abs(excess(r, 0, n)) > limit && math.Abs(r) > noticeable:
			excused.add(r, x.Name, against(r, expected))
		}
	}
	return append(found.finding(persistentShocks.Lead,
		"the processes that they drive lack dynamics which the data have"),
		excused.finding("Some smoothed shocks are autocorrelated, but about as much as smoothing alone would make them",
			"the data reveal only a part of these shocks, so this is no evidence against the model")...)
}

func (s Shocks) correlated(revealed []int) []Finding {
	var found instances
	limit := critical(len(revealed) * (len(revealed) - 1) / 2)
	for k, i := range revealed {
		for _, j := range revealed[k+1:] {
			r, n := Correlation(s.Series[i].Values, s.Series[j].Values, 0)
			expected := s.Covariance[i][j] / math.Sqrt(s.Covariance[i][i]*s.Covariance[j][j])
			// Two persistent series hold fewer independent pairs (Bartlett).
			both := max(0, s.persistence(i)*s.persistence(j))
			z := excess(r, expected, n) * math.Sqrt((1-both)/(1+both))
			if math.Abs(z) > limit && math.Abs(r-expected) > noticeable {
				found.add(r-expected, s.Series[i].Name+" with "+s.Series[j].Name, against(r, expected))
			}
		}
	}
	return found.finding(linked.Lead,
		"a link between them is missing from the equations; or estimate their correlation")
}

func against(r, expected float64) string {
	if math.Abs(expected) < 0.1 {
		return twoPlaces(r)
	}
	return twoPlaces(r) + " where " + twoPlaces(expected) + " is expected"
}
