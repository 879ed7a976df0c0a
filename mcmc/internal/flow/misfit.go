package flow

import "math"

const (
	// steepest is the excess of the target beyond which a sample pulls no harder.
	steepest = 3
	// floorBelow is how far under the mixture a sample is taken to be at most.
	floorBelow = 12
	// bendSize and slopeSize are the typical sizes of an entry of Bend or Spread, and of a warp's log slope.
	bendSize, slopeSize = 0.02, 0.5
)

// misfit is the loss, and its slope, where the target's log density exceeds the
// mixture's by r. It is r²/2 near 0. Falling short costs more than overshooting,
// because a chain sticks where the mixture is too thin.
func misfit(r float64) (loss, slope float64) {
	capped := min(r, steepest)
	slope = 2 * (math.Exp(capped/2) - 1)
	return 2*(slope-capped) + slope*(r-capped), slope
}

// penalise returns the cost of p's departure from a plain Student t, and adds its slopes to g.
// Few pairs of parameters interact, so the cost of Bend and Spread grows only linearly.
func penalise(g, p terms, strength float64) (loss float64) {
	for _, pair := range [2][2]Triangle{{g.bend, p.bend}, {g.spread, p.spread}} {
		for i, v := range pair[1] {
			root := math.Sqrt(1 + v*v/(bendSize*bendSize))
			loss += strength * (root - 1)
			pair[0][i] += strength * v / (bendSize * bendSize * root)
		}
	}
	for i, v := range p.logSlopes {
		loss += strength * v * v / (2 * slopeSize * slopeSize)
		g.logSlopes[i] += strength * v / (slopeSize * slopeSize)
	}
	return loss
}
