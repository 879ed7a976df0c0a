package expr

// An Adjoint differentiates a weighted sum of expressions at rest, where all dates have the same values. It is the
// expressions' reverse-mode derivative, compiled. It never changes, so goroutines may share it.
type Adjoint struct {
	program             *Program
	parameters, weights int
	leaves              []Term // one for each of the program's outputs
}

// NewAdjoint differentiates by the parameters that are marked and, if byVariables is set, by the variables.
func (g *Graph) NewAdjoint(outputs []Node, byParameter []bool, byVariables bool) *Adjoint {
	g = g.Clone()
	a := &Adjoint{parameters: len(byParameter), weights: len(outputs)}
	sum := Zero
	for k, n := range outputs { // The weights enter as further parameters.
		if g.Holds(n, Param, Endo, SteadyEndo) {
			sum = g.Add(sum, g.Mul(g.Param(a.parameters+k), n))
		}
	}
	var derivatives []Node
	for _, p := range g.Gradient(sum, Param, Endo, SteadyEndo) {
		wanted := byVariables
		if p.Leaf.Op == Param {
			wanted = p.Leaf.Index < a.parameters && byParameter[p.Leaf.Index]
		}
		if wanted && p.Value != Zero {
			a.leaves, derivatives = append(a.leaves, p.Leaf), append(derivatives, p.Value)
		}
	}
	a.program = g.Compile(derivatives...)
	return a
}

// An AdjointMachine runs an Adjoint in one goroutine.
type AdjointMachine struct {
	// Weights has one for each expression. Set them before Add.
	Weights []float64

	adjoint             *Adjoint
	machine             *Machine
	inputs, derivatives []float64
}

// NewMachine returns a machine for a.
func (a *Adjoint) NewMachine() *AdjointMachine {
	inputs := make([]float64, a.parameters+a.weights)
	return &AdjointMachine{inputs[a.parameters:], a, a.program.NewMachine(), inputs, make([]float64, len(a.leaves))}
}

// Add adds the weighted sum's derivatives to those by the parameters and by the variables. It allocates nothing.
func (m *AdjointMachine) Add(byParameter, byVariable []float64, at *Inputs) {
	in := *at
	copy(m.inputs[:m.adjoint.parameters], at.Parameters)
	in.Parameters = m.inputs
	m.machine.Run(&in, m.derivatives)
	for k := range m.adjoint.leaves {
		if leaf := &m.adjoint.leaves[k]; leaf.Op == Param {
			byParameter[leaf.Index] += m.derivatives[k]
		} else {
			byVariable[leaf.Index] += m.derivatives[k]
		}
	}
}
