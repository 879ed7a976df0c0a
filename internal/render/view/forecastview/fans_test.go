package forecastview

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/render/chart"
)

func TestAFansDataLineHoldsTheDataAlone(t *testing.T) {
	none := math.NaN()
	v := estimate.ForecastPath{Past: []float64{1, 2, 3, 4}, Data: []float64{1, 2, none, 4, none, 6}}
	var got []string
	for _, layer := range historyLines(v, chart.Sequence(1, 8)) {
		line := layer.(chart.Line)
		got = append(got, fmt.Sprint(line.Label, line.Y))
	}
	if want := []string{"Smoothed[NaN 2 3 4]", "Data[1 2 NaN 4 NaN 6]"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
