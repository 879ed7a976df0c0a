package filtering

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// chandrasekhar filters the first run from the stationary start, at a cost that is only
// quadratic in the states. From that start each period lowers their covariance by L'L, where L
// has a row for each series, and L follows a recursion of its own (Morf, Sidhu and Kailath 1974).
//
// As the filter's fast modes die out, L loses rank. Rows that have shrunk to rounding are dropped.
type chandrasekhar struct {
	*stepper
	rank   int
	top    *linalg.Matrix // the series' rows of the joint prediction covariance
	rows   *linalg.Matrix // the mean and then L, after a square's room for whitening L
	image  *linalg.Matrix // those rows times g'
	floors []float64
	panels *linalg.Matrix // the dense columns of g', in panels one below the other, each of which fits the first-level cache
	update *linalg.Matrix

	// The states' covariance is kept only if later runs need it. It is lowered by many periods' rows at once.
	lowered, pending *linalg.Matrix

	pivoted
	scales, scaled, scaledT, gram *linalg.Matrix
	ones                          []float64
}

// batchRows is how many rows a product that sums over periods takes at a time.
const batchRows = 48

const panelColumns = 24

func newChandrasekhar(s *stepper) *chandrasekhar {
	p, n := s.series, s.states
	c := &chandrasekhar{
		stepper: s, top: linalg.New(p, p+n), rows: linalg.New(p+1, linalg.Pad(p)+n), image: linalg.New(p+1, p+n+3), floors: make([]float64, p),
		panels: linalg.New((1+(p+n)/panelColumns)*n, panelColumns), update: linalg.New(p, linalg.Pad(p)+1+p),
		lowered: linalg.New(n, n), pending: linalg.New(batchRows+p, n), pivoted: newPivoted(p),
		scales: linalg.New(1, n), scaled: linalg.New(p, n), scaledT: linalg.New(n, p), gram: linalg.New(p, p), ones: make([]float64, p),
	}
	floats.AddConst(1, c.ones)
	return c
}

// pays compares rough counts of multiplications with those of doubling, which works in fewer states.
func (c *chandrasekhar) pays(r run) bool {
	const pivotDelay = 2000 // the multiplications that fit in the time that a pivot takes
	p, n, periods := float64(len(r.observed)), float64(c.states), float64(r.end)
	kept, levels, join := max(0, n-p), math.Log2(periods), 9.0
	if c.sources(r.observed) <= len(r.observed) {
		join = 3
	}
	doubling := (join*levels+3*levels+6)*kept*kept*kept + 3*n*n*n + 4*periods*(kept*kept+p*n)
	rows := 1 + 0.75*p
	period := rows*(n*(p+float64(c.coupled))+3*p*(p+n)) + p*p*(p+n) + pivotDelay*(p+rows)
	if r.end < c.periods {
		period += rows * n * n / 2
	}
	return p > 0 && r.end >= shortestRun && periods*period < doubling
}

// mostLowering is how far a series' variance may fall. The recursion subtracts and never
// corrects itself, so rounding grows by that factor.
const mostLowering = 1e5

// filter returns the run's log density after the presample. If that would not be accurate it
// says so, and leaves the states at their start.
func (c *chandrasekhar) filter(r run) (sum float64, ok bool) {
	if !c.start(r) {
		return 0, false
	}
	followed := r.end < c.periods
	for t := range r.end {
		if followed {
			c.lower(c.factorRows(), t == r.end-1)
		}
		density, ok := c.step(t)
		if !ok {
			return 0, false
		}
		if t >= c.Presample {
			sum += density
		}
		if t%8 == 7 {
			c.truncate()
		}
	}
	if c.mean.Copy(c.stateRows().RowRange(0, 1)); followed {
		c.cov.Copy(c.lowered)
	}
	return sum, true
}

func (c *chandrasekhar) stateRows() *linalg.Matrix {
	return c.rows.View(0, linalg.Pad(c.series), 1+c.rank, c.states)
}

func (c *chandrasekhar) factorRows() *linalg.Matrix {
	return c.rows.View(1, linalg.Pad(c.series), c.rank, c.states)
}

// panel starts at this column.
func (c *chandrasekhar) panel(first int) linalg.Matrix {
	return *c.panels.View(first/panelColumns*c.states, 0, c.states, min(panelColumns, len(c.observed)+c.coupled-first))
}

func (c *chandrasekhar) start(r run) bool {
	p, n := len(r.observed), c.states
	c.observe(r.observed)
	c.scaled.Shape(p, n).Mul(c.gs.RowRange(0, p), c.cov)
	c.top.Shape(p, p+n).AddMul(c.noises.RowRange(0, p), c.scaled, c.gst)
	first := c.joint.View(0, 0, p, p+n)
	first.Copy(c.top)
	if _, failed := first.Whiten(varianceFloor); failed >= 0 {
		return false
	}
	for j := 0; j < p+c.coupled; j += panelColumns {
		panel := c.panel(j)
		panel.Copy(c.gst.View(0, j, n, panel.Cols))
	}
	c.rank = p
	clear(c.rows.Row(0))
	c.factorRows().Copy(c.gain())
	c.tape.beginChandrasekhar(c, r)
	for i := range p {
		terms := 0.0 // Rounding follows the terms of a variance, which may cancel.
		for j, v := range c.gs.Row(i) {
			terms += v * v * c.cov.At(j, j)
		}
		c.floors[i] = max(c.top.At(i, i), terms) / mostLowering
	}
	for i := range n {
		// A state without variance has zeros in L.
		if c.scales.Data[i] = 0; c.cov.At(i, i) > 0 {
			c.scales.Data[i] = 1 / math.Sqrt(c.cov.At(i, i))
		}
	}
	if c.pending.Shape(0, n); r.end < c.periods {
		c.lowered.Copy(c.cov)
	}
	return true
}

// lower takes L'L from the covariance, now or with later periods'.
func (c *chandrasekhar) lower(l *linalg.Matrix, last bool) {
	c.pending.Rows += l.Rows
	if c.pending.RowRange(c.pending.Rows-l.Rows, c.pending.Rows).Copy(l); last || c.pending.Rows >= batchRows {
		c.lowered.SubTMulSym(c.lowered, c.pending, c.pending)
		c.pending.Rows = 0
	}
}

// step moves the mean, L and top over period t. The mean is updated just as a row of L is, once the data are taken from its image.
func (c *chandrasekhar) step(t int) (density float64, ok bool) {
	p, n, k, rank := len(c.observed), c.states, c.coupled, c.rank
	rows, image := c.stateRows(), c.image.Shape(1+rank, p+n)
	for j := 0; j < p+k; j += panelColumns {
		panel := c.panel(j)
		image.View(0, j, 1+rank, panel.Cols).Mul(rows, &panel)
	}
	image.View(0, p+k, 1+rank, n-k).MulElem(nil, rows.View(0, k, 1+rank, n-k), c.persistence.Repeat(1+rank))
	for j, i := range c.observed {
		image.Data[j] -= c.deviation(t, i)
	}
	update := c.update.Shape(p, linalg.Pad(p)+1+rank)
	root, onSeries := update.View(0, 0, p, p), update.View(0, linalg.Pad(p), p, 1+rank)
	root.Copy(c.top.View(0, 0, p, p))
	onSeries.Transpose(image.View(0, 0, 1+rank, p))
	logDet, failed := update.Whiten(varianceFloor)
	if failed >= 0 {
		return 0, false
	}
	squares := 0.0
	for i, floor := range c.floors[:p] {
		if update.At(i, i)*update.At(i, i) < floor {
			return 0, false
		}
		squares += onSeries.At(i, 0) * onSeries.At(i, 0)
	}
	c.tape.addRecursion(rows, image, c.top)
	next, ofL := c.rows.RowRange(1, 1+rank), onSeries.View(0, 1, p, rank)
	square := next.View(0, 0, rank, rank)
	square.SubTMul(nil, ofL, ofL)
	square.AddDiagonal(1)
	onSeries.SolveUpper(root)
	rows.SubTMul(image.View(0, p, 1+rank, n), onSeries, c.top.View(0, p, p, n))
	if _, failed := next.Whiten(varianceFloor); failed >= 0 {
		return 0, false
	}
	c.tape.addRoot(square)
	c.top.SubTMul(c.top, image.View(1, 0, rank, p), image.RowRange(1, 1+rank))
	return -(float64(p)*logTwoPi + logDet + squares) / 2, true
}

// negligibleLowering is the share of the states' stationary variance that a dropped row of L may hold. The rounding of
// that variance is as large.
const negligibleLowering = 1e-15

// truncate rotates L's rows so that the last are negligible, if they can be, and drops those.
func (c *chandrasekhar) truncate() {
	l, n := c.factorRows(), c.states
	scaled, transposed, gram := c.scaled.Shape(c.rank, n), c.scaledT.Shape(n, c.rank), c.gram.Shape(c.rank, c.rank)
	scaled.MulElem(nil, l, c.scales.Repeat(c.rank))
	transposed.Transpose(scaled)
	gram.Mul(scaled, transposed)
	rank := c.factor(gram, c.ones, negligibleLowering)
	if rank == c.rank || math.IsNaN(gram.Trace()) {
		return
	}
	for i := range rank { // Gram-Schmidt makes the root's rows orthonormal. Pivoting has kept them far from dependent.
		row := c.root.Row(i)
		for j := range i {
			floats.AddScaled(row, -dot(row, c.root.Row(j)), c.root.Row(j))
		}
		floats.Scale(1/math.Sqrt(dot(row, row)), row)
	}
	c.tape.addRotation(c.root, l)
	scaled.Shape(rank, n).Mul(c.root, l)
	c.rank = rank
	c.factorRows().Copy(scaled)
}
