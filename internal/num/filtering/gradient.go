package filtering

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// Derivatives are those of the log likelihood by a System's parts. That by a symmetric matrix is symmetric,
// and counts each of a pair of entries apart.
//
// Those by Q and H hold for changes that give no variance to a shock or an error that has none. That is no
// loss to a caller whose parameters are standard deviations.
type Derivatives struct {
	A, B, C, D, Q *linalg.Matrix
	H             *linalg.Matrix // meaningful only if the system has an H
	Mean, Trend   []float64
	Regimes       []*linalg.Matrix // by each regime's Q

	// Where the system has a Start, by its covariance, and by its diffuse directions, which are rows here.
	// Diffuse is not set for a Predicted start.
	Covariance, Diffuse *linalg.Matrix
}

// An adjoint runs the filter backwards, in reverse-mode differentiation. Here the adjoint of a symmetric
// matrix is twice the derivative, which saves most factors of two.
type adjoint struct {
	*Filter
	*tape
	out Derivatives

	gBar, noiseBar *linalg.Matrix // noiseBar sums over the periods since the regime last changed
	levelBar       *linalg.Matrix // a row for each series: by its mean and by its trend

	// The adjoints of the states' distribution, at the period that the reverse pass has reached.
	meanBar, covBar, infiniteBar *linalg.Matrix
	firstBar                     *linalg.Matrix // of the first period's covariance, under a Predicted start
}

func newAdjoint(f *Filter) *adjoint {
	p, n, q := f.series, f.states, f.shocks
	a := &adjoint{
		Filter: f, tape: &tape{}, gBar: linalg.New(p+n, n), noiseBar: linalg.New(p+n, p+n), levelBar: linalg.New(p, 2),
		meanBar: linalg.New(1, n), covBar: linalg.New(n, n), infiniteBar: linalg.New(n, n), firstBar: linalg.New(p+n, p+n),
	}
	a.out = Derivatives{
		A: a.gBar.RowRange(p, p+n), C: a.gBar.RowRange(0, p), B: linalg.New(n, q), D: linalg.New(p, q),
		Q: linalg.New(q, q), H: linalg.New(p, p), Mean: make([]float64, p), Trend: make([]float64, p),
		Covariance: linalg.New(p+n, p+n), Diffuse: linalg.New(n, n),
	}
	return a
}

// Gradient returns what LogLikelihood does, and its derivatives, which last until the next call.
// It allocates only while its tape grows, in the first call and in one that takes a longer path than any before.
func (f *Filter) Gradient(s *System) (float64, *Derivatives, error) {
	value, err := f.reverser().differentiate(s, byCheapest)
	return value, &f.adjoint.out, err
}

func (f *Filter) reverser() *adjoint {
	if f.adjoint == nil {
		f.adjoint = newAdjoint(f)
	}
	return f.adjoint
}

func (a *adjoint) differentiate(s *System, by method) (float64, error) {
	a.reset()
	a.Filter.tape = a.tape
	value, err := a.logLikelihood(s, by)
	if a.Filter.tape = nil; err != nil {
		return value, err
	}
	a.clear(s)
	a.reverseSegments()
	if s.Start == nil && !a.reverseStationary(a.segments[0].cov) {
		return math.NaN(), ErrNonstationary
	}
	a.reverseNoise(usual)
	a.finish(s)
	return value, a.restoreDerivatives()
}

// reverseSegments runs over the tape, and leaves in noiseBar only what belongs to the usual periods.
func (a *adjoint) reverseSegments() {
	s := a.system
	regime := s.regimeOf(a.periods - 1)
	for i := len(a.segments) - 1; i >= 0; i-- {
		mark, segment := a.Mark(), &a.segments[i]
		if earlier := s.regimeOf(segment.first); earlier != regime {
			a.reverseNoise(regime)
			regime = earlier
		}
		weight := a.weightOf(segment.first)
		switch segment.kind {
		case ordinaryStep:
			a.reverseStep(segment, weight)
		case diffuseStep:
			a.reverseDiffuse(segment, weight)
		case doubledRun:
			a.reverseDoubling(segment, weight)
		case chandrasekharRun:
			a.reverseChandrasekhar(segment)
		case stackedRun:
			a.reverseStack(segment.stack)
		}
		a.Release(mark)
	}
	if regime != usual {
		a.reverseNoise(regime)
	}
}

func (a *adjoint) clear(s *System) {
	out := &a.out
	for len(out.Regimes) < len(s.Regimes) {
		out.Regimes = append(out.Regimes, linalg.New(a.shocks, a.shocks))
	}
	for _, m := range out.Regimes {
		m.Zero()
	}
	for _, m := range [...]*linalg.Matrix{
		a.gBar, a.noiseBar, a.levelBar, a.meanBar, a.covBar, a.infiniteBar, a.firstBar, out.B, out.D, out.Q, out.H,
	} {
		m.Zero()
	}
}

// reverseNoise is the adjoint of a regime's l Q l' + H. It uses up noiseBar.
func (a *adjoint) reverseNoise(regime int) {
	defer a.Release(a.Mark())
	p, n, out, byQ := a.series, a.states, &a.out, a.out.Q
	if regime != usual {
		byQ = out.Regimes[regime]
	}
	byL, q := a.Mul(a.noiseBar, a.l), a.New(a.shocks, a.shocks)
	a.copySym(q, a.system.covarianceIn(regime))
	byQ.AddScaled(0.5, a.TMul(a.l, byL))
	out.D.AddMul(out.D, byL.RowRange(0, p), q)
	out.B.AddMul(out.B, byL.RowRange(p, p+n), q)
	out.H.AddScaled(0.5, a.noiseBar.View(0, 0, p, p))
	a.noiseBar.Zero()
}

// weightOf is that of a period's density in the likelihood.
func (a *adjoint) weightOf(period int) float64 {
	if period < a.Presample {
		return 0
	}
	return 1
}

// finish sets the derivatives by the levels and the start.
func (a *adjoint) finish(s *System) {
	p, n, out := a.series, a.states, &a.out
	out.H.AddScaled(0.5, a.firstBar.View(0, 0, p, p))
	for i := range p {
		out.Mean[i], out.Trend[i] = a.levelBar.At(i, 0), a.levelBar.At(i, 1)
	}
	if s.Start == nil {
		return
	}
	start := a.covBar
	if s.Start.Predicted {
		start = a.firstBar
	}
	out.Covariance.Shape(start.Rows, start.Cols).Zero()
	out.Covariance.AddScaled(0.5, start)
	if directions := a.segments[0].directions; directions != nil && !s.Start.Predicted {
		out.Diffuse.Shape(directions.Rows, n).Mul(directions, a.infiniteBar)
	}
}

// reverseStep is the adjoint of conditioning z on the observed series, which leaves the states at E z plus a
// function of the data, where E is [-gain, I]. The weight is that of the period's own density.
func (a *adjoint) reverseStep(s *segment, weight float64) {
	k, p, n := len(s.observed), a.series, a.states
	// The columns are the gain, the inverse root of the series' covariance, and the innovation over that covariance.
	solved := a.Zeros(k, linalg.Pad(n)+k+1)
	solved.View(0, 0, k, n).Copy(s.update.View(0, k, k, n))
	for i, v := range s.innovation.Row(0) {
		solved.Set(i, linalg.Pad(n)+i, 1)
		solved.Set(i, linalg.Pad(n)+k, v)
	}
	solved.SolveUpper(s.update.View(0, 0, k, k))
	spread := a.Zeros(p, solved.Cols)
	for j, i := range s.observed {
		copy(spread.Row(i), solved.Row(j))
	}
	gain, root := spread.View(0, 0, p, n), spread.View(0, linalg.Pad(n), p, k)

	half := a.New(p+n, n)
	half.RowRange(0, p).SubMul(nil, gain, a.covBar)
	half.RowRange(p, p+n).Copy(a.covBar)
	jointBar := a.New(p+n+3, p+n).Shape(p+n, p+n)
	jointBar.RowRange(p, p+n).Transpose(half)
	jointBar.RowRange(0, p).SubMul(nil, gain, jointBar.RowRange(p, p+n))

	// The rest is h f' + f h' less the weighted inverse covariance, in one product.
	left, right, zBar := a.Zeros(k+2, p+n), a.Zeros(k+2, p+n), a.New(1, p+n)
	if weight != 0 {
		left.View(2, 0, k, p).Copy(a.Transpose(root))
		for i := range k {
			clear(left.Row(2 + i)[p:])
		}
		right.AddScaled(-weight, left)
	}
	h, f, z := left.Row(0), left.Row(1), zBar.Row(0)
	gain.MulVec(z, a.meanBar.Row(0))
	for i := range p {
		f[i] = spread.At(i, linalg.Pad(n)+k)
		h[i], z[i] = weight*f[i]/2-z[i], weight*f[i]-z[i]
	}
	copy(h[p:], a.meanBar.Row(0))
	copy(z[p:], a.meanBar.Row(0))
	copy(right.Row(0), f)
	copy(right.Row(1), h)
	jointBar.AddTMulSym(jointBar, left, right)
	a.addLevels(z, s.first)
	a.reversePrediction(s, zBar, jointBar)
}

func (a *adjoint) addLevels(zBar []float64, period int) {
	for i, v := range zBar[:a.series] {
		row := a.levelBar.Row(i)
		row[0], row[1] = row[0]+v, row[1]+v*float64(period)
	}
}

// reversePrediction is the adjoint of z's mean g m and covariance g P g' + noise.
func (a *adjoint) reversePrediction(s *segment, zBar, jointBar *linalg.Matrix) {
	a.noiseBar.AddScaled(1, jointBar)
	a.gBar.AddTMul(a.gBar, zBar, s.mean)
	a.meanBar.Mul(zBar, a.g)
	a.reverseCongruence(a.covBar, jointBar, s.cov)
}

// reverseCongruence takes the adjoint of g cov g', adds to that of g, and sets that of cov.
func (a *adjoint) reverseCongruence(covBar, resultBar, cov *linalg.Matrix) {
	half := a.Mul(resultBar, a.g)
	a.gBar.AddMul(a.gBar, half, cov)
	covBar.AddTMulSym(nil, a.g, half)
}

// reverseDiffuse is the adjoint of a diffuse step. Each observation multiplies z by E = I - gain e', where e picks its series.
func (a *adjoint) reverseDiffuse(s *segment, weight float64) {
	p, n := a.series, a.states
	embed := func(m *linalg.Matrix) *linalg.Matrix {
		joint := a.Zeros(p+n, p+n)
		for i := range n {
			copy(joint.Row(p + i)[p:], m.Row(i))
		}
		return joint
	}
	jointBar, infiniteBar, zBar, work := embed(a.covBar), embed(a.infiniteBar), a.Zeros(1, p+n), a.New(1, p+n)
	z := zBar.Row(0)
	copy(z[p:], a.meanBar.Row(0))
	for _, o := range slices.Backward(a.observations[s.from:]) {
		i, gain := o.series, o.gain.Row(0)
		if o.covariance != nil {
			gainBar := a.SubMul(nil, o.covariance, jointBar)
			gainBar.AddScaled(o.innovation, zBar)
			gainBar.Data[i] -= dot(gain, gainBar.Row(0))
			reverseUpdate(infiniteBar, work, o)
			addCross(infiniteBar, i, 1/o.variance, gainBar.Row(0))
			infiniteBar.Row(i)[i] -= weight / o.variance
		}
		reverseUpdate(jointBar, work, o)
		if z[i] -= dot(gain, z); o.covariance == nil {
			scaled := o.innovation / o.variance
			addCross(jointBar, i, scaled, z)
			jointBar.Row(i)[i] += weight * (scaled*scaled - 1/o.variance)
			z[i] += weight * scaled
		}
	}
	a.observations = a.observations[:s.from]
	a.addLevels(z, s.first)
	if s.first == 0 && a.diffuse.predicted {
		a.firstBar.Copy(jointBar)
		return
	}
	a.reversePrediction(s, zBar, jointBar)
	a.reverseCongruence(a.infiniteBar, infiniteBar, a.TMul(s.directions, s.directions))
}

// reverseUpdate sets m = E' m E.
func reverseUpdate(m, work *linalg.Matrix, o observation) {
	work.Mul(o.gain, m)
	addCross(m, o.series, -1, work.Row(0))
	m.Row(o.series)[o.series] += linalg.Dot(o.gain, work)
}

// addCross adds scale times v to row i and to column i.
func addCross(m *linalg.Matrix, i int, scale float64, v []float64) {
	row := m.Row(i)
	for j, x := range v {
		row[j] += scale * x
		m.Data[j*m.Stride+i] += scale * x
	}
}

// reverseStationary is the adjoint of P = A P A' + noise. It solves X = covBar + A' X A, block by block as the forward pass does.
func (a *adjoint) reverseStationary(cov *linalg.Matrix) bool {
	p, n, k, powers := a.series, a.states, a.coupled, a.stationary.powers
	rho, top := a.persistence.Row(0), a.g.RowRange(p, p+k)
	own := a.Clone(a.covBar.View(0, 0, k, k))
	if k > 0 && !powers.SolveSym(own, true) {
		return false
	}
	// The rows of X A for the coupled states, first without the part that their cross block brings.
	half := a.New(n, n)
	half.RowRange(0, k).Mul(own, top)
	onAR, halfAR := top.View(0, k, k, n-k), half.View(0, k, k, n-k)
	cross := a.New(k, n-k)
	cross.AddTMul(a.covBar.View(0, k, k, n-k), top.View(0, 0, k, k), halfAR)
	if k > 0 && k < n && !powers.SolveDiagonal(cross, rho, true) {
		return false
	}
	for i := range k {
		row := halfAR.Row(i)
		for j, v := range cross.Row(i) {
			row[j] += v * rho[j]
		}
	}
	crossT := a.Transpose(cross)
	half.RowRange(k, n).Mul(crossT, top)
	rest := a.New(n-k, n-k)
	rest.AddTMul(a.covBar.View(k, k, n-k, n-k), onAR, halfAR)
	for i, r := range rho {
		row, halfRow := rest.Row(i), half.Row(k + i)[k:]
		for j, other := range rho {
			row[j] = (row[j] + r*halfRow[j]) / (1 - r*other)
			halfRow[j] += row[j] * other
		}
	}
	a.out.A.AddMul(a.out.A, half, cov)
	for i := range n {
		left, right, j := own, cross, i
		if i >= k {
			left, right, j = crossT, rest, i-k
		}
		row := a.noiseBar.Row(p + i)[p:]
		floats.Add(row[:k], left.Row(j))
		floats.Add(row[k:], right.Row(j))
	}
	return true
}
