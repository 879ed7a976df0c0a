package policy

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"dsgo/internal/study/experiment"
	"dsgo/model"
)

func TestWriteIsWholeOrNothing(t *testing.T) {
	y := experiment.Series{
		Symbol: model.Symbol{Name: "y"}, Baseline: 2, Percent: true,
		Level: []float64{3, 2.5}, Deviation: experiment.Values{Centre: []float64{50, 25}},
	}
	v := View{Show: 2, Result: &experiment.Result{Model: "m", Shown: []string{"y"}, Outcomes: []experiment.Outcome{
		{Name: "+5%", Description: []string{"g rises."}, Periods: 2, Series: []experiment.Series{y}},
	}}}
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := v.Write(ctx, dir, "svg", 1)
	if entries, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(entries) > 0 {
		t.Errorf("%v left %v", err, entries)
	}
	err = v.Write(t.Context(), dir, "svg", 1)
	const want = "scenario,variable,period,baseline,level,unit,deviation,low,high\n'+5%,y,1,2,3,percent,50,,\n'+5%,y,2,2,2.5,percent,25,,\n"
	if got, _ := os.ReadFile(filepath.Join(dir, "tables", "deviations.csv")); string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}
