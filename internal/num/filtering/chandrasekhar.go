package filtering

import (
	"math"

	"dsgo/internal/num/linalg"
)

// chandrasekhar filters the first run from the stationary start, at a cost that is only
// quadratic in the states. From that start each period lowers their covariance by L'L, where L
// has a row for each series, and L follows a recursion of its own (Morf, Sidhu and Kailath 1974).
type chandrasekhar struct {
	*stepper
	top     *linalg.Matrix // the series' rows of the joint prediction covariance
	image   *linalg.Matrix // L g'
	next    *linalg.Matrix // whitening turns it into L
	lowered *linalg.Matrix // the states' covariance, kept only if later runs need it
	floors  []float64
}

func newChandrasekhar(s *stepper) *chandrasekhar {
	p, n := s.series, s.states
	return &chandrasekhar{s, linalg.New(p, p+n), linalg.New(p, p+n), linalg.New(p, linalg.Pad(p)+n), linalg.New(n, n), make([]float64, p)}
}

// pays compares multiplications with those of doubling, which works in fewer states.
func (c *chandrasekhar) pays(r run) bool {
	p, n, periods := float64(len(r.observed)), float64(c.states), float64(r.end)
	narrowed := max(0, n-p)
	return p > 0 && periods*p*(n+p)*(n+4*p) < (7*math.Log2(periods)+8)*narrowed*narrowed*narrowed*2/3
}

// mostLowering is how far a series' variance may fall. The recursion subtracts and never
// corrects itself, so rounding grows by that factor.
const mostLowering = 1e5

// filter returns the run's log density after the presample. If that would not be accurate it
// says so, and leaves the states at their start.
func (c *chandrasekhar) filter(r run) (sum float64, ok bool) {
	p, n := len(r.observed), c.states
	c.observe(r.observed)
	c.gp.Shape(p, n).Mul(c.gs.View(0, 0, p, n), c.cov)
	c.top.Shape(p, p+n).AddMul(c.noises.View(0, 0, p, p+n), c.gp, c.gst)
	c.image.Shape(p, p+n)
	c.next.Shape(p, linalg.Pad(p)+n)
	update := c.joint.View(0, 0, p, linalg.Pad(p+n)+p)
	own, onSeries := update.View(0, 0, p, p+n), update.View(0, linalg.Pad(p+n), p, p)
	square, l := c.next.View(0, 0, p, p), c.next.View(0, linalg.Pad(p), p, n)

	own.Copy(c.top)
	if _, failed := own.Whiten(varianceFloor); failed >= 0 {
		return 0, false
	}
	l.Copy(c.gain())
	floors := c.floors[:0]
	for i := range p {
		floors = append(floors, c.top.At(i, i)/mostLowering)
	}
	c.lowered.Copy(c.cov)
	for t := range r.end {
		if r.end < c.periods {
			c.lowered.SubTMulSym(c.lowered, l, l)
		}
		c.image.Mul(l, c.gst)
		own.Copy(c.top)
		onSeries.Transpose(c.image.View(0, 0, p, p))
		var failed int
		if c.logDet, failed = update.Whiten(varianceFloor); failed >= 0 || !above(own, floors) {
			c.mean.Zero()
			return 0, false
		}
		if density := c.updateMean(t); t >= c.Presample {
			sum += density
		}
		square.SubTMul(nil, onSeries, onSeries)
		square.AddDiagonal(1)
		l.SubTMul(c.image.View(0, p, p, n), onSeries, c.gain())
		if _, failed := c.next.Whiten(varianceFloor); failed >= 0 {
			c.mean.Zero()
			return 0, false
		}
		c.top.SubTMul(c.top, c.image.View(0, 0, p, p), c.image)
	}
	c.cov.Copy(c.lowered)
	return sum, true
}

// above reports whether the squares of root's diagonal are above the floors.
func above(root *linalg.Matrix, floors []float64) bool {
	for i, floor := range floors {
		if root.At(i, i)*root.At(i, i) < floor {
			return false
		}
	}
	return true
}
