package syntax

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"dsgo/model"
)

func parse(source string) ([]Statement, error) {
	return Parse(source, func(offset int) model.Pos {
		return model.Pos{File: "m.mod", Line: 1 + strings.Count(source[:offset], "\n")}
	})
}

// Each line that must give an error says so in a comment. The parser must find them all in one pass, and no others.
const faulty = `var y z; varexo e    // ERROR a semicolon is missing after the varexo list
parameters a; b = 1;
a = 1 +;              // ERROR expected a number
model;
y = a*y(-1) e;        // ERROR expected ";" but found "e"
z = y^2^3;            // ERROR ambiguous
[name=1] z = 1;       // ERROR text in quotes
z = (y;               // ERROR expected ")"
end;
shocks;
var e; periods 1 2; values 1; // ERROR 2 periods or ranges but 1 values
stderr 1;             // ERROR expected "var"
end;
stoch_simul(order=1 irf=3);   // ERROR a comma is missing before "irf"
initval; y = 1;       // ERROR has no "end;"
`

func TestErrorsAreCollected(t *testing.T) {
	_, err := parse(faulty)
	if err == nil {
		t.Fatal("no error")
	}
	for i, line := range strings.Split(faulty, "\n") {
		got := regexp.MustCompile(fmt.Sprintf(`(?m)^m.mod:%d: .*`, i+1)).FindString(err.Error())
		if _, want, _ := strings.Cut(line, "// ERROR "); (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("line %d gives %q, want %q", i+1, got, want)
		}
	}
}

func TestWhereMATLABStartsAndEnds(t *testing.T) {
	statements, err := parse("parameters a; a = 1; x = 'a%b'; a = 2; // c\ndata = x'; % it's\nz = 1 + ... more\n 2; /* c */\nSteady; disp(a)")
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range statements {
		if native, ok := s.(*Native); ok {
			got = append(got, strings.TrimSpace(native.Text))
		} else {
			got = append(got, fmt.Sprintf("%T", s))
		}
	}
	const want = "*syntax.Declaration|*syntax.Assignment|x = 'a%b'; a = 2;|data = x';|z = 1 + ...\n 2;|*syntax.Command|disp(a)"
	if strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(faulty)
	paths, _ := filepath.Glob("../../../model/modfile/testdata/*.mod")
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		f.Add(string(content))
	}
	f.Fuzz(func(t *testing.T, source string) {
		_, _ = Parse(source, func(offset int) model.Pos {
			if offset < 0 || offset > len(source) {
				t.Fatalf("offset %d is outside the text", offset)
			}
			return model.Pos{}
		})
	})
}

func TestMissingSemicolonAfterAListIsOneError(t *testing.T) {
	for _, c := range [][2]string{
		{"varobs y", "estimated_params; a, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 1, 2; end;"},
		{"varobs y", "a = 1;"}, {"stoch_simul(order=1) y", "disp(a);"}, {"steady", "check;"}, {"model_diagnostics", "stoch_simul(irf=0);"},
		{"var z", "varexo u;"}, {"parameters b", "model; y = a; end;"}, {"predetermined_variables y", "shocks; var e = 1; end;"},
		{"shock_groups; g = e", "h = e; end;"}, {"shock_groups; g = e", "end;"},
	} {
		_, err := parse("var y; varexo e; parameters a;\n" + c[0] + " // no end\n\n" + c[1])
		if err == nil || !strings.HasPrefix(err.Error(), "m.mod:2: syntax error: a semicolon is missing after") ||
			strings.Contains(err.Error(), "\nm.mod") {
			t.Errorf("%q gives %v", c, err)
		}
	}
	if _, err := parse("var y\nforecast;\nparameters\ndata\nperiods;\nstoch_simul y\nforecast;"); err != nil {
		t.Errorf("names that are keywords too: %v", err)
	}
}
