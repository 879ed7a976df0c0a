package simulatecmd

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnExperimentsFlagTurnsThePathIntoDeviations(t *testing.T) {
	path := filepath.Join(t.TempDir(), "m.mod")
	const source = `var y; varexo e; model; y = 1 + 0.5*y(-1) + e; end; initval; y = 2; end;
		shocks; var e; periods 1; values 1; end; perfect_foresight_setup(periods=60); perfect_foresight_solver;`
	if err := os.WriteFile(path, []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	for flag, want := range map[string]string{"--threads=1": "period,y\n1,3\n2,2.5\n", "--deviations": ",y,2,2,2.5,difference,0.5,,\n"} {
		var got strings.Builder
		cmd := New()
		cmd.SetArgs([]string{path, "--csv", flag})
		cmd.SetOut(&got)
		cmd.SetErr(io.Discard)
		if err := cmd.ExecuteContext(t.Context()); err != nil || !strings.Contains(got.String(), want) {
			t.Errorf("%s: %v\n%s", flag, err, &got)
		}
	}
}
