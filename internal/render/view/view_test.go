package view

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dsgo/estimate"
)

func labels(names string) (all []estimate.Label) {
	for name := range strings.FieldsSeq(names) {
		all = append(all, estimate.Label{Name: name})
	}
	return all
}

func TestChoose(t *testing.T) {
	r := &estimate.Result{Setup: estimate.Setup{Shocks: labels("e u"), Variables: labels("y pi r")}}
	r.MainShocks = labels("u")
	if c, err := Choose(r, nil, nil); err != nil || !slices.Equal(c.Shocks, labels("u e")) || !slices.Equal(c.Variables, labels("y pi r")) {
		t.Errorf("by default: %+v, %v", c, err)
	}
	if c, err := Choose(r, []string{"e"}, []string{"r", "y"}); err != nil || len(c.Shocks) != 1 || !slices.Equal(c.Featured, labels("r y")) {
		t.Errorf("by name: %+v, %v", c, err)
	}
	if _, err := Choose(r, nil, []string{"pie"}); err == nil || !strings.Contains(err.Error(), `no variable "pie"`) {
		t.Error(err)
	}
}

func TestBandsOverDrawsAreWrittenWithSevenDigits(t *testing.T) {
	r := &estimate.Result{Chains: make([]estimate.Chain, 1)}
	out, err := NewFolder("", 1, "")
	if err != nil {
		t.Fatal(err)
	}
	out.AddTable("irf", r, BandHeader("shock", "period"), func(w Rows) {
		w.BandRows(estimate.Band{Median: []float64{1.0 / 3}, Low: []float64{math.NaN()}, High: []float64{2}}, "=e")
	})
	dir := t.TempDir()
	err = out.Write(t.Context(), dir)
	got, _ := os.ReadFile(filepath.Join(dir, "tables", "irf.csv"))
	if want := "shock,period,median,low,high,low68,high68,converged\n'=e,1,0.3333333,,2,,,false\n"; string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRoundingErrorIsDrawnFlat(t *testing.T) {
	names := labels("e y noise")
	all := NewResponses(&estimate.Result{}, []estimate.Response{
		{Shock: names[0], Variable: names[1], Band: estimate.Band{Median: []float64{1, 0.5}}},
		{Shock: names[0], Variable: names[2], Band: estimate.Band{Median: []float64{1e-15, 0}}},
	})
	moving, _ := all.Panel(names[0], names[1])
	flat, _ := all.Panel(names[0], names[2])
	if _, known := all.Panel(names[1], names[1]); known || moving.Note != "" || flat.Note != "no response" {
		t.Errorf("%t, %q, %q", known, moving.Note, flat.Note)
	}
}
