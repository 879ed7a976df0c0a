package priors

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
)

var nan, inf = math.NaN(), math.Inf(1)

func mustNew(t *testing.T, spec Spec) *Prior {
	t.Helper()
	p, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) && !(want == 0 && math.Abs(got) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

// The values are those of Dynare 5.3's own functions.
func TestMatchesDynare(t *testing.T) {
	for _, c := range []struct {
		spec                Spec
		a, b, x, logDensity float64
	}{
		{Moments(InverseGamma1, 0.1, 2), 0.0063802419325, 2.00159108278, 0.5, -2.99087920132},
		{Moments(InverseGamma1, 0.01, inf), 6.36619772368e-05, 2, 0.02, 1.99456846747},
		{Moments(InverseGamma1, 0.5, 0.2), 0.963502836868, 5.32242357541, 0.4, 1.12757093405},
		{Moments(InverseGamma2, 0.5, 0.2), 7.25, 16.5, 0.4, 1.00480022876},
		{Moments(Beta, 0.5, 0.2), 2.625, 2.625, 0.7, 0.272655955407},
		{Spec{Beta, 0, 0.3, -1, 1}, 5.05555555556, 5.05555555556, 0.2, 0.047637638281},
		{Spec{Gamma, 1.5, 0.25, 1, nan}, 4, 0.125, 1.3, 0.514088284513},
		{Moments(Weibull, 1, 0.5), 2.10134909469, 1.12906338954, 0.8, -0.243076729838},
	} {
		p := mustNew(t, c.spec)
		a, b := p.Native()
		near(t, p.String()+": a", a, c.a, 1e-9)
		near(t, p.String()+": b", b, c.b, 1e-9)
		near(t, p.String()+": log density", p.LogDensity(c.x), c.logDensity, 1e-9)
	}
}

// everyShape starts from the table, so that a new shape is tested as soon as it is listed.
var everyShape = func() []Spec {
	specs := specialCases
	for _, shape := range Shapes() {
		specs = append(specs, Moments(shape, 0.6, 0.15))
	}
	return specs
}()

func TestEveryShapeHasItsNames(t *testing.T) {
	taken := map[string]bool{}
	for _, shape := range Shapes() {
		info := shape.Info()
		if info.Name == "" || info.Native[0] == "" || info.Native[1] == "" || len(info.Keywords) == 0 {
			t.Errorf("shape %d lacks a name: %+v", shape, info)
		}
		for _, keyword := range info.Keywords {
			if taken[keyword] || !strings.HasSuffix(keyword, "_pdf") || keyword != strings.ToLower(keyword) {
				t.Errorf("%v: the keyword %s must be its own, in lower case, and end in _pdf", shape, keyword)
			}
			taken[keyword] = true
		}
	}
}

var specialCases = []Spec{
	Moments(Beta, 0.8, 0.1), {Beta, 0.2, 0.3, -1, 2}, Moments(Beta, 0.99, 0.002),
	Moments(Gamma, 2, 0.5), {Gamma, 1.5, 0.25, 1, 1.6}, Moments(Gamma, 400, 1),
	Moments(Normal, -1, 3),
	Moments(InverseGamma1, 0.5, 0.2), {InverseGamma1, 1.5, 0.1, 1, nan}, Moments(InverseGamma1, 1, 0.005),
	Moments(InverseGamma2, 0.5, 0.2), {InverseGamma2, 1.5, 0.2, 1, nan},
	Moments(Uniform, 1, 0.5), {Uniform, nan, nan, -2, 5},
	Moments(Weibull, 1, 0.5), {Weibull, 3, 0.5, 2, nan},
}

// integral integrates f times the density from one value to another, on the real line.
func integral(p *Prior, from, to float64, f func(float64) float64) float64 {
	in := Interval{p.lower, p.upper}
	return quad.Fixed(func(x float64) float64 {
		value := in.FromReal(x)
		return f(value) * math.Exp(p.LogDensity(value)+in.LogJacobian(x))
	}, math.Max(in.ToReal(from), -60), math.Min(in.ToReal(to), 60), 600, nil, 0)
}

func one(float64) float64 { return 1 }

func TestDensityHasTheMomentsAskedFor(t *testing.T) {
	for _, spec := range everyShape {
		p := mustNew(t, spec)
		low, high := p.Bounds(1e-18)
		mean, sd := given(spec.Mean, 1.5), given(spec.SD, 7/math.Sqrt(12))
		near(t, p.String()+": mass", integral(p, low, high, one), 1, 1e-8)
		near(t, p.String()+": mean", integral(p, low, high, func(x float64) float64 { return x }), mean, 1e-8)
		near(t, p.String()+": variance", integral(p, low, high, func(x float64) float64 { return square(x - mean) }), sd*sd, 1e-7)
		near(t, p.String()+": Mean", p.Mean(), mean, 1e-15)
		near(t, p.String()+": SD", p.SD(), sd, 1e-15)
	}
}

func TestQuantilesCutOffTheirMass(t *testing.T) {
	for _, spec := range append(everyShape, Moments(InverseGamma1, 0.1, 2), Moments(Gamma, 1, 1.5), Moments(InverseGamma2, 1, inf)) {
		p := mustNew(t, spec)
		first, last := p.Bounds(1e-20)
		for _, q := range []float64{0.05, 0.5, 0.9} {
			near(t, p.String()+": mass below a quantile", integral(p, first, p.Quantile(q), one), q, 1e-7)
		}
		low, high := p.Bounds(1e-10)
		near(t, p.String()+": lower tail", integral(p, first, low, one), 1e-10, 0.03)
		near(t, p.String()+": upper tail", integral(p, high, last, one), 1e-10, 1e-4)
	}
}

func TestDerivativeMatchesDifferences(t *testing.T) {
	for _, spec := range append(everyShape, Moments(InverseGamma1, 1, inf), Spec{Normal, 0, 1, 0, nan}) {
		p := mustNew(t, spec)
		h := 1e-5 * (p.Quantile(0.75) - p.Quantile(0.25))
		for _, q := range []float64{0.02, 0.2, 0.95} {
			x := p.Quantile(q)
			near(t, p.String()+": derivative", p.LogDensityDerivative(x), (p.LogDensity(x+h)-p.LogDensity(x-h))/(2*h), 1e-5)
		}
		if got := p.LogDensityDerivative(p.lower - 1); !math.IsNaN(got) {
			t.Errorf("%v: derivative %g outside the support", p, got)
		}
	}
}

func TestWeibullBoundsKeepShapeAndScaleApart(t *testing.T) {
	low, high := mustNew(t, Moments(Weibull, 1, 0.5)).Bounds(0.05)
	near(t, "lower bound", low, 0.2747, 2e-4)
	near(t, "upper bound", high, 1.9032, 1e-4)
}

func TestCutNormalKeepsItsDensity(t *testing.T) {
	whole, cut := mustNew(t, Moments(Normal, 0, 1)), mustNew(t, Spec{Normal, 0, 1, 0, nan})
	if cut.LogDensity(0.3) != whole.LogDensity(0.3) || cut.LogDensity(0) != whole.LogDensity(0) || !math.IsInf(cut.LogDensity(-0.1), -1) {
		t.Error("the density should be the whole normal's from 0 up, and zero below")
	}
	near(t, "median of the half normal", cut.Quantile(0.5), 0.674489750196, 1e-10)
	low, high := cut.Bounds(0.05)
	near(t, "lower bound", low, 0, 0)
	near(t, "upper bound", high, 1.644853626951, 1e-10)
}

func TestDrawsHaveThePriorsMoments(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draws := make([]float64, 2000)
	for _, spec := range everyShape {
		p := mustNew(t, spec)
		for i := range draws {
			draws[i] = p.Rand(random)
		}
		mean, sd := stat.MeanStdDev(draws, nil)
		if math.Abs(mean-p.Mean()) > 0.1*p.SD() || math.Abs(sd/p.SD()-1) > 0.15 {
			t.Errorf("%v: draws have mean %g and deviation %g", p, mean, sd)
		}
	}
}

func TestNoDensityOutsideTheSupport(t *testing.T) {
	for _, spec := range everyShape {
		p := mustNew(t, spec)
		for _, x := range []float64{p.lower - 1e-9, p.upper + 1e-9, nan, inf, -inf} {
			if got := p.LogDensity(x); !math.IsInf(got, -1) {
				t.Errorf("%v: log density %g at %g", p, got, x)
			}
		}
		if n := testing.AllocsPerRun(10, func() { p.LogDensity(p.mean) }); n != 0 {
			t.Errorf("%v: LogDensity allocates", p)
		}
	}
}

func TestImpossiblePriorsAreExplained(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{Moments(Beta, 0.9, 0.4), "must be below 0.3, and at most 0.09045"},
		{Moments(Beta, 1.2, 0.1), "not inside its range (0, 1)"},
		{Spec{Beta, 0.5, 0.1, 1, 0}, "not below its upper bound"},
		{Moments(Gamma, -1, 1), "not inside its range (0, inf)"},
		{Moments(Gamma, 1, inf), "finite standard deviation"},
		{Moments(Normal, 0, 0), "must be positive"},
		{Moments(Normal, nan, 1), "finite mean"},
		{Spec{Normal, 0, 1, 50, 60}, "no mass"},
		{Moments(InverseGamma1, 1, nan), "needs a standard deviation"},
		{Spec{Uniform, nan, nan, 0, nan}, "both its bounds"},
		{Spec{Uniform, nan, nan, 0, inf}, "finite range"},
		{Moments(Gamma, 1e200, 1e-200), "too extreme"},
		{Spec{}, "no shape"},
	} {
		if _, err := New(c.spec); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: error %v, want %q", c.spec, err, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{Moments(Beta, 0.9, 0.1), "infinite at 1, which draws the mode there: a standard deviation of at most 0.09045"},
		{Moments(Beta, 0.9, 0.09045), ""},
		{Moments(Beta, 0.5, 0.4), "infinite at 0 and at 1"},
		{Moments(Gamma, 0.5, 0.7), "at most 0.5"},
		{Moments(Gamma, 0.1, 0.1), ""},
		{Moments(Weibull, 1, 2), "infinite at 0"},
		{Spec{Uniform, 0.5, 0.2887, 0, 1}, ""},
		{Spec{Uniform, 0.8, 0.1, 0, 1}, "its mean is 0.5"},
	} {
		if got := mustNew(t, c.spec).Warning(); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: warning %q, want %q", c.spec, got, c.want)
		}
	}
}

func TestIntervalMapsAgree(t *testing.T) {
	for _, in := range []Interval{{-1, 3}, {2, inf}, {-inf, 2}, {-inf, inf}} {
		for _, x := range []float64{-8, -0.5, 0.1, 6} {
			near(t, "round trip", in.ToReal(in.FromReal(x)), x, 1e-10)
			near(t, "slope", math.Exp(in.LogJacobian(x)), (in.FromReal(x+1e-4)-in.FromReal(x-1e-4))/2e-4, 1e-7)
			fromReal, logJacobian := in.Derivatives(x)
			near(t, "derivative of the map", fromReal, (in.FromReal(x+1e-4)-in.FromReal(x-1e-4))/2e-4, 1e-7)
			near(t, "derivative of the log Jacobian", logJacobian, (in.LogJacobian(x+1e-4)-in.LogJacobian(x-1e-4))/2e-4, 1e-7)
		}
	}
}
