package view

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"dsgo/estimate"
	"dsgo/internal/render/chart"
)

// ModelUnits stands on an axis whose unit the model file does not state.
const ModelUnits = "Model units"

var statedUnit = regexp.MustCompile(`^(.+?)(?:, ([^,()]{0,12}(?:%|per ?cent)[^,()]{0,24})| \(([^()]{0,12}(?:%|per ?cent)[^()]{0,24})\))$`)

// SplitUnit takes a unit in percent off the end of a long name, as in "GDP growth, percent" or "Debt (% of GDP)".
func SplitUnit(l estimate.Label) (name, unit string) {
	if strings.Contains(l.LongName, "%") || strings.Contains(l.LongName, "cent") {
		if parts := statedUnit.FindStringSubmatch(l.LongName); parts != nil {
			return parts[1], cmp.Or(parts[2], parts[3])
		}
	}
	return l.LongName, ""
}

// LevelUnit labels the axis of a variable's values.
func LevelUnit(l estimate.Label) string {
	_, unit := SplitUnit(l)
	return cmp.Or(unit, ModelUnits)
}

// ChangeUnit is the unit of a difference between two of a variable's values.
func ChangeUnit(l estimate.Label) string {
	switch _, unit := SplitUnit(l); unit {
	case "":
		return "model units"
	case "%", "percent", "per cent":
		return "% points"
	default:
		return strings.Replace(unit, "percent ", "% ", 1)
	}
}

// PeriodName is "Quarter", "Month" and so on, or "Period" for data without dates.
func PeriodName(r *estimate.Result) string {
	if p := r.Setup.Periods; len(p) > 1 && p[0].Year >= 1000 {
		switch math.Round(1 / (p[1].Year - p[0].Year)) {
		case 1:
			return "Year"
		case 2:
			return "Half-year"
		case 4:
			return "Quarter"
		case 12:
			return "Month"
		}
	}
	return "Period"
}

// HorizonAxis is ResponseAxis in the data's own periods.
func HorizonAxis(r *estimate.Result) chart.Axis {
	axis := ResponseAxis
	axis.Label = PeriodName(r) + " (1 = impact)"
	return axis
}
