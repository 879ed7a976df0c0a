package expr

import (
	"math"
	"slices"
)

// A Partial is the derivative of an expression with respect to one leaf.
type Partial struct {
	Leaf  Term
	Value Node
}

// Gradient differentiates n with respect to each of its leaves of the given kinds, in one
// backward sweep. A derivative that vanishes is listed as Zero.
func (g *Graph) Gradient(n Node, kinds ...Op) []Partial {
	moves := func(m Node) bool { return g.Holds(m, kinds...) }
	adjoint := map[Node]Node{n: One}
	var partials []Partial
	for _, m := range slices.Backward(g.below([]Node{n}, moves)) {
		t := g.terms[m]
		if t.Op.Arity() == 0 {
			partials = append(partials, Partial{t, adjoint[m]})
			continue
		}
		if moves(t.A) {
			adjoint[t.A] = g.Add(adjoint[t.A], g.chainFirst(m, adjoint[m], !moves(adjoint[m])))
		}
		if t.Op.Arity() == 2 && moves(t.B) {
			adjoint[t.B] = g.Add(adjoint[t.B], g.chainSecond(m, adjoint[m]))
		}
	}
	slices.Reverse(partials)
	return partials
}

// chainFirst is w times the derivative of n with respect to its first argument.
// constant says that w does not depend on the leaves by which n is differentiated.
func (g *Graph) chainFirst(n, w Node, constant bool) Node {
	t := g.terms[n]
	a, b := t.A, t.B
	absent := func() Node { // a term with a coefficient of zero has no derivative, even at the foot of a root
		if constant {
			return g.Binary(Equal, w, Zero)
		}
		return Zero
	}
	switch t.Op {
	case Sqrt:
		return g.Mul(w, g.derivative(Sqrt, a, g.offZero(n, absent())))
	case Add, Sub, Expect:
		return w
	case Neg:
		return g.Unary(Neg, w)
	case Mul:
		return g.Mul(w, b)
	case Div:
		return g.Div(w, b)
	case Log:
		return g.Div(w, a)
	case Pow:
		if power := g.terms[b]; power.Op == Const && power.Value >= 1 { // finite at zero as it stands
			return g.Mul(w, g.Mul(b, g.Pow(a, g.Sub(b, One))))
		}
		return g.Mul(w, g.Mul(b, g.Pow(g.offZero(a, g.Add(g.Binary(Equal, b, Zero), absent())), g.Sub(b, One))))
	case Max: // at a tie the second argument counts, as in Dynare
		return g.Mul(w, g.Binary(Greater, a, b))
	case Min:
		return g.Mul(w, g.Binary(Less, a, b))
	}
	if t.Op.Arity() == 2 {
		return Zero // a comparison
	}
	return g.Mul(w, g.derivative(t.Op, a, n))
}

// offZero is x, but positive where x is zero and a condition holds. The condition says that a factor beside x is zero, so the
// product is zero too, and not the NaN of zero times infinity. So x^0 has the derivative 0 at 0.
func (g *Graph) offZero(x, condition Node) Node {
	if condition == Zero {
		return x
	}
	return g.Add(x, g.Mul(g.Binary(Equal, x, Zero), condition))
}

// chainSecond is w times the derivative of n with respect to its second argument.
func (g *Graph) chainSecond(n, w Node) Node {
	t := g.terms[n]
	a, b := t.A, t.B
	switch t.Op {
	case Add:
		return w
	case Sub:
		return g.Unary(Neg, w)
	case Mul:
		return g.Mul(w, a)
	case Div:
		return g.Unary(Neg, g.Mul(g.Div(w, b), n))
	case Pow:
		return g.Mul(w, g.Mul(n, g.Unary(Log, g.offZero(a, g.Binary(Greater, b, Zero)))))
	case Max:
		return g.Mul(w, g.Binary(LessEqual, a, b))
	case Min:
		return g.Mul(w, g.Binary(GreaterEqual, a, b))
	}
	return Zero
}

// derivative is the derivative of the function op at x, where its value is y.
func (g *Graph) derivative(op Op, x, y Node) Node {
	square := func(a Node) Node { return g.Mul(a, a) }
	inverseRoot := func(a Node) Node { return g.Div(One, g.Unary(Sqrt, a)) }
	switch op {
	case Exp:
		return y
	case Log10:
		return g.Div(g.Const(1/math.Ln10), x)
	case Sqrt:
		return g.Div(g.Const(0.5), y)
	case Cbrt:
		return g.Div(g.Const(1.0/3), square(y))
	case Abs:
		return g.Unary(Sign, x)
	case Sin:
		return g.Unary(Cos, x)
	case Cos:
		return g.Unary(Neg, g.Unary(Sin, x))
	case Tan:
		return g.Add(One, square(y))
	case Asin:
		return inverseRoot(g.Sub(One, square(x)))
	case Acos:
		return g.Unary(Neg, g.derivative(Asin, x, y))
	case Atan:
		return g.Div(One, g.Add(One, square(x)))
	case Sinh:
		return g.Unary(Cosh, x)
	case Cosh:
		return g.Unary(Sinh, x)
	case Tanh:
		return g.Sub(One, square(y))
	case Asinh:
		return inverseRoot(g.Add(square(x), One))
	case Acosh:
		return inverseRoot(g.Sub(square(x), One))
	case Atanh:
		return g.Div(One, g.Sub(One, square(x)))
	case Erf:
		return g.Mul(g.Const(2/math.SqrtPi), g.Unary(Exp, g.Unary(Neg, square(x))))
	case Erfc:
		return g.Unary(Neg, g.derivative(Erf, x, y))
	case NormCDF:
		return g.Unary(NormPDF, x)
	case NormPDF:
		return g.Unary(Neg, g.Mul(x, y))
	}
	return Zero // Sign
}
