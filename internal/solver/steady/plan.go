package steady

import (
	"runtime"
	"slices"
	"sync"
	"weak"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg/sparse"
	"dsgo/internal/num/nlsolve"
)

// A plan is the compiled part of a Solver, which all solvers of a model share.
type plan struct {
	residuals *expr.Program
	formulas  *expr.Program // the steady-state block: its variables, then its parameters
	optimum   *optimumPlan

	// Without such a block or a steady-state function:
	blocks     []*block // in the order of solution
	pinned     *block   // the last block with its surplus unknowns held at their guess, if it has any
	whole      *block
	scale      []float64 // of each variable; see distanceScales
	dependents [][]int   // of each block; nil unless the static equations are linear
}

// A block is a set of static equations, compiled with their derivatives for its unknowns.
type block struct {
	sparse.Block
	shape                           nlsolve.Shape
	residuals, jacobian, magnitudes *expr.Program
}

// plans maps a weak pointer to a model's algebra to the function that compiles its plan once.
var plans sync.Map

func planFor(system *expr.System) *plan {
	key := weak.Make(system)
	compiled, known := plans.LoadOrStore(key, sync.OnceValue(func() *plan { return newPlan(key.Value()) }))
	if !known {
		runtime.AddCleanup(system, func(key weak.Pointer[expr.System]) { plans.Delete(key) }, key)
	}
	defer runtime.KeepAlive(system)
	return compiled.(func() *plan)()
}

func newPlan(system *expr.System) *plan {
	p := &plan{residuals: system.Graph.Compile(system.Static...)}
	if system.Planner != nil {
		p.optimum = newOptimumPlan(system)
	}
	if system.SteadyFunction != nil || system.UnderDiscretion() && system.SteadyBlock == nil {
		return p
	} else if given := system.SteadyBlock; given != nil {
		var values []expr.Node
		for _, a := range slices.Concat(given.Variables, given.Parameters) {
			values = append(values, a.Value)
		}
		p.formulas = system.Graph.Compile(values...)
		return p
	}

	a := analyse(system)
	var all sparse.Block
	for _, b := range sparse.Blocks(a.pattern, system.Declared) {
		if len(b.Columns) > len(b.Rows) {
			p.pinned = a.compile(pin(b))
		}
		b.Reorder(a.pattern)
		p.blocks = append(p.blocks, a.compile(b))
	}
	// Last block first makes the matrix upper triangular by blocks, which factors without fill between them.
	for _, b := range slices.Backward(p.blocks) {
		all.Rows, all.Columns = append(all.Rows, b.Rows...), append(all.Columns, b.Columns...)
	}
	p.whole = a.compile(all)
	if a.linear {
		p.dependents, p.scale = dependents(p.blocks, a.pattern), distanceScales(system)
	}
	return p
}

// pin squares a block that has too many unknowns by leaving some at their guess. Any would do;
// Dynare, when it succeeds on such a model, keeps the last declared of those paired with an equation.
func pin(b sparse.Block) sparse.Block {
	columns := slices.Clone(b.Columns)
	slices.Sort(columns[len(columns)-len(b.Rows):])
	return sparse.Block{Rows: b.Rows, Columns: columns[:len(b.Rows)]}
}

// An analysis holds the static equations with all that is derived from them.
type analysis struct {
	graph                 *expr.Graph
	equations, magnitudes []expr.Node
	pattern               [][]int
	derivatives           [][]expr.Node // like pattern
	positive              []bool
	linear                bool
}

func analyse(system *expr.System) *analysis {
	n := system.Declared
	a := &analysis{
		graph: system.Graph.Clone(), equations: system.Static, linear: true,
		pattern: make([][]int, n), derivatives: make([][]expr.Node, n),
	}
	for i, equation := range a.equations {
		partials := a.graph.Gradient(equation, expr.Endo)
		slices.SortFunc(partials, func(p, q expr.Partial) int { return p.Leaf.Index - q.Leaf.Index })
		for _, p := range partials {
			if p.Value != expr.Zero {
				a.pattern[i], a.derivatives[i] = append(a.pattern[i], p.Leaf.Index), append(a.derivatives[i], p.Value)
				a.linear = a.linear && !a.graph.Holds(p.Value, expr.Endo)
			}
		}
		a.addJumps(i)
	}
	a.positive = Positive(a.graph, a.equations, n)
	a.magnitudes = Magnitudes(a.graph, a.equations)
	return a
}

// addJumps makes equation i depend on the variables inside its comparisons, although they have no derivative.
func (a *analysis) addJumps(i int) {
	for _, node := range a.graph.Below(a.equations[i]) {
		if op := a.graph.Term(node).Op; op != expr.Sign && op < expr.Less {
			continue
		}
		for _, leaf := range a.graph.Leaves(node, expr.Endo) {
			a.linear = false
			if !slices.Contains(a.pattern[i], leaf.Index) {
				a.pattern[i], a.derivatives[i] = append(a.pattern[i], leaf.Index), append(a.derivatives[i], expr.Zero)
			}
		}
	}
}

func (a *analysis) compile(b sparse.Block) *block {
	out := &block{Block: b}
	shape := &out.shape
	shape.Rows, shape.Columns = len(b.Rows), len(b.Columns)
	position := make(map[int]int32, len(b.Columns))
	for k, j := range b.Columns {
		position[j], shape.Positive = int32(k), append(shape.Positive, a.positive[j])
	}
	var equations, magnitudes, derivatives []expr.Node
	for k, i := range b.Rows {
		equations, magnitudes = append(equations, a.equations[i]), append(magnitudes, a.magnitudes[i])
		for q, j := range a.pattern[i] {
			if at, ok := position[j]; ok {
				shape.Row, shape.Column = append(shape.Row, int32(k)), append(shape.Column, at)
				derivatives = append(derivatives, a.derivatives[i][q])
			}
		}
	}
	out.residuals, out.jacobian, out.magnitudes = a.graph.Compile(equations...), a.graph.Compile(derivatives...),
		a.graph.Compile(magnitudes...)
	return out
}
