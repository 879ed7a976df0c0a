package firstorder

import (
	"slices"

	"dsgo/internal/num/expr"
	"dsgo/internal/num/linalg"
	"dsgo/internal/num/linalg/sparse"
)

// A layout sorts a model's variables and equations by the part they play.
//
// The exogenous block is all that follows from past shocks with no look ahead. The rest, the
// core, is ordered: static, lagged only, lagged and led, led only. So its states are a range.
type layout struct {
	row      []int // each variable's place: the core, then exogenous states, then other exogenous variables
	equation []int // each equation's place: the core, then the exogenous block
	column   []int // each state's column in the policy, or -1
	states   []int // the variables that have a lag, in the order of their columns

	size, core, shocks      int
	firstState, coreStates  int
	exoStates               int
	firstDriver, firstShock int // the policy's columns: core states, padding, then the drivers: exogenous states and shocks
	columns                 int
}

func newLayout(sys *expr.System, shocks int) *layout {
	n := sys.Size()
	exoVariable, exoEquation := exogenousBlock(sys)
	const static, lagged, mixed, led, exoLagged, exoOther = 0, 1, 2, 3, 4, 5
	var count [6]int
	part, order := make([]int, n), make([]int, n)
	for i := range n {
		switch lag, lead := sys.HasLag[i], sys.HasLead[i]; {
		case exoVariable[i] && lag:
			part[i] = exoLagged
		case exoVariable[i]:
			part[i] = exoOther
		case lag && lead:
			part[i] = mixed
		case lag:
			part[i] = lagged
		case lead:
			part[i] = led
		}
		order[i] = i
		count[part[i]]++
	}
	slices.SortStableFunc(order, func(a, b int) int { return part[a] - part[b] })

	l := &layout{
		row: make([]int, n), equation: make([]int, n), column: slices.Repeat([]int{-1}, n),
		size: n, core: n - count[exoLagged] - count[exoOther], shocks: shocks,
		firstState: count[static], coreStates: count[lagged] + count[mixed],
		exoStates: count[exoLagged],
	}
	l.firstDriver = linalg.Pad(l.coreStates)
	l.firstShock = l.firstDriver + l.exoStates
	l.columns = l.firstShock + shocks
	for place, v := range order {
		l.row[v] = place
		if !sys.HasLag[v] {
			continue
		}
		l.states = append(l.states, v)
		if l.column[v] = place - l.firstState; exoVariable[v] {
			l.column[v] = l.firstDriver + place - l.core
		}
	}
	nextCore, nextExo := 0, l.core
	for i, exo := range exoEquation {
		if exo {
			l.equation[i], nextExo = nextExo, nextExo+1
		} else {
			l.equation[i], nextCore = nextCore, nextCore+1
		}
	}
	return l
}

// exogenousBlock marks the equations that have no lead and depend on none, and their variables.
func exogenousBlock(sys *expr.System) (variable, equation []bool) {
	n := sys.Size()
	variable, equation = make([]bool, n), make([]bool, n)
	pattern, looksAhead := sys.Pattern(), make([]bool, n)
	for _, e := range sys.Entries {
		looksAhead[e.Equation] = looksAhead[e.Equation] || e.Lag > 0 || sys.IsPlaceholder(e.Equation)
	}
	for _, block := range sparse.Blocks(pattern, n) {
		exogenous := len(block.Rows) == len(block.Columns)
		for _, i := range block.Rows {
			exogenous = exogenous && !looksAhead[i] && !slices.ContainsFunc(pattern[i], func(v int) bool {
				return !variable[v] && !slices.Contains(block.Columns, v)
			})
		}
		if exogenous {
			for k, i := range block.Rows {
				equation[i], variable[block.Columns[k]] = true, true
			}
		}
	}
	return variable, equation
}
