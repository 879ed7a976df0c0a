package syntax

// Discount names the planner's discount factor, a parameter that the commands of optimal policy declare.
const Discount = "optimal_policy_discount_factor"

// objective reads planner_objective, which has an expression where other commands have options.
func (p *parser) objective(head Head) *Values {
	v := &Values{Head: head, Lines: []Assignment{{At: p.here(), Value: p.expression()}}}
	p.finish()
	return v
}

// conditions reads ramsey_constraints, whose lines are comparisons.
func (p *parser) conditions(head Head) *Values {
	v := &Values{Head: head}
	p.block(head, func() { v.Lines = append(v.Lines, Assignment{At: p.here(), Value: p.expression()}) })
	return v
}

// weights reads optim_weights, whose lines are one or two names and a weight.
func (p *parser) weights(head Head) *Values {
	v := &Values{Head: head}
	p.block(head, func() {
		line := Assignment{At: p.here(), Names: []Name{p.name()}}
		if p.accept(",") {
			line.Names = append(line.Names, p.name())
		}
		line.Value = p.expression()
		v.Lines = append(v.Lines, line)
	})
	return v
}
