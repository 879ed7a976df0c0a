package mcmc

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"dsgo/mcmc/internal/flow"
)

// illFitting returns a kernel for the target that uses every term of the mixture, and fits badly on purpose.
func illFitting(target target, random *rand.Rand) *kernel {
	first := target.modes[0]
	k := &kernel{scale: 1.5, root: flow.Cholesky(first.Covariance), angle: 0.9, fitted: flow.Mixture{Freedom: 5}}
	for _, m := range []Mode{first, target.modes[len(target.modes)-1]} {
		p := flow.NewPart(m.At, m.Covariance, 0)
		for i := range p.Values {
			p.Values[i] += 0.25 * random.NormFloat64()
		}
		k.fitted.Parts = append(k.fitted.Parts, p)
	}
	return k
}

// Points drawn exactly from the target must still follow it after any number of steps.
func TestEachMoveKeepsTheTarget(t *testing.T) {
	const points, steps = 6000, 8
	random := rand.New(rand.NewPCG(4, 4))
	for _, target := range []target{skewed, bounded, heavy, twoHumps} {
		for _, c := range []struct {
			name   string
			shares [moves]float64
			// level is the mixture's log mass. Set high, no chain is stranded and one move acts alone.
			level float64
		}{
			{"walk", [moves]float64{walk: 1}, 100},
			{"creep", [moves]float64{creep: 1}, 100},
			{"glide", [moves]float64{glide: 1}, 100},
			{"leap", [moves]float64{leap: 1}, 100},
			{"all, often stranded", mixedShares(0.7), -strandedAbove - 1},
		} {
			k := illFitting(target, random)
			k.shares = c.shares
			for _, p := range k.fitted.Parts {
				p.SetLogWeight(p.LogWeight() + c.level)
			}
			k.prepare()
			ch := newChain(len(target.modes[0].At))
			ch.use(target.density)
			ch.seed(1, 0)
			ch.adopt(k)
			var firsts, changes []float64
			for range points {
				target.draw(ch.x, random)
				ch.log, ch.logProposal = target.density(ch.x), k.proposal.LogDensity(ch.here, ch.x)
				before := ch.log
				for range steps {
					ch.step(k, false)
				}
				firsts, changes = append(firsts, ch.x[0]), append(changes, ch.log-before)
			}
			within := func(what string, values []float64, want float64) {
				mean, deviation := stat.MeanStdDev(values, nil)
				if limit := 4 * deviation / math.Sqrt(points); !(math.Abs(mean-want) < limit) {
					t.Errorf("%s, %s: %s is %g, want %g within %g", target.name, c.name, what, mean, want, limit)
				}
			}
			within("the mean", firsts, target.mean)
			within("the change in log density", changes, 0)
			for i, v := range firsts {
				firsts[i] = (v - target.mean) * (v - target.mean)
			}
			within("the variance", firsts, target.variance)
			if ch.accepted < ch.steps/10 {
				t.Errorf("%s, %s: too few steps moved to show anything", target.name, c.name)
			}
		}
	}
}
