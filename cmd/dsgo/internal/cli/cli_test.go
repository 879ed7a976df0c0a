package cli

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/spf13/cobra"

	"dsgo/model/modfile"
)

func TestSetWinsOverValuesWhereverItStands(t *testing.T) {
	path := filepath.Join(t.TempDir(), "m.values")
	written := []modfile.Setting{{Name: "a", Value: 9}, {Name: "a", Value: 1.0 / 3}}
	if err := WriteValues(path, []string{"a comment\nb = 1;"}, written); err != nil {
		t.Fatal(err)
	}
	var flags ModelFlags
	cmd := &cobra.Command{}
	flags.Add(cmd)
	err := cmd.ParseFlags([]string{"--set", "a=2", "--values", path})
	if want := []modfile.Setting{written[1], {Name: "a", Value: 2}}; err != nil || !slices.Equal(flags.Input("m").Set, want) {
		t.Errorf("got %v, %v", flags.Set, err)
	}
}

func TestFlagsRefuseBadValues(t *testing.T) {
	for _, argument := range []string{"--n=0", "--n=4", "--n=1.5", "--set=a", "--set=a=NaN", "--set==1", "--decimal=dot", "--group=Policy"} {
		var flags ModelFlags
		cmd := &cobra.Command{}
		flags.Add(cmd)
		flags.AddData(cmd)
		new(AnalysisFlags).Add(cmd)
		AddCountFlag(cmd, new(int), "n", 1, 3, "")
		if err := cmd.ParseFlags([]string{"--n=3", "--set=a=1", "--decimal=Comma", "--group=Policy=e"}); err != nil {
			t.Fatal(err)
		} else if cmd.ParseFlags([]string{argument}) == nil {
			t.Errorf("%s was accepted", argument)
		}
	}
}

func TestAShellReadsAShellWordBack(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no sh")
	}
	for path, want := range map[string]string{"nk-run": "nk-run", "it's a $HOME *": "it's a $HOME *", "-run": "./-run"} {
		if got, err := exec.Command("sh", "-c", "printf %s "+ShellWord(path)).Output(); string(got) != want {
			t.Errorf("%q became %q, %v", path, got, err)
		}
	}
}
