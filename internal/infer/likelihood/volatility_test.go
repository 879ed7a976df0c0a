package likelihood_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/infer/infertest"
)

const twoEquations = `var y p a b; varexo ea eb ec; parameters rho s; rho = 0.8; s = 1.5;
model(linear); a = rho*a(-1) + ea; b = 0.5*b(-1) + eb; y = 0.3*y(-1) + 0.4*y(+1) + a + ec; p = 0.9*p(+1) + 0.1*y + b; end;
shocks; var ea; stderr 0.7; var eb; stderr 0.4; corr ea, eb = 0.3; end;
heteroskedastic_shocks; %s end; varobs y p;
estimated_params; rho, 0.8; stderr ea, 0.7; %s end; estimation(first_obs=3 %s);`

func quarters() string {
	table := "date,y,p\n"
	for t := 1.0; t <= 40; t++ {
		table += fmt.Sprintf("%dQ%d,%.4f,%.4f\n", 2000+int(t-1)/4, 1+int(t-1)%4, 2*math.Sin(t*t*0.7), math.Cos(t*1.3)+0.3*math.Sin(t*t))
	}
	return table
}

func heteroskedastic(block, estimated, options string) estimate.Input {
	return inMemory(fmt.Sprintf(twoEquations, block, estimated, options), quarters())
}

// The expected values are Dynare 5.3's.
func TestHeteroskedasticShocksAgreeWithDynare(t *testing.T) {
	const rest = "var ea; periods 30; values 0.1; var eb; periods 21:35 39:45; values 0.9 0.2; var ec; periods 22:23; values 2;"
	for _, scales := range []string{
		"periods 3:5, 20:22; scales 1.5, 3;", "periods 4:5, 20:22; scales s, (2*s);", "periods 2000Q4:2001Q1, 2004Q4:2005Q1+1; scales 1.5, 3;",
	} {
		p := mustLoad(t, heteroskedastic("var ea; "+scales+rest, "", ", heteroskedastic_filter"))
		value, err := p.NewEvaluator().LogLikelihood(p.Start())
		smoothed, _ := p.NewEvaluator().Smooth(p.Start(), nil)
		if err != nil {
			t.Fatal(err)
		}
		infertest.Within(t, scales, value, -524.2809, 1e-4)
		for period, want := range map[int]float64{0: -0.50080717, 2: 0.16622762, 18: 1.57048055, 27: 2.49179251, 37: 0.49917609} {
			infertest.Within(t, scales+" ea", smoothed.Shocks[0][period], want, 1e-7)
		}
		infertest.Within(t, scales+" ec", smoothed.Shocks[2][19], -1.62530962, 1e-7)
	}
}

func TestGradientByScalesAndValues(t *testing.T) {
	const block = "var ea; periods 5:18, 20; scales s, (exp(s*rho)); var ea; periods 30:31; values (s/3);" +
		"var eb; periods 10:21 39:45; values 0.9 (-s); var ec; periods 22:33; values (s^2);"
	for _, options := range []string{"", ", presample=8", ", lik_init=2", ", diffuse_filter"} {
		in := heteroskedastic(block, "s, 1.5; stderr eb, 0.4; corr ea, eb, 0.2;", ", heteroskedastic_filter"+options)
		p := mustLoad(t, in)
		wantExactGradient(t, options, p)
		e, theta, grad := p.NewEvaluator(), p.Start(), p.Start()
		if n := testing.AllocsPerRun(2, func() { _, _ = e.Gradient(grad, theta); _, _ = e.LogLikelihood(theta) }); n != 0 {
			t.Errorf("%s: %v allocations", options, n)
		}
	}
}

func TestHeteroskedasticShocksAreExplained(t *testing.T) {
	const on = ", heteroskedastic_filter"
	for _, c := range []struct{ block, options, want string }{
		{"var ea; periods 5:9; scales 2; var ea; periods 9; values 1;", on, "ea has both a value and a scale in period 2002Q1"},
		{"var ea; periods 2001M1; scales 2;", on, "these dates are none of the data's"},
		{"var ea; periods 2003Q1:2002Q1; scales 2;", on, "run backwards"},
		{"var ea; periods 0; scales 2;", on, "rows of the data file from 1"},
		{"var ea; stderr 2;", on, "takes only periods"},
		{"var y; periods 5; scales 2;", on, "y"},
		{"var ea; periods 5; scales (1/0);", on, "not a finite number"},
		{"var ea; periods 5; scales 2;", "", "no effect without the option"},
		{"var ea; periods 3; scales 2;", on, "first period has the usual deviations"},
		{"var ea; periods 5; scales rho;", on, "Dynare would keep the value"},
	} {
		p, err := estimate.Load(heteroskedastic(c.block, "", c.options))
		said := fmt.Sprint(err)
		if err == nil {
			said = fmt.Sprint(p.Notes)
		}
		if !strings.Contains(said, c.want) {
			t.Errorf("%s: got %s, want %q", c.block, said, c.want)
		}
	}
}

func TestSimulatedDataFollowDatedScales(t *testing.T) {
	s, err := estimate.LoadSimulator(heteroskedastic("var ec; periods 2002Q1:2002Q2; values 1e6;", "", ", heteroskedastic_filter"))
	if err != nil {
		t.Fatal(err)
	}
	p, err := s.Simulate([]float64{0.7, 0.8}, 8, rand.New(rand.NewPCG(1, 1)))
	if err != nil {
		t.Fatal(err)
	}
	y, _ := p.Data.Column("y")
	for period, v := range y { // The sample starts in 2000Q3.
		if huge := math.Abs(v) > 1000; huge != (period >= 6) {
			t.Errorf("y is %v in period %d", v, period)
		}
	}
}
