package expr

// A Constraint is an occasionally binding constraint. The equations hold both of its regimes, and a parameter picks one.
type Constraint struct {
	Name        string
	Switch      int // the parameter, which is 1 where the constraint binds and else 0
	Bind, Relax Inequality
}

// An Inequality says that Gap, of the current variables, the steady state and the parameters, is at most zero.
type Inequality struct {
	Gap    Node
	Strict bool // it must be below zero
}
