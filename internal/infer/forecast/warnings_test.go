package forecast_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

// atKnownValues is y = y(-1)/2 + e and z = y + u, with deviations of 1 and 1/2. z is observed with an error.
func atKnownValues(t *testing.T, csv string) (*estimate.Posterior, *estimate.Result) {
	t.Helper()
	p := infertest.LoadText(t, `var y z; varexo e u; parameters rho; model; y = rho*y(-1) + e; z = y + u; end;
		shocks; var e = 1; var u = 0.25; var z = 0.01; end; varobs y z; estimated_params; rho, beta_pdf, 0.5, 0.1; end;`, csv)
	return p, &estimate.Result{Modes: []estimate.Mode{{At: []float64{0.5}}}, Parameters: make([]estimate.Parameter, 1)}
}

// history is some quarters from 2000 of that model, as CSV, with edit applied to each row.
func history(quarters int, edit func(t int, y, z float64) (float64, float64)) string {
	random, y, csv := rand.New(rand.NewPCG(1, 1)), 0.0, "date,y,z\n"
	for t := range quarters {
		y = y/2 + random.NormFloat64()
		a, b := edit(t, y, y+random.NormFloat64()/2)
		csv += fmt.Sprintf("%dQ%d,%v,%v\n", 2000+t/4, 1+t%4, a, b)
	}
	return csv
}

func unedited(_ int, y, z float64) (float64, float64) { return y, z }

func tableOf(t *testing.T, csv string) *data.Table {
	t.Helper()
	table, err := data.Open("d.csv", data.Options{ReadFile: func(string) ([]byte, error) { return []byte(csv), nil }})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func said(f *estimate.Forecast) string { return fmt.Sprint(f.Notes, f.Warnings) }

func TestGapsInTheRunsDataStay(t *testing.T) {
	blanked := func(t int, y, z float64) (float64, float64) {
		switch t {
		case 37, 38:
			return math.NaN(), math.NaN()
		case 39:
			return math.NaN(), z // so y has ended, and is waited for
		}
		return y, z
	}
	p, r := atKnownValues(t, history(40, blanked))
	whole := tableOf(t, history(40, unedited))
	kept := predicted(t, p, r, estimate.ForecastChoices{Data: whole})
	for _, want := range []string{"stays blank, though they have values for it: 2 values of z from 2009Q2 to 2009Q3", "blank: 3 values of y"} {
		if !strings.Contains(said(kept), want) {
			t.Errorf("want %q in %s", want, said(kept))
		}
	}
	z, _ := whole.Column("z")
	if got := kept.Variables[1].Data[16:]; got[0] != z[36] || !math.IsNaN(got[1]) || !math.IsNaN(got[2]) || got[3] != z[39] {
		t.Errorf("the data of z end in %v", got)
	}
	filled := predicted(t, p, r, estimate.ForecastChoices{Data: whole, FillBlanks: true})
	if !slices.Equal(filled.Variables[1].Data, z[20:]) || strings.Contains(said(filled), "stays blank") || filled.Warnings != nil {
		t.Errorf("with FillBlanks, z is %v: %s", filled.Variables[1].Data, said(filled))
	}
}

func TestAPathsDataHoldLateObservationsAndNoSmoothedValues(t *testing.T) {
	p, r := atKnownValues(t, history(40, func(t int, y, z float64) (float64, float64) {
		switch t {
		case 30:
			return math.NaN(), 1
		case 38:
			return math.NaN(), math.NaN()
		case 39:
			return math.NaN(), 2
		}
		return y, z
	}))
	f := predicted(t, p, r, estimate.ForecastChoices{})
	y, z := f.Variables[0], f.Variables[1]
	if f.Nowcasts != 2 || len(z.Data) != 22 || !math.IsNaN(z.Data[20]) || z.Data[21] != 2 {
		t.Errorf("%d nowcasts, and z is %v", f.Nowcasts, z.Data)
	}
	if !math.IsNaN(y.Data[12]) || math.IsNaN(y.Past[12]) || y.Data[13] != y.Past[13] {
		t.Errorf("y has the data %v and the past %v", y.Data, y.Past)
	}
}

func TestNewerDataInOtherUnitsAreCaught(t *testing.T) {
	p, r := atKnownValues(t, history(40, unedited))
	from := func(first int, change func(y float64) float64) estimate.ForecastChoices {
		return estimate.ForecastChoices{Data: tableOf(t, history(42, func(t int, y, z float64) (float64, float64) {
			if t >= first {
				y = change(y)
			}
			return y, z
		}))}
	}
	if _, err := estimate.Predict(t.Context(), p, r, from(0, func(y float64) float64 { return y + 100 })); err == nil ||
		!strings.Contains(err.Error(), "y in the newer data is not the series that the run used") {
		t.Errorf("a history in levels: %v", err)
	}
	for _, factor := range []float64{0.01, 4} {
		if _, err := estimate.Revise(t.Context(), p, r, nil, from(0, func(y float64) float64 { return factor * y })); err == nil ||
			!strings.Contains(err.Error(), "revise its whole history") {
			t.Errorf("a history times %g: %v", factor, err)
		}
	}
	// Fewer decimals must not hide a few values in other units.
	mixed := history(42, func(t int, y, z float64) (float64, float64) {
		return math.Round(100*y)/100 + 100*float64(t/35), z
	})
	if _, err := estimate.Predict(t.Context(), p, r, estimate.ForecastChoices{Data: tableOf(t, mixed)}); err == nil {
		t.Error("five values in levels have passed")
	}
	random := rand.New(rand.NewPCG(2, 2))
	if f := predicted(t, p, r, from(0, func(y float64) float64 { return y + 0.1 + 0.4*random.NormFloat64() })); f.Warnings != nil {
		t.Errorf("a benchmark revision: %s", said(f))
	}
	for want, c := range map[string]estimate.ForecastChoices{
		"revise much of y":            from(28, func(y float64) float64 { return y / 100 }),
		"The series y has a mean":     from(11, func(y float64) float64 { return y + 6 }),
		"y is 30 in 2010Q2":           from(41, func(float64) float64 { return 30 }),
		"data of y are far from what": from(40, func(y float64) float64 { return 100 * y }),
	} {
		if got := said(predicted(t, p, r, c)); !strings.Contains(got, want) {
			t.Errorf("want %q in %s", want, got)
		}
	}
	if f := predicted(t, p, r, from(0, func(y float64) float64 { return y + 0.2 })); f.Warnings != nil {
		t.Errorf("an ordinary revision: %s", said(f))
	}
}

func TestConditionsThatNeedHugeShocksGetAWarning(t *testing.T) {
	p, r := atKnownValues(t, history(40, func(t int, y, z float64) (float64, float64) {
		if t == 39 {
			return 0, 0 // so that y would stay at zero
		}
		return y, z
	}))
	for _, c := range []struct {
		variable string
		values   []float64
		shocks   []string
		want     string
	}{
		{"y", []float64{4.9}, nil, ""},
		{"y", []float64{4, 6.5}, nil, ""}, // the second shock is 4.5
		{"y", []float64{-5.5}, nil, "5.5 standard deviations in 2010Q1"},
		{"z", []float64{3}, nil, ""},
		{"z", []float64{3}, []string{"u"}, "u moves most, by 6.0"},
		{"z", []float64{5.9}, nil, "5.3 standard deviations"}, // 5.9/sqrt(1.25), though neither shock alone is at 5
		{"y", []float64{0, 75}, nil, "write 0.75"},
	} {
		f := predicted(t, p, r, estimate.ForecastChoices{Shocks: c.shocks,
			Conditions: []estimate.Condition{{Variable: c.variable, Values: c.values}}})
		if (f.Warnings == nil) != (c.want == "") || !strings.Contains(said(f), c.want) {
			t.Errorf("%s=%v: want %q in %s", c.variable, c.values, c.want, said(f))
		}
	}
}
