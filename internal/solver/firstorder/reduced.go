package firstorder

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/num/linalg/sparse"
)

// A reducedForm solves the exogenous block, and then writes each variable of the core as
//
//	y(t) = G s(t-1) + K w(t) + H f(t+1)
//
// in the core's states s, its inputs w and the expected forward terms f.
//
// The inputs are all that the core takes from outside: the exogenous states today, then any shock, lagged exogenous state or
// other exogenous variable that its equations hold. A forward term is a variable that has a lead or, where that makes
// fewer, the sum of an equation's leads.
type reducedForm struct {
	*Solver
	exoSystem, coreSystem     *sparse.Elimination // coreSystem is one of the two below
	plainSystem, offsetSystem *sparse.Elimination
	exoEntries                []placement
	coreEntries               []placement

	inputs, forward int
	firstLead       int     // the columns of given are the states, padding, the inputs from firstDriver on, padding, the forward terms
	others          []input // those after the exogenous states
	ledVariables    []int   // for each forward term, its variable's row, or -1 for an equation's
	ledEquations    []int   // for each forward term, its equation's row, or -1 for a variable's
	terms           *linalg.RowOps

	exoRule   *linalg.Matrix // the exogenous variables, from the drivers
	inputRule *linalg.Matrix // the inputs, from the drivers
	given     *linalg.Matrix // [G K H]
	givenLed  *linalg.Matrix // the same for the forward terms today
}

// An input is an exogenous variable, by its row, or a driver, by its column. The other field is -1.
type input struct{ variable, driver int }

// A placement says where a Jacobian entry goes.
type placement struct {
	role               role
	entry, row, column int
}

type role uint8

const (
	onLeft        role = iota // a current variable
	onRight                   // a lag, an input or a shock
	leadAsTerm                // a lead whose variable is a forward term
	leadInTerm                // one of the leads that make up an equation's forward term; the column is its variable's row
	exogenousLead             // the lead of an exogenous variable; the column is its row of exoRule
)

func newReducedForm(s *Solver) *reducedForm {
	r := &reducedForm{Solver: s, inputs: s.exoStates}
	byEquation := r.equationTerms()
	patterns := [...][][]int{make([][]int, s.core), make([][]int, s.size-s.core)}
	termOf, inputOf := map[[2]int]int{}, map[input]int{}
	for k, e := range s.system.Entries {
		p := placement{entry: k, row: s.equation[e.Equation]}
		if p.row >= s.core {
			if p.row -= s.core; e.Shock || e.Lag < 0 {
				p.role, p.column = onRight, r.driver(e)
			} else {
				p.column = s.row[e.Column] - s.core
				patterns[1][p.row] = append(patterns[1][p.row], p.column)
			}
			r.exoEntries = append(r.exoEntries, p)
			continue
		}
		switch {
		case e.Shock || s.row[e.Column] >= s.core && e.Lag <= 0:
			p.role, p.column = onRight, s.firstDriver+r.input(e, inputOf)
		case s.row[e.Column] >= s.core:
			p.role, p.column = exogenousLead, s.row[e.Column]-s.core
		case e.Lag < 0:
			p.role, p.column = onRight, s.column[e.Column]
		case e.Lag == 0:
			p.column = s.row[e.Column]
			patterns[0][p.row] = append(patterns[0][p.row], p.column)
		case byEquation[p.row]:
			p.role, p.column = leadInTerm, s.row[e.Column]
			r.term(-1, p.row, termOf)
		default:
			p.role, p.column = leadAsTerm, r.term(s.row[e.Column], -1, termOf)
		}
		r.coreEntries = append(r.coreEntries, p)
	}
	drivers := s.columns - s.firstDriver
	r.firstLead = s.firstDriver + linalg.Pad(r.inputs)
	r.plainSystem, r.exoSystem = sparse.NewElimination(patterns[0]), sparse.NewElimination(patterns[1])
	r.terms = linalg.NewRowOps(r.forward, len(r.coreEntries))
	r.exoRule, r.inputRule = linalg.New(s.size-s.core, drivers), linalg.New(r.inputs, drivers)
	r.given, r.givenLed = linalg.New(s.core, r.firstLead+r.forward), linalg.New(r.forward, r.firstLead+r.forward)
	for i, in := range r.others {
		if in.driver >= 0 {
			r.inputRule.Set(s.exoStates+i, in.driver, 1)
		}
	}
	return r
}

// driver is the place among the drivers of a shock or a lagged exogenous state.
func (r *reducedForm) driver(e expr.Entry) int {
	if e.Shock {
		return r.ShockColumn(e.Column) - r.firstDriver
	}
	return r.column[e.Column] - r.firstDriver
}

// input returns the place of an entry's input, and adds the input if it is new.
func (r *reducedForm) input(e expr.Entry, known map[input]int) int {
	in := input{-1, -1}
	if e.Shock || e.Lag < 0 {
		in.driver = r.driver(e)
	} else if in.variable = r.row[e.Column] - r.core; in.variable < r.exoStates {
		return in.variable
	}
	if _, ok := known[in]; !ok {
		known[in], r.others = r.inputs, append(r.others, in)
		r.inputs++
	}
	return known[in]
}

// term returns the place of a variable's or an equation's forward term, and adds the term if it is new.
func (r *reducedForm) term(variable, equation int, known map[[2]int]int) int {
	key := [...]int{variable, equation}
	if _, ok := known[key]; !ok {
		known[key], r.ledVariables, r.ledEquations = r.forward, append(r.ledVariables, variable), append(r.ledEquations, equation)
		r.forward++
	}
	return known[key]
}

// equationTerms marks the equations whose leads are summed into one term. Leads tie equations and variables into groups,
// and each group takes whichever it has fewer of.
func (r *reducedForm) equationTerms() []bool {
	group := make([]int, 2*r.core) // of the equations, then of the variables
	for i := range group {
		group[i] = i
	}
	find := func(i int) int {
		for group[i] != i {
			i, group[i] = group[i], group[group[i]]
		}
		return i
	}
	for _, e := range r.system.Entries {
		if e.Lag > 0 && r.row[e.Column] < r.core {
			group[find(r.equation[e.Equation])] = find(r.core + r.row[e.Column])
		}
	}
	surplus, marked := make([]int, len(group)), make([]bool, r.core)
	for i := range r.core {
		surplus[find(i)]--
		surplus[find(r.core+i)]++
	}
	for i := range marked {
		marked[i] = surplus[find(i)] > 0
	}
	return marked
}

// solveExogenous sets exoRule and inputRule, and reports whether the exogenous block is regular.
func (r *reducedForm) solveExogenous() bool {
	for _, p := range r.exoEntries {
		if p.role == onLeft {
			r.exoSystem.Add(p.row, p.column, r.values[p.entry])
		}
	}
	if !r.exoSystem.Factor() {
		return false
	}
	r.exoRule.Zero()
	for _, p := range r.exoEntries {
		if p.role == onRight {
			r.exoRule.Set(r.exoSystem.Place(p.row), p.column, -r.values[p.entry])
		}
	}
	r.exoSystem.Solve(r.exoRule)
	r.inputRule.RowRange(0, r.exoStates).Copy(r.exoRule.RowRange(0, r.exoStates))
	for i, in := range r.others {
		if in.variable >= 0 {
			copy(r.inputRule.Row(r.exoStates+i), r.exoRule.Row(in.variable))
		}
	}
	return true
}

// offsetRule is an arbitrary rule for forward term i from state j. Measuring f from it
// changes no solution, and gives the current-period Jacobian full rank.
func offsetRule(i, j int) float64 { return math.Sin(float64(1+i)*float64(7+j*j+j)) / 4 }

// solveCore sets given and givenLed, and reports whether the current-period Jacobian is regular.
func (r *reducedForm) solveCore(offset bool) bool {
	if r.coreSystem = r.plainSystem; offset {
		r.coreSystem = r.withOffset()
	}
	for _, p := range r.coreEntries {
		if p.role == onLeft {
			r.coreSystem.Add(p.row, p.column, r.values[p.entry])
		}
	}
	if offset {
		r.addOffset()
	}
	if !r.coreSystem.Factor() {
		return false
	}
	r.given.Zero()
	r.terms.Reset()
	term := 0 // Terms are numbered as their first entries come, and an equation's entries come together.
	endTerms := func(row int) {
		for ; term < r.forward && r.ledEquations[term] != row; term++ {
			if equation := r.ledEquations[term]; equation < 0 {
				r.terms.Term(r.ledVariables[term], 1)
			} else {
				r.given.Set(r.coreSystem.Place(equation), r.firstLead+term, -1)
			}
			r.terms.End(term, 1)
		}
	}
	for _, p := range r.coreEntries {
		switch value := r.values[p.entry]; p.role {
		case onRight:
			r.given.Data[r.coreSystem.Place(p.row)*r.given.Stride+p.column] -= value
		case leadAsTerm:
			r.given.Set(r.coreSystem.Place(p.row), r.firstLead+p.column, -value)
		case leadInTerm:
			endTerms(p.row)
			r.terms.Term(p.column, value)
		case exogenousLead:
			onInputs := r.given.Row(r.coreSystem.Place(p.row))[r.firstDriver:]
			floats.AddScaled(onInputs[:r.exoStates], -value, r.exoRule.Row(p.column)[:r.exoStates])
		}
	}
	endTerms(r.core)
	r.coreSystem.Solve(r.given)
	r.givenLed.Zero()
	r.terms.Apply(r.givenLed, r.given)
	for i := 0; offset && i < r.forward; i++ {
		for j := range r.coreStates {
			r.givenLed.Row(i)[j] -= offsetRule(i, j)
		}
	}
	return true
}

// withOffset returns the system in which each equation with a lead holds every state. Few models need it.
func (r *reducedForm) withOffset() *sparse.Elimination {
	if r.offsetSystem != nil {
		return r.offsetSystem
	}
	pattern := make([][]int, r.core)
	for _, p := range r.coreEntries {
		if p.role == onLeft {
			pattern[p.row] = append(pattern[p.row], p.column)
		}
		for j := 0; j < r.coreStates && (p.role == leadAsTerm || p.role == leadInTerm); j++ {
			pattern[p.row] = append(pattern[p.row], r.firstState+j)
		}
	}
	r.offsetSystem = sparse.NewElimination(pattern)
	return r.offsetSystem
}

// addOffset moves the offset rule's part of the leads to the current states.
func (r *reducedForm) addOffset() {
	add := func(row, term int, weight float64) {
		for j := range r.coreStates {
			r.coreSystem.Add(row, r.firstState+j, weight*offsetRule(term, j))
		}
	}
	for _, p := range r.coreEntries {
		if p.role == leadAsTerm {
			add(p.row, p.column, r.values[p.entry])
		}
	}
	for term, equation := range r.ledEquations {
		if equation >= 0 {
			add(equation, term, 1)
		}
	}
}

// onLeads is the coefficients of some rows of the reduced form on f(t+1).
func (r *reducedForm) onLeads(rows *linalg.Matrix) *linalg.Matrix {
	return rows.View(0, r.firstLead, rows.Rows, r.forward)
}

func (r *reducedForm) givenStates() *linalg.Matrix {
	return r.given.RowRange(r.firstState, r.firstState+r.coreStates)
}
