package main

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// filesUnder lists the files in a folder, less the hidden ones.
func filesUnder(t *testing.T, dir string) (names []string) {
	t.Helper()
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, name)
		}
		return err
	}))
	slices.Sort(names)
	return names
}

func TestOverwriteRemovesOnlyWhatDsgoWrote(t *testing.T) {
	dir := t.TempDir()
	model := writeSmallEstimation(t, dir)
	run := []string{"estimate", model, "--out"}
	study := []string{"recover", model, "--replications", "2", "--periods", "30", "--out"}
	for name, c := range map[string]struct {
		first, second []string
		ledger        bool // the first release kept none
	}{
		"run": {run, study, true}, "study": {study, run, true}, "released run": {run, study, false}, "released study": {study, run, false},
	} {
		out, fresh := filepath.Join(dir, name), filepath.Join(dir, name+" afresh")
		wantDone(t, dsgo(t, append(c.first, out)...))
		copied := "plots/ranks.png"
		if c.first[0] == "estimate" {
			copied = "plots/irf_e.png"
			wantDone(t, dsgo(t, "report", out, "--format", "pdf"))
			wantDone(t, dsgo(t, "report", out, "--format", "svg"))
		}
		if !c.ledger {
			must(t, os.Remove(filepath.Join(out, ".dsgo.files")))
		}
		mine := map[string]string{
			"notes.txt": "1", "plots/mine.png": "2", "tables/mine.csv": "3", "inputs/mine.mod": "4", "checkpoints/mine": "5",
			"tables/multipliers.csv": "a namesake", "plots/multipliers.pdf": "%PDF", "plots/irf_e_before.png": fileText(t, out, copied),
		}
		for name, content := range mine {
			writeFile(t, out, name, content)
		}
		wantDone(t, dsgo(t, append(c.second, out, "--overwrite")...))
		wantDone(t, dsgo(t, append(c.second, fresh)...))
		want := slices.Sorted(slices.Values(slices.AppendSeq(filesUnder(t, fresh), maps.Keys(mine))))
		mayRemain := func(name string) bool { return strings.HasSuffix(name, ".previous") } // these depend on the clock
		if got := slices.DeleteFunc(filesUnder(t, out), mayRemain); !slices.Equal(got, slices.DeleteFunc(want, mayRemain)) {
			t.Errorf("%s: got %q,\nwant %q", name, got, want)
		}
	}
}

func TestOtherRewritesKeepTheUsersFiles(t *testing.T) {
	dir := t.TempDir()
	model := writeSmallEstimation(t, dir)
	for name, c := range map[string]struct {
		first, again []string
		inside       string
	}{
		"identify":  {[]string{"identify", model, "--out"}, nil, "plots"},
		"run":       {[]string{"run", model, "--out"}, nil, "estimation/plots"},
		"responses": {[]string{"run", filepath.Join("testdata", "run", "growth.mod"), "--out"}, nil, "stoch_simul"},
		"models":    {[]string{"models", "--copy", "norway", "--out"}, nil, "."},
		"report":    {[]string{"estimate", model, "--out"}, []string{"report"}, "plots"},
		"resume":    {[]string{"estimate", model, "--out"}, []string{"resume"}, "tables"},
	} {
		out := filepath.Join(dir, name)
		wantDone(t, dsgo(t, append(c.first, out)...))
		writeFile(t, filepath.Join(out, c.inside), "mine.png", "mine")
		again := append(c.first, out, "--overwrite")
		if c.again != nil {
			again = append(c.again, out)
		}
		wantDone(t, dsgo(t, again...))
		files := filesUnder(t, out)
		if fileText(t, out, c.inside, "mine.png") != "mine" ||
			slices.ContainsFunc(files, func(s string) bool { return strings.Contains(s, "yours") }) {
			t.Errorf("%s left %q", name, files)
		}
	}
}
