package solve_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"strings"
	"testing"

	"dsgo/model/modfile"
	"dsgo/solve"
)

func solveText(text string) (*solve.Solution, error) {
	file, err := modfile.Load("m.mod", modfile.Options{ReadFile: func(path string) ([]byte, error) {
		if path != "m.mod" {
			return nil, fs.ErrNotExist
		}
		return []byte(text), nil
	}})
	if err != nil {
		return nil, err
	}
	c, err := file.Calibration(solve.SteadyState)
	if err != nil {
		return nil, err
	}
	return solve.FirstOrder(file.Model, c)
}

func ExampleFirstOrder() {
	// solveText calls modfile.Load, File.Calibration and FirstOrder.
	solution, err := solveText(`
		var price dividend; varexo e;
		model;
		  price = dividend + 0.9*price(+1);
		  dividend = 1 + 0.5*(dividend(-1) - 1) + e;
		end;
		shocks; var e; stderr 0.11; end;`)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.2f %.2f\n", solution.SteadyState, solution.Responses(0, 3)[0])
	// Output: [10.00 1.00] [0.20 0.10 0.05]
}

func wantPath(t *testing.T, text string, variable, shock int, want func(period int) float64) {
	t.Helper()
	s, err := solveText(text)
	if err != nil {
		t.Fatal(err)
	}
	for period, got := range s.Responses(shock, 6)[variable] {
		if !(math.Abs(got-want(period)) < 1e-10) {
			t.Errorf("period %d: %v, want %v", period, got, want(period))
		}
	}
}

// With log utility and full depreciation, log k = log(alpha beta) + z + alpha log k(-1).
func TestGrowthModelInLogs(t *testing.T) {
	wantPath(t, `var k c; varexo z;
		model; 1/c = 0.96*0.3*k^(0.3-1)/c(+1); c + k = exp(z)*k(-1)^0.3; end;
		initval; k = 0.2; c = 0.4; end;
		shocks; var z; stderr 0.01; end;
		stoch_simul(order=1, loglinear);`, 0, 0, func(t int) float64 { return 0.01 * math.Pow(0.3, float64(t)) })
}

const newKeynesian = `var x pi i v; varexo e; parameters phi; phi = %v;
model(linear);
  x = x(+1) - (i - pi(+1));
  pi = 0.99*pi(+1) + 0.1*x;
  [name='Taylor rule'] i = phi*pi + v;
  v = 0.5*v(-1) + e;
end;
shocks; var e = 1; end;`

func TestNewKeynesianClosedForm(t *testing.T) {
	impact := -0.1 / ((1-0.99*0.5)*(1-0.5) + 0.1*(1.5-0.5))
	wantPath(t, fmt.Sprintf(newKeynesian, 1.5), 1, 0, func(t int) float64 { return impact * math.Pow(0.5, float64(t)) })
}

func TestACorrelatedShockMovesThoseDeclaredAfterIt(t *testing.T) {
	const text = `var a b; varexo u v; model; a = u; b = 0.5*b(-1) + v; end;
		shocks; var u = 4; var v = 9; corr u, v = 0.6; end;`
	wantPath(t, text, 1, 0, func(t int) float64 { return 3 * 0.6 * math.Pow(0.5, float64(t)) })
	wantPath(t, text, 1, 1, func(t int) float64 { return 3 * 0.8 * math.Pow(0.5, float64(t)) })
	wantPath(t, text, 0, 1, func(int) float64 { return 0 })
}

func TestTheThresholdIsOnTheModulus(t *testing.T) {
	wantPath(t, `var y; varexo e; model; y = 1.0000008*y(-1) + e; end; shocks; var e = 1; end;`,
		0, 0, func(t int) float64 { return math.Pow(1.0000008, float64(t)) })
}

func TestFailuresNameTheirCause(t *testing.T) {
	for _, c := range []struct {
		text  string
		kind  error
		parts []string
	}{
		{fmt.Sprintf(newKeynesian, 0.8), solve.ErrIndeterminate, []string{"1 root lies outside", "2 variables look forward", "pi"}},
		{strings.Replace(strings.Replace(fmt.Sprintf(newKeynesian, 1.5), "v;", "v b;", 1), "end;",
			"[name='government debt'] b = 1.04*b(-1) + i - x;\nend;", 1),
			solve.ErrExplosive, []string{"m.mod:7:", "3 roots lie outside the unit circle, but only 2",
				"1.04, mostly moves b, through equation 'government debt' (line 7)"}},
		{"var a b; varexo e; model;\na = 2*a(-1) + e;\nb = 2*b(+1);\nend;",
			solve.ErrRank, []string{"m.mod:2:", "rank condition", "2, mostly moves a"}},
		{"var a b c; varexo e; model;\nc = 0.5*c(-1) + e;\na + b = c;\n2*a + 2*b = 2*c;\nend;",
			solve.ErrSingular, []string{"(line 3)", "(line 4)", "leaves free"}},
		{"var a b; varexo e; model;\na = 0.5*a(-1) + e;\nb = sqrt(a);\nend;", solve.ErrDerivative, []string{"m.mod:3:", "with respect to a"}},
		{"var a; varexo e; model; a = 0.5*a(-1) + e; end; stoch_simul(loglinear);", solve.ErrLoglinear, []string{"that of a is 0"}},
	} {
		_, err := solveText(c.text)
		if !errors.Is(err, c.kind) {
			t.Errorf("got %v, want %v", err, c.kind)
			continue
		}
		t.Log(err)
		for _, part := range c.parts {
			if !strings.Contains(err.Error(), part) {
				t.Errorf("the message lacks %q", part)
			}
		}
	}
}
