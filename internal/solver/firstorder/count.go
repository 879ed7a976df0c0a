package firstorder

import (
	"math"

	"dsgo/internal/num/linalg"
)

// A rootCounter counts the core's stable roots where the doubling finds no solution, as when a complex pair would have to
// be split. The matrix sign function does that at a tenth of the cost of a QZ.
type rootCounter struct {
	*reducedForm
	system *linalg.System
	sign   *linalg.Matrix
}

// verdict returns the Blanchard-Kahn condition that the count breaks. It is nil if the count is right, or in doubt.
func (c *rootCounter) verdict() error {
	const mostSteps, largest = 25, 1e12
	n := c.coreStates + c.forward
	if n == 0 || !c.start() {
		return nil
	}
	for range mostSteps { // Newton's iteration, scaled by the determinant
		c.system.Zero()
		c.system.M.Copy(c.sign)
		c.system.R.AddDiagonal(1)
		if !c.system.Solve() {
			return nil
		}
		scale, inverse, change := math.Exp(-c.system.LogDet()/float64(n)), c.system.R, c.system.M
		change.Copy(c.sign)
		change.AddScaled(-1, inverse)
		// Each root is then within a hundredth of 1 or of -1, and the sum of those errors is too.
		if change.SumSquares()*float64(n) < 1e-4 {
			switch stable := int(math.Round((float64(n) - c.sign.Trace()) / 2)); {
			case !(c.sign.SumSquares() < largest) || stable == c.coreStates:
				return nil
			case stable < c.coreStates:
				return ErrExplosive
			}
			return ErrIndeterminate
		}
		c.sign.AddScaled(scale/2-1, c.sign)
		c.sign.AddScaled(1/(2*scale), inverse)
	}
	return nil
}

// start sets sign to the Cayley transform of the pencil M v(t) = L v(t+1), where v(t) is s(t-1) and f(t).
// It has the roots (λ - limit)/(λ + limit), whose real parts are negative for the stable λ.
func (c *rootCounter) start() bool {
	ns, n := c.coreStates, c.coreStates+c.forward
	for i := range n {
		rows, row := c.givenStates(), i
		if i >= ns {
			rows, row = c.givenLed, i-ns
		}
		plus, minus := c.system.M.Row(i), c.system.R.Row(i)
		copy(plus, rows.Row(row)[:ns])
		copy(minus, rows.Row(row)[:ns])
		for j, v := range c.onLeads(rows).Row(row) {
			plus[ns+j], minus[ns+j] = -c.Limit*v, c.Limit*v
		}
		if i < ns {
			plus[i], minus[i] = plus[i]+c.Limit, minus[i]-c.Limit
		} else {
			plus[i], minus[i] = plus[i]-1, minus[i]-1
		}
	}
	if !c.system.Solve() {
		return false
	}
	c.sign.Copy(c.system.R)
	return true
}
