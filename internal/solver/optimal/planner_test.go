package optimal_test

import (
	"fmt"
	"io/fs"
	"math"
	"strings"
	"testing"

	"dsgo/estimate"
	"dsgo/internal/modlang/interp"
	"dsgo/internal/modlang/results"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
	"dsgo/solve/foresight"
)

// reader serves m.mod, and further files as pairs of a name and a content.
func reader(source string, others ...string) func(string) ([]byte, error) {
	files := append([]string{"m.mod", source}, others...)
	return func(path string) ([]byte, error) {
		for i := 0; i < len(files); i += 2 {
			if files[i] == path {
				return []byte(files[i+1]), nil
			}
		}
		return nil, fs.ErrNotExist
	}
}

func solveFile(source string, others ...string) (*solve.Solution, error) {
	file, err := modfile.Load("m.mod", modfile.Options{ReadFile: reader(source, others...)})
	if err != nil {
		return nil, err
	}
	c, err := file.Calibration(solve.SteadyState)
	if err != nil {
		return nil, err
	}
	return solve.FirstOrder(file.Model, c)
}

func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func near(t *testing.T, what string, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	for i, x := range want {
		if !(math.Abs(got[i]-x) <= tolerance*max(1, math.Abs(x))) {
			t.Errorf("%s: got %v, want %v", what, got[:len(want)], want)
			return
		}
	}
}

// welfares runs a file, and lists the unconditional and the two conditional values of each evaluation.
func welfares(t *testing.T, source string) (values []float64) {
	t.Helper()
	file := must(modfile.Load("m.mod", modfile.Options{ReadFile: reader(source)}))(t)
	var paths *results.Paths
	if err := file.Script().Run(func(c interp.Command) (err error) {
		if c.Head().Err != nil {
			return c.Head().Err
		}
		switch c := c.(type) {
		case *interp.Steady:
			err = c.Solve(solve.SteadyState)
		case *interp.Foresight:
			paths, _, err = results.Foresight(t.Context(), c)
		case *interp.Welfare:
			v := must(results.Welfare(c, paths))(t)
			values = append(values, v.Unconditional, v.Conditional, v.FromZero)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return values
}

// The New Keynesian model of Galí (2015, chapter 5), with a cost-push shock. The price level p has a unit root under discretion.
const (
	beta, kappa, weight, rho = 0.99, 0.17, 0.25, 0.8

	textbook = `var pi x i u p; varexo e; parameters beta kappa w rho;
beta = 0.99; kappa = 0.17; w = 0.25; rho = 0.8;
model(linear); pi = beta*pi(+1) + kappa*x + u; x = x(+1) - (i - pi(+1)); u = rho*u(-1) + e; p = p(-1) + pi; end;
shocks; var e = 1; end;
`
	loss       = "planner_objective pi^2 + w*x^2;\n"
	commitment = "ramsey_model(planner_discount=beta);\n"
	discretion = "discretionary_policy(planner_discount=beta, instruments=(i));\n"
)

func TestCommitmentAgainstTheTextbook(t *testing.T) {
	a := weight / (weight*(1+beta) + kappa*kappa)
	delta := (1 - math.Sqrt(1-4*beta*a*a)) / (2 * a * beta)
	got, price := must(solveFile(textbook+loss+commitment))(t).Responses(0, 20), 0.0
	for period := range 20 {
		price = delta*price + delta/(1-delta*beta*rho)*math.Pow(rho, float64(period))
		near(t, "p and x", []float64{got[4][period], got[1][period]}, 1e-10, price, -kappa/weight*price)
	}
}

func TestDiscretionAgainstTheTextbook(t *testing.T) {
	psi := 1 / (kappa*kappa + weight*(1-beta*rho))
	for _, objective := range []string{loss, "planner_objective -1e-6*(pi^2 + w*x^2);"} {
		got := must(solveFile(textbook+objective+discretion))(t).Responses(0, 20)
		for period := range 20 {
			u := psi * math.Pow(rho, float64(period))
			near(t, "pi, x and i", []float64{got[0][period], got[1][period], got[2][period]}, 1e-11, weight*u, -kappa*u,
				(kappa*(1-rho)+weight*rho)*u)
		}
	}
	// The loss is a multiple of u², which is known in the first period.
	multiple := weight * psi * psi * (weight + kappa*kappa)
	noise := beta / ((1 - beta) * (1 - beta*rho*rho))
	got := welfares(t, textbook+loss+discretion+
		"histval; u(0) = 1; end; shocks; var e; periods 1; values 0.3; end; evaluate_planner_objective;")
	unconditional, started := multiple/(1-rho*rho)/(1-beta), multiple*(noise+(rho+0.3)*(rho+0.3)/(1-beta*rho*rho))
	near(t, "welfare", got, 1e-9, unconditional, multiple*noise, multiple*noise, unconditional, started, started)
}

// Without expectations there is nothing to commit to. Here the instrument acts with a lag, and the objective is not diagonal.
func TestDiscretionEqualsCommitmentInABackwardModel(t *testing.T) {
	const backward = `var pi x i; varexo e d; parameters beta; beta = 0.95;
model; pi = 0.6*pi(-1) + 0.4*pi(-2) + 0.2*x(-1) + e + 0.5*e(-1); x = 0.9*x(-1) - 0.1*(i(-1) - 2 - pi(-1)) + d; end;
shocks; var e = 1; var d = 1; end;
planner_objective pi^2 + 0.5*x^2 + 0.2*pi*x;`
	first, second := must(solveFile(backward+commitment))(t), must(solveFile(backward+discretion))(t)
	near(t, "steady state", second.SteadyState, 1e-10, 0, 0, 2)
	for shock := range 2 {
		for v, want := range first.Responses(shock, 12)[:3] {
			near(t, "responses", second.Responses(shock, 12)[v], 1e-9, want...)
		}
	}
	const evaluate = "stoch_simul(order=2); histval; pi(0) = 1; pi(-1) = 2; i(0) = 2; end; evaluate_planner_objective;"
	near(t, "welfare", welfares(t, backward+discretion+evaluate)[3:], 1e-8, welfares(t, backward+commitment+evaluate)...)
}

const hybrid = `var pi x i u; varexo e d; parameters beta kappa w rho;
beta = 0.99; kappa = 0.1; w = 0.25; rho = 0.8;
model(linear);
pi = 0.6*beta*pi(+1) + 0.3*pi(-1) + kappa*x + u; x = 0.7*x(+1) + 0.3*x(-1) - (i - pi(+1)) + d; u = rho*u(-1) + e;
end;
`

// The numbers here and below are Dynare 5.3's.
func TestDiscretionWithInertia(t *testing.T) {
	source := hybrid + "shocks; var e = 1; var d = 0.5; end; planner_objective pi^2 + w*x^2 + 0.1*i^2;" + discretion
	s := must(solveFile(source))(t)
	near(t, "i after e", s.Responses(0, 3)[2], 1e-9, 3.440813654511667, 3.018956719564771, 2.518679076099471)
	near(t, "x after d", s.Responses(1, 3)[1], 1e-9, 0.1765875546775221, 0.009687779147211244, -0.0008224155853848107)
	near(t, "welfare", welfares(t, source), 1e-10, 4886.7566336593, 4719.3560916775)
}

// Dynare solves this only for a loss.
func TestLowerBoundUnderCommitment(t *testing.T) {
	defining := func(equation string) string {
		return strings.NewReplacer(" i u;", " i u v;", "model(linear);", "model; "+equation).Replace(hybrid) + "planner_objective v;"
	}
	for _, source := range []string{hybrid + loss, hybrid + "planner_objective -(pi^2 + w*x^2);",
		hybrid + "planner_objective .5*(pi^2 + w*x^2);", defining("v = pi^2 + w*x^2;"), defining("pi^2 + w*x^2 = -v;")} {
		file := must(modfile.Load("m.mod", modfile.Options{ReadFile: reader(source +
			commitment + "ramsey_constraints; i > -1; i < 5; end; shocks; var d; periods 1:3; values -1.5; end; simul(periods=40, lmmcp);")}))(t)
		path := must(foresight.Solve(t.Context(), file.Model, must(file.Foresight(solve.SteadyState))(t)))(t)
		near(t, "i", path.Variables[2], 1e-7, -1, -1, -1, -0.7097035954545864, 0.2773434446659843)
		near(t, "pi", path.Variables[0], 1e-7, -0.01308799484549775, 0.07999603149918601, 0.1860292007532083)
	}
}

// Sticky prices and capital, with a steady state that markups distort.
const (
	capital = `var c pi h a R k; varexo e g; parameters beta theta phi rho alpha delta;
beta = 0.99; theta = 6; phi = 40; rho = 0.8; alpha = 0.3; delta = 0.1;
model;
1/R = beta*c/(c(+1)*pi(+1));
1/c = beta/c(+1)*(alpha/(1 - alpha)*h(+1)^2*c(+1)/k + 1 - delta);
1 - theta + theta*h^2*c/((1 - alpha)*exp(a)*k(-1)^alpha*h^(1 - alpha)) + g = phi*(pi - 1)*pi - beta*phi*(pi(+1) - 1)*pi(+1);
c + k - (1 - delta)*k(-1) = exp(a)*k(-1)^alpha*h^(1 - alpha)*(1 - phi/2*(pi - 1)^2);
a = rho*a(-1) + e;
end;
shocks; var e; stderr 0.02; var g; stderr 0.1; end;
planner_objective log(c) - h^2/2;
ramsey_model(planner_discount=beta, instruments=(R));
`
	formulas = `a = 0; pi = R*beta; mc = (theta - 1 + phi*(1 - beta)*(pi - 1)*pi)/theta; yk = (1/beta - 1 + delta)/(alpha*mc);
cy = 1 - phi/2*(pi - 1)^2 - delta/yk; h = sqrt(mc*(1 - alpha)/cy); k = yk^(1/(alpha - 1))*h; c = cy*yk*k;`
	block = "initval; R = 1.03; end; steady_state_model; " + formulas + " end;\n"
	guess = "initval; c = 0.8; pi = 1; h = 0.8; R = 1.01; k = 2; end;\n"
)

func TestPlannersSteadyStateByEachWay(t *testing.T) {
	function := `function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
params = M_.params; check = ~options_.ramsey_policy;
for j = 1:M_.param_nbr, eval([M_.param_names{j} ' = params(j);']); end
eval([options_.instruments{1} ' = ys(strcmp(options_.instruments{1}, M_.endo_names));']);
` + formulas + "\nfor j = 1:M_.orig_endo_nbr, ys(j) = eval(M_.endo_names{j}); end"
	for way, files := range map[string][]string{
		"no guess": {capital},
		"discount in a block": {strings.Replace(capital, "planner_discount=beta,", "", 1) + guess +
			"steady_state_model; optimal_policy_discount_factor = beta; end;"},
		"discount afterwards": {strings.Replace(capital, "=beta,", "=0.5,", 1) + "optimal_policy_discount_factor = beta;" + guess},
		"guess":               {capital + guess}, "block": {capital + block},
		"file":   {capital + "initval; R = 1.03; end;", "m_steadystate.m", function},
		"helper": {capital + strings.Replace(block, "sqrt", "root", 1), "root.m", "function y = root(x)\ny = fzero(@(y) y^2 - x, [0 9]);"},
	} {
		s := must(solveFile(files[0], files[1:]...))(t)
		near(t, way, s.SteadyState, 1e-10, 0.9542567973901068, 1, 0.8687337443063542, 0, 1/beta, 2.803306318742448,
			0, -1.093906136709785, -0.04598978283854505, -0.9270936759183764, -6.608303424192457)
		near(t, way, s.Responses(1, 3)[1], 1e-10, 0.0008195084804468733, -0.0005062567659191997, -0.000160763539378217)
		if name := s.Model.Variables[6].Name; name != "MULT_1" {
			t.Errorf("the first multiplier is %s", name)
		}
	}
}

func TestWelfareUnderCommitment(t *testing.T) {
	const start = "histval; k(0) = 2; a(0) = 0.05; c(0) = 0.9; end; shocks; var e; periods 1; values 0.01; end;"
	near(t, "stochastic", welfares(t, capital+block+"ramsey_policy(order=1); ramsey_policy;"+start+"ramsey_policy(order=1);"), 1e-10,
		-42.4171623350, -42.4171623350, -42.3921934523, -42.3680377356, -42.3748671031, -42.3697567320,
		-42.4171623350, -42.9899562530, -42.9649873703)
	near(t, "path", welfares(t, capital+block+"steady; shocks; var g; periods 1:2; values 0.3; end; simul(periods=30);"+
		"evaluate_planner_objective;"), 1e-7, -42.4170016254, -42.4329692781)
}

// The likelihood and its gradient are those of the same model with the targeting rule written out.
func TestLikelihoodUnderOptimalPolicy(t *testing.T) {
	data := "x"
	for i := range 30 {
		data += fmt.Sprintf("\n%.3f", 2*math.Sin(float64(i*i)))
	}
	gradient := func(source string, theta ...float64) []float64 {
		p := must(estimate.Load(estimate.Input{Model: "m.mod", ReadFile: reader(source+"estimation(datafile='d.csv');", "d.csv", data)}))(t)
		e, all := p.Core().NewEvaluator(), make([]float64, len(theta))
		all = append(all, must(e.Gradient(all, theta))(t))
		return all
	}
	const estimated = "varobs x; estimated_params; kappa, 0.2; w, 0.3; rho, 0.7; end;"
	stationary := strings.NewReplacer(" u p;", " u;", "p = p(-1) + pi;", "").Replace(textbook)
	for policy, rule := range map[string]string{commitment: "x = x(-1) - kappa/w*pi;", discretion: "x = -kappa/w*pi;"} {
		want := gradient(strings.Replace(stationary, "model(linear);", "model(linear);"+rule, 1)+estimated, 0.1, 0.4, 0.6)
		near(t, policy, gradient(stationary+loss+policy+estimated, 0.1, 0.4, 0.6), 1e-6, want...)
	}
	observed := "varobs h; estimated_params; theta, 6; alpha, 0.3; phi, 40; end;"
	data = strings.Replace(data, "x", "h", 1)
	near(t, "a block and a search", gradient(capital+block+observed, 5, 0.33, 30), 1e-6, gradient(capital+guess+observed, 5, 0.33, 30)...)
}

func TestPlannersFaultsAreNamed(t *testing.T) {
	edit := func(source, old, replacement string) string { return strings.Replace(source, old, replacement, 1) }
	for _, c := range [][2]string{
		{capital + edit(block, "c = cy*", "c = 1.1*cy*"), "the planner's steady state was not found\n  equation 3 (line 6) has a residual"},
		{capital + edit(block, "a = 0;", "a = 0; R = 1.03;"), "equation 'first-order condition for "},
		{capital + edit(block, "1.03", "2"), "the instrument R starts at 2"},
		{edit(capital, "rho*a(-1)", "a(-1) + 0.01") + guess, "equation 5 (line 8) has a residual of -0.01"},
		{textbook + "planner_objective pi^2 + w*(x - 1)^2;" + discretion, "the objective's derivative with respect to"},
		{textbook + "planner_objective u^2;" + discretion, "the objective does not pin down every instrument"},
		{edit(textbook, "p(-1)", "1.1*p(-1)") + loss + discretion, "leaves a root of modulus 1.1"},
		{textbook + loss + "discretionary_policy;", "names 0 instruments"},
		{textbook + loss + commitment + discretion, "cannot have both"},
		{textbook + commitment, "needs a planner_objective"},
		{textbook + "planner_objective pi(+1)^2;" + commitment, "only current variables"},
		{edit(textbook, "end;", "i = 2*pi; end;") + loss + commitment, "the planner has nothing to choose"},
		{edit(textbook, "x(+1)", "EXPECTATION(-1)(x(+1))") + loss + commitment, "m.mod:3:48: dsgo does not derive"},
	} {
		if _, err := solveFile(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v\nwant %s", err, c[1])
		}
	}
	file := must(modfile.Load("m.mod", modfile.Options{ReadFile: reader(textbook + loss + discretion)}))(t)
	if _, err := foresight.Solve(t.Context(), file.Model, &model.Scenario{}); !strings.Contains(fmt.Sprint(err), "only a first-order") {
		t.Errorf("a path under discretion: %v", err)
	}
}
