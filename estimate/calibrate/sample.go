package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/modlang/syntax"
	"dsgo/internal/num"
	"dsgo/internal/num/detrend"
	"dsgo/internal/num/expr"
	"dsgo/model"
	"dsgo/model/modfile"
	"dsgo/solve"
)

// A sample is the data, which are read when a target first asks for them.
type sample struct {
	input estimate.Input
	file  *modfile.File
	table *data.Table
	logs  bool // the table holds the logs of the variables
	notes []*model.Error
	err   error
}

// open reads the file that the caller named, or else the observables of the model's estimation over its sample.
func (s *sample) open() error {
	if s.table != nil {
		return nil
	}
	if s.input.Data != "" {
		options := s.input.DataOptions
		options.ReadFile = s.input.ReadFile
		if s.table, s.err = data.Open(s.input.Data, options); s.err != nil {
			return s.err
		}
		for _, note := range s.table.Notes() {
			s.notes = append(s.notes, &model.Error{Message: note})
		}
		return nil
	}
	setup, err := s.file.Estimation(solve.SteadyState)
	if err != nil || setup.DataFile == "" {
		s.err = fault("it needs data, and the model has no estimation that names any", "give a file with --data")
		return s.err
	}
	posterior, err := estimate.Load(s.input)
	if s.err = err; err == nil {
		s.table, s.logs = posterior.Data, setup.Loglinear
	}
	return err
}

// A dataFormula evaluates one expression on the data.
type dataFormula struct {
	formulas
	columns [][]float64
	dates   []data.Date
	err     error
}

// compute gives an expression's value in the data. Series outside any moment are combined period by period, and then averaged.
func (s *sample) compute(e *syntax.Expr) (float64, error) {
	if err := s.open(); err != nil {
		return 0, err
	}
	r := &dataFormula{dates: s.table.Dates()}
	r.formulas = formulas{graph: expr.NewGraph(), declared: func(name string) bool { return slices.Contains(s.table.Names(), name) }}
	r.name = func(name string, lag int) (expr.Node, error) {
		column, err := s.table.Column(name)
		for t := 0; t < len(column) && s.logs; t++ {
			column[t] = math.Exp(column[t])
		}
		r.columns = append(r.columns, column)
		return r.graph.Endo(len(r.columns)-1, lag), err
	}
	n, err := r.translate(e)
	if err != nil {
		return 0, err
	}
	x := r.value(n)
	if r.err == nil && !num.Finite(x) {
		return 0, fmt.Errorf("its value in the data is %v", x)
	}
	return x, r.err
}

func (r *dataFormula) value(n expr.Node) float64 {
	switch t := r.graph.Term(n); {
	case t.Op == expr.Const:
		return t.Value
	case t.Op == statisticLeaf && r.statistics[t.Index].mean:
		return r.value(r.statistics[t.Index].a.node)
	case t.Op == statisticLeaf:
		a, b := r.complete(r.statistics[t.Index].a, r.statistics[t.Index].b, 3)
		return stat.Covariance(a, b, nil)
	case !r.graph.Holds(n, statisticLeaf):
		values, _ := r.complete(series{node: n}, series{node: n}, 1)
		return stat.Mean(values, nil)
	case t.Op.Arity() == 1:
		return t.Op.Apply(r.value(t.A), 0)
	default:
		return t.Op.Apply(r.value(t.A), r.value(t.B))
	}
}

// complete gives two series over the periods that have both.
func (r *dataFormula) complete(first, second series, least int) (a, b []float64) {
	others := r.path(second)
	for t, x := range r.path(first) {
		if !math.IsNaN(x + others[t]) {
			a, b = append(a, x), append(b, others[t])
		}
	}
	if len(a) < least && r.err == nil {
		r.err = fmt.Errorf("the data have %d periods with all its series, which is too few", len(a))
	}
	return a, b
}

// path computes a series in each period. It is NaN where a value is missing.
func (r *dataFormula) path(s series) []float64 {
	path := make([]float64, len(r.dates))
	for t := range path {
		missing := false
		path[t] = r.graph.Evaluate(s.node, func(leaf expr.Term) float64 {
			x := math.NaN()
			if when := t + leaf.Lag; when >= 0 && when < len(path) {
				x = r.columns[leaf.Index][when]
			}
			missing = missing || math.IsNaN(x)
			return x
		})
		if missing {
			path[t] = math.NaN()
		} else if r.err == nil && !num.Finite(path[t]) {
			r.err = fault(fmt.Sprintf("in the data it is %v in %v", path[t], r.dates[t]),
				"look for a division by zero, or the log of a number that is not positive")
		}
	}
	if s.lambda != 0 {
		r.detrend(path, s.lambda)
	}
	return path
}

func (r *dataFormula) detrend(path []float64, lambda float64) {
	from, to := 0, len(path)
	for from < to && math.IsNaN(path[from]) {
		from++
	}
	for from < to && math.IsNaN(path[to-1]) {
		to--
	}
	if gap := slices.IndexFunc(path[from:to], math.IsNaN); gap >= 0 && r.err == nil {
		r.err = fault(fmt.Sprintf("hp needs a series without gaps, but the data lack %v", r.dates[from+gap]), "fill it in, or shorten the data")
	}
	copy(path[from:to], detrend.HP(path[from:to], lambda))
}
