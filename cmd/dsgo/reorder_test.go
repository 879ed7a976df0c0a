package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// A shuffler puts a list into some order.
type shuffler func(items []string) []string

// shuffledModel has long leads and lags, a static part, a root near one and every kind of estimated number.
// Its shocks are uncorrelated where responses are asked for, as their order then rightly matters.
func shuffledModel(order shuffler, persistence float64) string {
	words := func(list string) string { return strings.Join(order(strings.Fields(list)), " ") }
	lines := func(list ...string) string { return strings.Join(order(list), "\n") }
	return fmt.Sprintf("var %s;\nvarexo %s;\nparameters %s;\n%s\nmodel;\n%s\nend;\ninitval;\n%s\nend;\nshocks;\n%s\nend;\n"+
		"steady;\nstoch_simul(order=1, irf=6, nograph, "+
		"conditional_variance_decomposition=4);\nsimul(periods=8);\nvarobs %s;\nestimated_params;\n%s\nend;\n"+
		"estimation(datafile=d);",
		words("y c k a g ahead average level"), words("e_a e_g e_m"), words("alpha beta delta rho"),
		lines("alpha = 0.33;", "beta = 0.98;", "delta = 0.1;", fmt.Sprintf("rho = %v;", persistence)),
		lines("1/c = beta/c(+1)*(alpha*y(+1)/k + 1 - delta);", "y = exp(a)*k(-1)^alpha;", "k = y - c - 0.2*g + (1 - delta)*k(-1);",
			"a = rho*a(-1) + e_a;",
			"log(g) = 0.5*log(g(-1)) + e_g + 0.4*e_g(-2);", "ahead = c(+3) + e_m;", "average = (y + y(-1) + y(-2))/3;",
			"level = 0.999*level(-1) + a;"),
		lines("y = 1.6;", "c = 1;", "k = 4.5;", "g = 1;", "ahead = 1;", "average = 1.6;"),
		lines("var e_a; stderr 0.01;", "var e_g; stderr 0.05;", "var e_m; stderr 0.02;", "var e_a; periods 3; values 0.1;"),
		words("y ahead"),
		lines("rho, beta_pdf, 0.7, 0.1;", "delta, gamma_pdf, 0.11, 0.01;", "stderr e_g, inv_gamma_pdf, 0.04, inf;",
			"stderr y, inv_gamma_pdf, 0.01, inf;",
			"corr e_a, e_g, normal_pdf, 0.3, 0.1;"))
}

// flatten keys every number in some JSON by the path to it.
func flatten(path string, content json.RawMessage, into map[string]float64) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	var number float64
	switch {
	case json.Unmarshal(content, &object) == nil:
		for key, value := range object {
			flatten(path+"/"+key, value, into)
		}
	case json.Unmarshal(content, &list) == nil:
		for i, value := range list {
			flatten(fmt.Sprint(path, "/", i), value, into)
		}
	case json.Unmarshal(content, &number) == nil:
		into[path] = number
	}
}

func TestReorderingChangesNoNamedResult(t *testing.T) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true"), flag.Set("rapid.checks", "15")); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Dir(withData(t, "", "y,ahead", 12, func(t int) []float64 { return []float64{1.6 + wave(t)/50, 1 + wave(2*t)/50} }))
	results := func(file string) map[string]float64 {
		numbers := map[string]float64{}
		for _, command := range []string{"solve", "simulate", "likelihood"} {
			flatten(command, dsgoJSON[json.RawMessage](t, command, writeFile(t, dir, "m.mod", file)), numbers)
		}
		path := writeFile(t, dir, "m.mod", regexp.MustCompile(`estimation\(.*`).ReplaceAllString(file, ""))
		flatten("run", dsgoJSON[json.RawMessage](t, "run", path, "--out", t.TempDir()), numbers)
		return numbers
	}
	rapid.Check(t, func(t *rapid.T) {
		persistence := rapid.Float64Range(0.1, 0.95).Draw(t, "rho")
		want := results(shuffledModel(func(items []string) []string { return items }, persistence))
		got := results(shuffledModel(func(items []string) []string { return rapid.Permutation(items).Draw(t, "order") }, persistence))
		if len(got) != len(want) || len(want) < 500 {
			t.Fatalf("%d results, against %d", len(got), len(want))
		}
		for name, x := range want {
			if y, ok := got[name]; !ok || !(math.Abs(x-y) <= 1e-7*max(1, math.Abs(x))) {
				t.Fatalf("%s is %v, against %v", name, y, x)
			}
		}
	})
}
