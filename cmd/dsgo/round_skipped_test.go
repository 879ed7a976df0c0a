package main

import "testing"

// Both series are white noise, and z ends early, so that the skipped quarters of y lie among the nowcasts.
func TestSkippedValuesStayPublishedThroughARound(t *testing.T) {
	t.Chdir(t.TempDir())
	model := writeFile(t, ".", "m.mod", `var x y z; varexo e u; parameters k; k = 1; model; y = k*e; z = u; x = y; end;
		shocks; var e = 1; var u = 1; end; varobs y z; estimated_params; k, 1, 0.1, 10; end; estimation(datafile='y.csv');`)
	writeFile(t, ".", "y.csv", "date,y,z\n2000Q1,1,1\n2000Q2,-1,0\n2000Q3,1,-1\n2000Q4,20,\n2001Q1,30,\n2001Q2,2,\n")
	wantDone(t, dsgo(t, "estimate", model, "--skip", "y@2000Q4:2001Q1", "--out", "run"))
	show := func(args ...string) []string { return append(args, "--show", "s = sum(y, 4)", "--format", "svg") }

	f := dsgoJSON[forecastReply](t, show("forecast", "run")...).Variables
	wantPath(t, "y", f["y"]["low"][:3], []float64{20, 30, 2}, 1e-9)
	wantPath(t, "its sum", f["s"]["high"][:3], []float64{21, 50, 53}, 1e-9)

	// A skipped value is revised. That changes the sum, and nothing that the model infers.
	newer := writeFile(t, ".", "new.csv", "date,y,z\n2001Q1,35,\n2001Q3,1,0\n")
	type change struct {
		Old, New        []float64
		News, Revisions map[string][]float64
	}
	type revision struct{ Variables map[string]change }
	s := dsgoJSON[revision](t, show("revise", "run", "--data", newer)...).Variables["s"]
	wantPath(t, "2001Q4", []float64{s.Old[0], s.New[0], s.Revisions["y"][0], s.News["y"][0]}, []float64{32, 38, 5, 1}, 1e-9)

	wantDone(t, dsgo(t, "update", "run", "--data", newer, "--out", "spring"))
	f = dsgoJSON[forecastReply](t, show("forecast", "spring")...).Variables
	wantPath(t, "the sum after an update", f["s"]["median"][:1], []float64{38}, 1e-6)

	// The old data end before the skipped quarters, which the model must still not see.
	older := writeFile(t, ".", "old.csv", "date,y,z\n2000Q3,1,-1\n")
	v := dsgoJSON[revision](t, show("revise", "run", "--old", older, "--data", "y.csv")...).Variables
	wantPath(t, "x", v["x"].New[:3], []float64{0, 0, 2}, 1e-9)
	wantPath(t, "the old y", v["y"].Old[:3], []float64{0, 0, 0}, 1e-9)
	wantPath(t, "the new y", v["y"].New[:3], []float64{20, 30, 2}, 1e-9)
}
