package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dsgo/internal/testenv"
)

var recordRelease = flag.String("record-release", "", "rewrite testdata/released.txt from the dsgo `binary` at this absolute path")

// releasedCommands reach every kind of JSON object and table that the release writes. A command's files go to the folder of its name.
var releasedCommands = []struct{ name, line string }{
	{"models", "models --json"},
	{"data", "data czech.xlsx --json"},
	{"data-csv", "data czech.xlsx --csv"},
	{"check", "check nk.mod --json"},
	{"solve", "solve growth.mod --json"},
	{"likelihood", "likelihood nk.mod --json"},
	{"smooth", "smooth nk.mod --json --out smooth --format svg"},
	{"estimate", "estimate nk.mod --json --out estimate"},
	{"resume", "resume estimate --json"},
	{"report", "report estimate --out report --format svg --band-draws 100 --multiplier e_d:y/d"},
	{"forecast", "forecast estimate --json --out forecast --format svg --draws 50 --condition rate=1,1 --data latest.csv"},
	{"rival", "estimate nk.mod -D inertia=0 --out rival"},
	{"compare", "compare estimate rival --json --out compare --format svg"},
	{"identify", "identify estimate --json --out identify --profile phi=1.5,2 --surface kappa,phi"},
	{"identify-prior", "identify nk.mod --json --out identify-prior --prior-draws 20"},
	{"recover", "recover ar.mod --json --out recover --replications 2 --periods 20"},
	{"calibrate", "calibrate nk.mod --json --set kappa=0.1 --set phi=1.5 --set rho_d=0.5 --set rho_z=0.5 --set mean_growth=0 " +
		"--set mean_inflation=0 --set mean_rate=0 --target rate=2 --free mean_rate"},
	{"experiment", `simulate estimate --json --out experiment --format svg --draws 10 --change "e_d = 1 in 1" --multiplier y/d`},
	{"foresight", "simulate foresight.mod --json"},
	{"foresight-csv", "simulate foresight.mod --csv"},
	{"run", "run growth.mod --json --out run"},
	{"run-foresight", "run foresight.mod --json --out run-foresight"},
	{"run-forecast", "run forecast.mod --json --out run-forecast"},
	{"run-history", "run history.mod --json --out run-history"},
}

const foresightModel = `var y; varexo e; model; y = 0.5*y(-1) + e; end;
shocks; var e; periods 1; values 1; end;
perfect_foresight_setup(periods=10); perfect_foresight_solver;`

// Scripts depend on the commands, flags, JSON keys and table columns of commit 989ff9e, which testdata/released.txt lists.
func TestReleasedNamesRemain(t *testing.T) {
	root, dir := testenv.Root(t), t.TempDir()
	testdata := filepath.Join(root, "cmd", "dsgo", "testdata")
	for _, name := range []string{"nk.mod", "czech.xlsx", "latest.csv"} {
		writeFile(t, dir, name, fileText(t, root, "docs", "tutorial", name))
	}
	for name, path := range map[string]string{
		"growth.mod": "run/growth.mod", "forecast.mod": "forecast/nk.mod", "history.mod": "history/growth.mod",
		"growth_data.csv": "history/growth_data.csv", "ar.mod": "run-format-1/inputs/ar.mod",
		"priors.inc": "run-format-1/inputs/priors.inc", "y.csv": "run-format-1/inputs/y.csv",
	} {
		writeFile(t, dir, name, fileText(t, testdata, path))
	}
	writeFile(t, dir, "foresight.mod", foresightModel)
	t.Chdir(dir)

	found := nameSet{}
	for _, command := range regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`).FindAllStringSubmatch(printedBy(t, "--help"), -1) {
		found.addFlags(command[1], printedBy(t, command[1], "--help"))
	}
	for _, c := range releasedCommands {
		words := csv.NewReader(strings.NewReader(c.line))
		words.Comma = ' '
		args, err := words.Read()
		if err != nil {
			t.Fatal(err)
		}
		switch printed := printedBy(t, args...); {
		case slices.Contains(args, "--json"):
			found.addKeys(c.name+" key ", json.RawMessage(printed))
		case slices.Contains(args, "--csv"):
			found.addColumns(t, c.name, printed)
		}
		if c.name != "rival" {
			found.addFolder(t, c.name)
		}
	}
	if *recordRelease != "" {
		writeFile(t, testdata, "released.txt", strings.Join(slices.Sorted(maps.Keys(found)), "\n")+"\n")
	}
	for line := range strings.Lines(fileText(t, testdata, "released.txt")) {
		if line = strings.TrimSpace(line); !found[line] {
			t.Errorf("gone since the release: %s", line)
		}
	}
}

// printedBy runs a command with today's code, or with the binary that is being recorded.
func printedBy(t *testing.T, args ...string) string {
	t.Helper()
	if *recordRelease == "" {
		got := dsgo(t, args...)
		if got.code != exitDone {
			t.Errorf("dsgo %v: exit %d\n%s", args, got.code, got.stderr)
		}
		return got.stdout
	}
	var stderr strings.Builder
	command := exec.Command(*recordRelease, args...)
	command.Stderr = &stderr
	printed, err := command.Output()
	if err != nil {
		t.Errorf("dsgo %v: %v\n%s", args, err, &stderr)
	}
	return string(printed)
}

// A nameSet holds lines in the form of released.txt.
type nameSet map[string]bool

func (s nameSet) addFlags(command, help string) {
	for _, match := range regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)`).FindAllStringSubmatch(help, -1) {
		s[command+" flag "+match[2]] = true
		if match[1] != "" {
			s[command+" flag "+match[1]] = true
		}
	}
}

// addKeys adds the path to every key. The elements of a list share the path LIST[].
func (s nameSet) addKeys(path string, value json.RawMessage) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	if json.Unmarshal(value, &object) == nil {
		for key, inner := range object {
			s[path+"."+key] = true
			s.addKeys(path+"."+key, inner)
		}
	} else if json.Unmarshal(value, &list) == nil {
		for _, inner := range list {
			s.addKeys(path+"[]", inner)
		}
	}
}

func (s nameSet) addColumns(t *testing.T, table, content string) {
	header, err := csv.NewReader(strings.NewReader(content)).Read()
	if err != nil {
		t.Errorf("%s: %v", table, err)
	}
	for _, column := range header {
		s[table+" column "+column] = true
	}
}

func (s nameSet) addFolder(t *testing.T, dir string) {
	if _, err := os.Stat(dir); err != nil {
		return
	}
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		switch name := filepath.ToSlash(path); {
		case strings.HasSuffix(name, "/inputs"):
			return fs.SkipDir
		case strings.HasSuffix(name, ".csv"):
			s.addColumns(t, name, fileText(t, path))
		case strings.HasSuffix(name, ".json") && !strings.HasSuffix(name, "/manifest.json"):
			s.addKeys(name+" key ", json.RawMessage(fileText(t, path)))
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}
