package backtest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const (
	mostLags = 4
	// tightness is the prior deviation of a series' own first lag in the VAR, as in Sims and Zha (1998).
	tightness = 0.2
)

// An autoregression is y(t) = constant + slopes [y(t-1); ...; y(t-lags)] + e(t), for one series or several.
type autoregression struct {
	lags       int
	constant   []float64
	slopes     *mat.Dense // a row for each series
	covariance *mat.Dense // of e
}

// spacing is the number of periods from one value to the next: 4 for a yearly series among quarters, and 0 below two values.
func spacing(series []float64) (step int) {
	before := -1
	for t, x := range series {
		if math.IsNaN(x) {
			continue
		}
		for gap := t - before; before >= 0 && gap > 0; {
			step, gap = gap, step%gap
		}
		before = t
	}
	return step
}

// benchmark forecasts the first of some series, at its own spacing, over so many periods after their end.
func benchmark(fit func(series [][]float64) *autoregression, known [][]float64, periods int) []normal {
	all := slices.Repeat([]normal{unknown}, periods)
	step, end := spacing(known[0]), len(known[0])
	if step == 0 {
		return all
	}
	thinned, t := make([][]float64, len(known)), slices.IndexFunc(known[0], func(x float64) bool { return !math.IsNaN(x) })
	for ; t < end; t += step {
		for i := range known {
			thinned[i] = append(thinned[i], known[i][t])
		}
	}
	if a := fit(thinned); a != nil {
		for k, n := range a.forecast(thinned, (end+periods-t+step-1)/step) {
			all[t+k*step-end] = n
		}
	}
	return all
}

// window returns the series' values in a period and the lags before it, the newest first, or nil if one is missing.
func window(series [][]float64, t, lags int) (values []float64) {
	for l := 0; l <= lags && t >= lags; l++ {
		for _, s := range series {
			values = append(values, s[t-l])
		}
	}
	if floats.HasNaN(values) {
		return nil
	}
	return values
}

// windows returns every complete window.
func windows(series [][]float64, lags int) (rows [][]float64) {
	for t := range series[0] {
		if row := window(series, t, lags); row != nil {
			rows = append(rows, row)
		}
	}
	return rows
}

// forecast gives the first series' next values. It starts from the last complete lags, and conditions on what came after them.
func (a *autoregression) forecast(series [][]float64, periods int) (all []normal) {
	n, size, end := len(series), len(series)*a.lags, len(series[0])
	start := end - 1
	for window(series, start, a.lags-1) == nil {
		start-- // the fit has found such a period
	}
	companion, variance := mat.NewDense(size, size, nil), mat.NewDense(size, size, nil)
	companion.Copy(a.slopes)
	for i := n; i < size; i++ {
		companion.Set(i, i-n, 1)
	}
	state := mat.NewVecDense(size, window(series, start, a.lags-1))
	for t := start + 1; t < end+periods; t++ {
		state.MulVec(companion, state)
		floats.Add(state.RawVector().Data[:n], a.constant)
		variance.Product(companion, mat.DenseCopyOf(variance), companion.T())
		for i := range n {
			floats.Add(variance.RawRowView(i)[:n], a.covariance.RawRowView(i))
		}
		for i := 0; i < n && t < end; i++ {
			if own := variance.At(i, i); !math.IsNaN(series[i][t]) && own > 0 {
				gain := mat.VecDenseCopyOf(variance.ColView(i))
				state.AddScaledVec(state, (series[i][t]-state.AtVec(i))/own, gain)
				variance.RankOne(variance, -1/own, gain, gain)
			}
		}
		if t >= end {
			all = append(all, normal{state.AtVec(0), math.Sqrt(variance.At(0, 0))})
		}
	}
	return all
}

// fitRandomWalk has no drift.
func fitRandomWalk(series [][]float64) *autoregression {
	rows, variance := windows(series, 1), 0.0
	if rows == nil {
		return nil
	}
	for _, row := range rows {
		variance += (row[0] - row[1]) * (row[0] - row[1]) / float64(len(rows))
	}
	return &autoregression{1, []float64{0}, mat.NewDense(1, 1, []float64{1}), mat.NewDense(1, 1, []float64{variance})}
}

// longestLag leaves a regression about five periods for each lag.
func longestLag(series [][]float64) int { return min(max(len(windows(series, 1))/6, 1), mostLags) }

// fitAR is least squares, with the order that Schwarz's criterion prefers.
func fitAR(series [][]float64) *autoregression {
	longest := longestLag(series)
	rows, order, least := windows(series, longest), 1, math.Inf(1)
	for lags, count := 1, float64(len(rows)); lags <= longest; lags++ {
		if a := regress(rows, 1, make([]float64, lags), nil); a != nil {
			squares := a.covariance.At(0, 0) * (count - float64(lags) - 1)
			if criterion := count*math.Log(squares) + float64(lags)*math.Log(count); criterion < least {
				order, least = lags, criterion
			}
		}
	}
	return regress(windows(series, order), 1, make([]float64, order), nil)
}

// fitVAR is the posterior mean under a Minnesota prior (Litterman, 1986) with a flat constant. The prior's centre is each
// series' own first-order autoregression, which suits growth rates as well as levels.
func fitVAR(series [][]float64) *autoregression {
	n, lags := len(series), longestLag(series)
	penalties, centre := make([]float64, n*lags), make([]float64, n)
	for i := range series {
		own := regress(windows(series[i:i+1], 1), 1, []float64{0}, nil)
		if own == nil {
			return nil
		}
		centre[i] = min(own.slopes.At(0, 0), 1)
		for l := range lags {
			penalties[l*n+i] = own.covariance.At(0, 0) * math.Pow(float64(l+1)/tightness, 2)
		}
	}
	return regress(windows(series, lags), n, penalties, centre)
}

// regress explains the first n values of each row by a constant and the next len(penalties). Each penalty is the weight
// of a slope's squared distance from zero, or for an own first lag from its centre. It returns nil if the rows are too few.
func regress(rows [][]float64, n int, penalties, centre []float64) *autoregression {
	k, freedom := len(penalties), len(rows)-1
	if centre == nil {
		freedom -= k
	}
	if freedom < 2 {
		return nil
	}
	// The penalties are further rows, without the constant.
	all, means := mat.NewDense(len(rows)+k, n+k, nil), make([]float64, n+k)
	for t, row := range rows {
		all.SetRow(t, row[:n+k])
	}
	for j := range means {
		means[j] = stat.Mean(mat.Col(nil, j, all)[:len(rows)], nil)
	}
	for t := range rows {
		floats.Sub(all.RawRowView(t), means)
	}
	for j, penalty := range penalties {
		if all.Set(len(rows)+j, n+j, math.Sqrt(penalty)); j < len(centre) {
			all.Set(len(rows)+j, j, math.Sqrt(penalty)*centre[j])
		}
	}
	y, x := all.Slice(0, len(rows)+k, 0, n), all.Slice(0, len(rows)+k, n, n+k)
	var slopes, residuals, covariance mat.Dense
	if slopes.Solve(x, y) != nil {
		return nil
	}
	residuals.Mul(x, &slopes)
	residuals.Sub(y, &residuals)
	covariance.Mul(residuals.T(), &residuals)
	covariance.Scale(1/float64(freedom), &covariance)
	a := &autoregression{lags: k / n, slopes: mat.DenseCopyOf(slopes.T()), covariance: &covariance}
	for i := range n {
		a.constant = append(a.constant, means[i]-floats.Dot(a.slopes.RawRowView(i), means[n:]))
	}
	return a
}
