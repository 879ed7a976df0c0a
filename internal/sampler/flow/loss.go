package flow

import "math"

const (
	// steepest is the excess of the target beyond which a sample pulls no harder.
	steepest = 3
	// floorBelow is how far under the mixture a sample is taken to be at most.
	floorBelow = 12
	// interactionSize is the typical size of an entry of Quadratic or LogScale, and slopeSize that of a spline's log slope.
	interactionSize, slopeSize = 0.02, 0.5
)

// misfit is the loss, and its slope, where the target's log density exceeds the
// mixture's by r. It is r²/2 near 0. Falling short costs more than overshooting,
// because a chain sticks where the mixture is too thin.
func misfit(r float64) (loss, slope float64) {
	capped := min(r, steepest)
	slope = 2 * (math.Exp(capped/2) - 1)
	return 2*(slope-capped) + slope*(r-capped), slope
}

// pseudoHuber is the loss, and its slope, of one coordinate of the difference between two gradients. It grows
// only linearly, so that a few points on a steep flank do not decide the fit.
func pseudoHuber(r float64) (loss, slope float64) {
	root := math.Sqrt(1 + r*r)
	return root - 1, r / root
}

// penalise returns the cost of p's departure from a plain Student t, and adds its slopes to g.
// Few pairs of parameters interact, so the cost of Quadratic and LogScale grows only linearly.
func penalise(g, p terms, strength float64) (loss float64) {
	for _, pair := range [2][2]Triangle{{g.quadratic, p.quadratic}, {g.logScale, p.logScale}} {
		for i, v := range pair[1] {
			root := math.Sqrt(1 + v*v/(interactionSize*interactionSize))
			loss += strength * (root - 1)
			pair[0][i] += strength * v / (interactionSize * interactionSize * root)
		}
	}
	for i, v := range p.logSlopes {
		loss += strength * v * v / (2 * slopeSize * slopeSize)
		g.logSlopes[i] += strength * v / (slopeSize * slopeSize)
	}
	return loss
}
