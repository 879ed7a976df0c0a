package filtering

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// direct writes a whole sample as one Gaussian vector: everything is a linear function of
// w = (x(0), e(1), u(1), e(2), u(2), ...). It shares no code with the filter.
type direct struct {
	mean                           *mat.VecDense
	cov                            *mat.Dense
	states, shocks, errors, series []*mat.Dense // by period, as functions of w
	system                         *System
}

func newDirect(s *System, periods int, kappa float64) *direct {
	n, q := s.B.Dims()
	p, _ := s.C.Dims()
	size := n + periods*(q+p)
	d := &direct{mean: mat.NewVecDense(size, nil), cov: mat.NewDense(size, size, nil), system: s}
	part := func(at, k int, cov mat.Matrix) *mat.Dense {
		m := mat.NewDense(k, size, nil)
		for i := range k {
			m.Set(i, at+i, 1)
		}
		if cov != nil {
			d.cov.Slice(at, at+k, at, at+k).(*mat.Dense).Copy(cov)
		}
		return m
	}
	start := mat.NewDense(n, n, nil)
	if s.Start == nil {
		for range 3000 {
			start = plus(product(s.A, start, s.A.T()), product(s.B, s.Q, s.B.T()))
		}
	} else {
		start.Copy(s.Start.Covariance)
		if s.Start.Diffuse != nil {
			infinite := product(s.Start.Diffuse, s.Start.Diffuse.T())
			infinite.Scale(kappa, infinite)
			start = plus(start, infinite)
		}
		for i, m := range s.Start.Mean {
			d.mean.SetVec(i, m)
		}
	}
	x := part(0, n, start)
	for t := range periods {
		e, u := part(n+t*(q+p), q, s.Q), part(n+t*(q+p)+q, p, nil)
		for _, r := range s.Regimes {
			if r.First <= t && t < r.End {
				part(n+t*(q+p), q, r.Q)
			}
		}
		if s.H != nil {
			part(n+t*(q+p)+q, p, s.H)
		}
		d.series = append(d.series, plus(plus(product(s.C, x), product(s.D, e)), u))
		x = plus(product(s.A, x), product(s.B, e))
		d.states, d.shocks, d.errors = append(d.states, x), append(d.shocks, e), append(d.errors, u)
	}
	return d
}

// condition returns the log density of the first periods of data, and w's mean and covariance given them.
func (d *direct) condition(data *mat.Dense, periods int) (float64, *mat.Dense, *mat.Dense) {
	var rows, gaps []float64
	for t := range periods {
		for i, y := range data.RawRowView(t) {
			if !math.IsNaN(y) {
				rows = append(rows, d.series[t].RawRowView(i)...)
				gaps = append(gaps, y-d.system.Mean[i]-d.system.Trend[i]*float64(t)-mat.Dot(d.series[t].RowView(i), d.mean))
			}
		}
	}
	if gaps == nil {
		return 0, mat.DenseCopyOf(d.mean), d.cov
	}
	k := len(gaps)
	loading, gap := mat.NewDense(k, d.mean.Len(), rows), mat.NewDense(k, 1, gaps)
	cross := product(loading, d.cov)
	var chol mat.Cholesky
	if !chol.Factorize(mat.NewSymDense(k, product(cross, loading.T()).RawMatrix().Data)) {
		panic("singular test case")
	}
	var weights, gain, cov mat.Dense
	_ = chol.SolveTo(&weights, gap)
	_ = chol.SolveTo(&gain, cross)
	cov.Sub(d.cov, product(cross.T(), &gain))
	density := -(float64(k)*math.Log(2*math.Pi) + chol.LogDet() + product(gap.T(), &weights).At(0, 0)) / 2
	return density, plus(d.mean, product(cross.T(), &weights)), &cov
}

func product(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func plus(a, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Add(a, b)
	return &m
}

func randomDense(rng *rand.Rand, rows, cols int) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, m)
	return m
}

func randomCovariance(rng *rand.Rand, n int) *mat.SymDense {
	var s mat.SymDense
	s.SymOuterK(1/float64(n+2), randomDense(rng, n, n+2))
	return &s
}

// randomSystem is stable, and its last ar states are AR(1).
func randomSystem(rng *rand.Rand, n, ar, q, p int) *System {
	s := &System{
		A: randomDense(rng, n, n), B: randomDense(rng, n, q), C: randomDense(rng, p, n), D: randomDense(rng, p, q),
		Q: randomCovariance(rng, q), Mean: randomDense(rng, 1, p).RawRowView(0), Trend: randomDense(rng, 1, p).RawRowView(0),
	}
	for i := n - ar; i < n; i++ {
		rho := s.A.At(i, i)
		clear(s.A.RawRowView(i))
		s.A.Set(i, i, rho)
	}
	var eigen mat.Eigen
	eigen.Factorize(s.A, mat.EigenNone)
	radius := 0.0
	for _, v := range eigen.Values(nil) {
		radius = max(radius, math.Hypot(real(v), imag(v)))
	}
	s.A.Scale(0.95/radius, s.A)
	return s
}

// simulateData draws from s, less any diffuse part.
func simulateData(rng *rand.Rand, s *System, periods int) *mat.Dense {
	n, q := s.B.Dims()
	p, _ := s.C.Dims()
	data, x := mat.NewDense(periods, p, nil), randomDense(rng, n, 1)
	for t := range periods {
		e := randomDense(rng, q, 1)
		y := plus(product(s.C, x), product(s.D, e))
		x = plus(product(s.A, x), product(s.B, e))
		for i := range p {
			data.Set(t, i, y.At(i, 0)+s.Mean[i]+s.Trend[i]*float64(t))
		}
	}
	return data
}
