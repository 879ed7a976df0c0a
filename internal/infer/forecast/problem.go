// Package forecast gives the exact distribution of a first-order model's future. At one point of the
// parameters it is normal, also given late observations and conditions; over a posterior it is a mixture of normals.
package forecast

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
	"dsgo/internal/solver/moments"
)

// A Problem is a forecast at one point of the parameters. Periods count from 0.
type Problem struct {
	System  moments.System
	Periods int

	// Level is a variable's value without shocks and from a start at rest: its steady state and any trend.
	Level func(variable, period int) float64

	// The states that period 0 inherits have this mean and covariance; nil stands for zero.
	Start      []float64
	Covariance *mat.SymDense

	// Observed are data within the forecast's periods. They inform about the start and about all shocks.
	Observed []Point
	Errors   *mat.SymDense // of their measurement, by variable

	// Conditions are met by the shocks that Levers lists for each period, and leave all else as it is.
	// Where the levers can meet them in many ways, they do so as their covariance makes likely.
	// Levers must not come before the last observation.
	Conditions []Point
	Levers     [][]int
}

// A Point is a variable's value in a period.
type Point struct {
	Variable, Period int
	Value            float64
}

// Normals are distributions as [series][period]. The series are the declared variables and then the shocks.
type Normals struct{ Mean, SD [][]float64 }

// mostInputs bounds a square matrix that each thread holds, at 72 MB.
const mostInputs = 3000

// Solve returns an *UnmetError for conditions that the levers cannot meet.
func (p *Problem) Solve() (Normals, error) {
	n, q, reach := len(p.System.States), p.System.Impulses.Rows, 0
	for _, points := range [][]Point{p.Observed, p.Conditions} {
		for _, point := range points {
			reach = max(reach, point.Period+1)
		}
	}
	if reach*q > mostInputs || len(p.Conditions) > mostInputs {
		return Normals{}, fmt.Errorf("there are too many conditions: with %d shocks, dsgo's limit is %d periods of them, and %d in all",
			q, mostInputs/q, mostInputs)
	}
	in := p.newInputs(n, q, reach)
	if err := in.observe(); err != nil {
		return Normals{}, err
	}
	if err := in.impose(); err != nil {
		return Normals{}, err
	}
	return in.run(), nil
}

// inputs are all that decides the future up to the last observation or condition. There is a row for each
// starting state, for each shock of each period, and for each observation's error. A row holds a mean, and
// then loadings on independent standard normals.
type inputs struct {
	*Problem
	rows                  *linalg.Matrix
	states, shocks, reach int
}

func (in *inputs) shockRow(period int) int { return in.states + period*in.shocks }

func (p *Problem) newInputs(n, q, reach int) *inputs {
	size := n + reach*q + len(p.Observed)
	in := &inputs{p, linalg.New(size, 1+size), n, q, reach}
	for i, mean := range p.Start {
		in.rows.Set(i, 0, mean)
	}
	if p.Covariance != nil {
		place(in.rows, 0, 1, root(n, p.Covariance.At))
	}
	for t := range reach {
		place(in.rows, in.shockRow(t), 1+in.shockRow(t), p.System.Impulses)
	}
	if first := in.shockRow(reach); p.Errors != nil {
		place(in.rows, first, 1+first, root(len(p.Observed), func(i, j int) float64 {
			if a, b := p.Observed[i], p.Observed[j]; a.Period == b.Period {
				return p.Errors.At(a.Variable, b.Variable)
			}
			return 0
		}))
	}
	return in
}

// run carries the inputs through the model, and adds the variance of the shocks that come after them.
func (in *inputs) run() Normals {
	// The data leave few states uncertain, so the last columns are often empty.
	s, width := in.System, 1
	for i := range in.rows.Rows {
		for j, x := range in.rows.Row(i) {
			if x != 0 {
				width = max(width, j+1)
			}
		}
	}
	variables := s.Loading.Rows
	out := Normals{table(variables+in.shocks, in.Periods), table(variables+in.shocks, in.Periods)}
	early, late := newPath(s, width), newPath(s, in.shocks)
	for i := range in.states {
		copy(early.states.Row(i), in.rows.Row(i))
	}
	added := make([]float64, len(out.Mean))
	for t := range in.Periods {
		early.shocks.Zero()
		for j := 0; j < in.shocks && t < in.reach; j++ {
			copy(early.shocks.Row(j), in.rows.Row(in.shockRow(t)+j))
		}
		early.step(t < in.reach)
		if t >= in.reach {
			if late.shocks.Zero(); t == in.reach {
				place(late.shocks, 0, 0, s.Impulses)
			}
			late.step(t == in.reach)
		}
		for i := range added {
			row := early.series(i)
			added[i] += floats.Dot(late.series(i), late.series(i))
			out.Mean[i][t], out.SD[i][t] = row[0], math.Sqrt(added[i]+floats.Dot(row[1:], row[1:]))
			if i < variables {
				out.Mean[i][t] += in.Level(i, t)
			}
		}
	}
	// What is known exactly is given without its rounding errors.
	for _, c := range in.Conditions {
		out.Mean[c.Variable][c.Period], out.SD[c.Variable][c.Period] = c.Value, 0
	}
	for _, o := range in.Observed {
		if in.Errors == nil || in.Errors.At(o.Variable, o.Variable) == 0 {
			out.Mean[o.Variable][o.Period], out.SD[o.Variable][o.Period] = o.Value, 0
		}
	}
	return out
}

// A path runs the model on many columns at once.
type path struct {
	system                          moments.System
	states, next, shocks, variables *linalg.Matrix
}

func newPath(s moments.System, columns int) *path {
	n := len(s.States)
	return &path{s, linalg.New(n, columns), linalg.New(n, columns), linalg.New(s.Impulses.Rows, columns), linalg.New(s.Loading.Rows, columns)}
}

func (p *path) step(hasShocks bool) {
	p.variables.Mul(p.system.Loading, p.states)
	p.next.Mul(p.system.Transition, p.states)
	if hasShocks {
		p.variables.AddMul(p.variables, p.system.Direct, p.shocks)
		p.next.AddMul(p.next, p.system.Impact, p.shocks)
	}
	p.states, p.next = p.next, p.states
}

func (p *path) series(i int) []float64 {
	if i < p.variables.Rows {
		return p.variables.Row(i)
	}
	return p.shocks.Row(i - p.variables.Rows)
}

func table(rows, columns int) [][]float64 {
	all, cells := make([][]float64, rows), make([]float64, rows*columns)
	for i := range all {
		all[i] = cells[i*columns:][:columns:columns]
	}
	return all
}

// place copies a block into m, with its corner at (row, column).
func place(m *linalg.Matrix, row, column int, block *linalg.Matrix) {
	for i := range block.Rows {
		copy(m.Row(row + i)[column:], block.Row(i))
	}
}

// root factors a covariance matrix as root root'. States that the data reveal have nothing but rounding errors
// for entries, so it takes the largest pivot first and lets no entry exceed what its variance allows.
func root(n int, covariance func(i, j int) float64) *linalg.Matrix {
	r, left := linalg.New(n, n), make([]float64, n)
	for i := range left {
		left[i] = covariance(i, i)
	}
	for k := range n {
		pivot := floats.MaxIdx(left)
		if !(left[pivot] > 0) {
			break
		}
		size := math.Sqrt(left[pivot])
		for i := range n {
			if left[i] > 0 {
				bound := math.Sqrt(left[i])
				x := min(max((covariance(i, pivot)-floats.Dot(r.Row(i)[:k], r.Row(pivot)[:k]))/size, -bound), bound)
				r.Set(i, k, x)
				if left[i] -= x * x; left[i] < 1e-14*covariance(i, i) {
					left[i] = 0 // the rest is rounding
				}
			}
		}
		left[pivot] = 0
	}
	return r
}
