package interp

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"dsgo/internal/files/text"
	"dsgo/internal/modlang/catalog"
	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/resolve"
	"dsgo/internal/num/expr"
	"dsgo/model"
)

// neededParameters lists those that the static model and the given equations read, and that the file must assign.
func neededParameters(system *expr.System, equations []expr.Node) (needed []int) {
	parameters := func(roots []expr.Node) map[int]bool {
		found := map[int]bool{}
		for _, n := range system.Graph.Below(roots...) {
			if t := system.Graph.Term(n); t.Op == expr.Param {
				found[t.Index] = true
			}
		}
		return found
	}
	if planner := system.Planner; planner != nil {
		equations = append(slices.Clip(equations), planner.Objective)
	}
	for i := 0; equations != nil && i < len(system.Constraints); i++ {
		equations = append(slices.Clip(equations), system.Constraints[i].Bind.Gap, system.Constraints[i].Relax.Gap)
	}
	read := parameters(slices.Concat(equations, system.Static))
	if system.UnderDiscretion() && len(equations) > 1 { // its steady state does not depend on the discount factor
		read[system.Planner.Discount] = true
	}
	if block := system.SteadyBlock; block != nil {
		var roots []expr.Node
		for _, a := range block.Variables {
			roots = append(roots, a.Value)
		}
		for _, a := range block.Parameters {
			if read[a.Index] {
				roots = append(roots, a.Value)
			}
			delete(read, a.Index)
		}
		maps.Copy(read, parameters(roots))
	}
	return slices.Sorted(maps.Keys(read))
}

// ready checks that the values which a command needs are known, but for those that it estimates.
// other is any further unknown value that it needs.
func (r *runner) ready(pos model.Pos, estimated map[target]bool, other *model.Error) error {
	return r.readyWith(r.needed, pos, estimated, other)
}

// readyAtRest is ready for the static model, from which parameters such as adjustment costs drop out.
func (r *runner) readyAtRest(pos model.Pos, other *model.Error) error {
	return r.readyWith(r.neededStatic, pos, nil, other)
}

func (r *runner) readyWith(needed []int, pos model.Pos, estimated map[target]bool, other *model.Error) error {
	if err := r.settings.refusal(catalog.RefusedOnward); err != nil {
		return err
	}
	if err := r.anticipateDiscount(); err != nil {
		return err
	}
	needed, err := r.bindSteadyFunction(needed)
	if err != nil {
		return err
	}
	var unset []string
	var first model.Pos
	for _, i := range needed {
		name, why := r.Model.Parameters[i].Name, r.unknown[slot{resolve.Parameter, i}]
		given, wasGiven := r.assigned[i]
		switch {
		case estimated[target{Kind: Structural, Index: i}] || !math.IsNaN(r.values.Parameters[i]):
		case why != nil:
			return blame(given.pos, "dsgo cannot compute the parameter "+name+", which the model needs", why)
		case wasGiven:
			return diag.New(given.pos, "the parameter "+name+" is not a number",
				"it may be computed from a parameter that has no value yet: assignments run in the order in which they stand")
		default:
			unset, first = append(unset, name), cmp.Or(first, r.FirstUse[i])
		}
	}
	if unset != nil {
		return r.neverGiven(first, pos, unset)
	}
	if !r.computed {
		r.checkGrowth()
	}
	kinds := []resolve.Kind{resolve.Shock}
	if !r.hasSteadyFormulas() {
		kinds = append(kinds, resolve.Variable)
	}
	if name, why := r.firstUnknown(kinds...); why != nil {
		return blame(why.Pos, "dsgo cannot compute the initial value of "+name, why)
	} else if other != nil {
		return blame(other.Pos, "dsgo cannot compute a value of the shocks or their history", other)
	}
	return nil
}

func (r *runner) neverGiven(use, command model.Pos, names []string) error {
	err := diag.New(use, "the parameter "+names[0]+" is never given a value")
	if len(names) > 1 {
		err.Details = append(err.Details, "nor are "+text.List(names[1:]))
	}
	if r.machine.Has(names[0]) {
		err.Details = append(err.Details, "MATLAB has a variable of that name, which is not the parameter: Dynare reads the whole of a line"+
			" that starts with an undeclared name as MATLAB, and any line before the declaration")
	}
	remedy := "assign it after its declaration"
	if command.Line > 0 {
		remedy += " and before " + command.String()
	}
	err.Details = append(err.Details, remedy)
	return err
}

// firstUnknown finds a variable or shock whose value could not be computed.
func (r *runner) firstUnknown(kinds ...resolve.Kind) (string, *model.Error) {
	for _, kind := range kinds {
		symbols := map[resolve.Kind]model.Symbols{resolve.Variable: r.Model.Variables, resolve.Shock: r.Model.Shocks,
			resolve.Parameter: r.Model.Parameters}[kind]
		for i := 0; i < len(symbols) && len(r.unknown) > 0; i++ {
			if why := r.unknown[slot{kind, i}]; why != nil {
				return symbols[i].Name, why
			}
		}
	}
	return "", nil
}

// sigmaFault tells why the shocks' covariance is not known. Measurement errors count only if estimated is not nil,
// and what is estimated does not.
func (r *runner) sigmaFault(estimated map[target]bool) *model.Error {
	first := r.unknownSigma
	for t, given := range r.moments {
		counts := !estimated[t] && (estimated != nil || t.Kind == ShockDeviation || t.Kind == ShockCorrelation)
		if why := given.unknown; why != nil && counts && (first == nil || why.Error() < first.Error()) {
			first = why
		}
	}
	return first
}

// checkGrowth warns of equations from which the declared trends do not cancel, at the parameters in force.
func (r *runner) checkGrowth() {
	g := r.Model.Compiled().Graph
	for _, eq := range r.Rescaled {
		ratio := func(seed float64) float64 {
			leaf := func(t expr.Term) float64 {
				if t.Op == expr.Param {
					return r.values.Parameters[t.Index]
				}
				return 0.7 + 0.1*math.Sin(seed*float64(1+t.Index+31*t.Lag+7*int(t.Op)))
			}
			return g.Evaluate(eq.Two, leaf) / g.Evaluate(eq.One, leaf)
		}
		if a, b := ratio(1), ratio(2); math.Abs(a-b) > 1e-6*math.Abs(a) {
			r.Note(diag.New(eq.Pos, "the trends do not cancel from this equation, so it has no balanced growth path",
				"check the deflators of its variables; as it stands, it is solved with each trend at 1"))
		}
	}
}
