package main

import (
	"slices"
	"strings"
	"testing"
)

// assetFile writes a model whose price is the discounted dividend of period 3.
func assetFile(t *testing.T, equation string) string {
	t.Helper()
	return writeFile(t, t.TempDir(), "asset.mod", `var p (long_name='Price') q; varexo d; parameters beta; beta = 0.5;
model; p = d + beta*p(+1);
`+equation+` end;
shocks; var d; periods 3; values 8; end;
perfect_foresight_setup(periods=4); perfect_foresight_solver;`)
}

func TestSimulatePrintsThePathInThreeForms(t *testing.T) {
	file := assetFile(t, "q = p(-1);")
	got := dsgoJSON[struct{ Path map[string][]float64 }](t, "simulate", file, "--set", "beta=0.25")
	if !slices.Equal(got.Path["p"], []float64{0.5, 2, 8, 0}) || !slices.Equal(got.Path["q"], []float64{0, 0.5, 2, 8}) {
		t.Errorf("JSON: %v", got.Path)
	}
	if csv := dsgo(t, "simulate", file, "--csv").stdout; csv != "period,p,q\n1,2,0\n2,4,2\n3,8,4\n4,0,8\n" {
		t.Errorf("CSV:\n%s", csv)
	}
	table := dsgo(t, "simulate", file).stdout
	if !strings.Contains(strings.Join(strings.Fields(table), " "), "period before 1 2 4 p 0 2 4 0 Price q 0 0 2 8") {
		t.Errorf("table:\n%s", table)
	}
}

func TestSimulateSaysWhatIsWrong(t *testing.T) {
	file := assetFile(t, "q = log(5 - d);")
	wantFailure(t, dsgo(t, "simulate", file), exitInput, "asset.mod:5", "equation 2 (line 3)", "period 3", "log(-3)")
	wantFailure(t, dsgo(t, "simulate", file, "--csv", "--json"), exitUsage, "csv")
	wantFailure(t, dsgo(t, "simulate", "hubert3"), exitInput, "no perfect-foresight problem")
}
