package stages

// Jump tells the mode search how far the density may jump where the regimes of a constraint change.
func (d *density) Jump() float64 {
	if d.p.Constrained() {
		return 2
	}
	return 0
}

// Hold keeps the regimes of x at all later points.
func (d *density) Hold(x []float64) {
	d.space.fromReal(d.theta, x)
	d.evaluator.HoldRegimes(d.theta)
}
