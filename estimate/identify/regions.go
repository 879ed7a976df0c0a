package identify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"dsgo/internal/num/parallel"
	"dsgo/model"
	"dsgo/solve"
)

type region int

const (
	determinate region = iota
	indeterminate
	explosive
	unsolved
)

var failures = [...]string{indeterminate: "indeterminate", explosive: "explosive", unsolved: "unsolved"}

func regionOf(err error) region {
	switch {
	case err == nil:
		return determinate
	case errors.Is(err, solve.ErrIndeterminate):
		return indeterminate
	case errors.Is(err, solve.ErrExplosive):
		return explosive
	}
	return unsolved
}

type draw struct {
	theta    []float64
	region   region
	excluded bool // by a restriction of the prior
}

// maxExamined is the number of prior draws at which ranks are taken, each of which costs thousands of solutions. It is odd, so
// that a median is one of the draws.
const maxExamined = 25

func (st *study) overPrior(ctx context.Context) (*Result, error) {
	if st.setup.Parameters[0].Prior == nil {
		return nil, &model.Error{Pos: st.setup.Pos, Message: "the file gives no priors to draw from",
			Details: []string{"give each estimated parameter a prior, as in: estimated_params; rho, beta_pdf, 0.5, 0.2; end;"}}
	}
	draws := st.drawPrior()
	err := parallel.Each(ctx, len(draws), st.Threads, func() func(int) {
		space := st.newSpace()
		return func(i int) {
			draws[i].region = regionOf(space.Solve(draws[i].theta))
			draws[i].excluded = draws[i].region == determinate && space.Excluded()
		}
	})
	if err != nil {
		return nil, err
	}
	if draws = slices.DeleteFunc(draws, func(d draw) bool { return d.excluded }); len(draws) == 0 {
		return nil, &model.Error{Pos: st.setup.Pos, Message: "no draw from the prior meets irf_calibration and moment_calibration",
			Details: []string{"widen the restrictions, or take more draws"}}
	}
	var counts [len(failures)]int
	var chosen [][]float64
	for _, d := range draws {
		if counts[d.region]++; d.region == determinate && len(chosen) < maxExamined {
			chosen = append(chosen, d.theta)
		}
	}
	if chosen == nil {
		_, why := st.newSpace().At(ctx, draws[0].theta)
		return nil, fmt.Errorf("none of %d draws from the prior has a unique stable solution: "+
			"%d are indeterminate, %d explosive and %d unsolved; at the first:\n%w",
			len(draws), counts[indeterminate], counts[explosive], counts[unsolved], why)
	}
	points, errs := make([]*pointResult, len(chosen)), make([]error, len(chosen))
	err = parallel.Each(ctx, len(chosen), st.Threads, func() func(int) {
		space := st.newSpace()
		return func(i int) { points[i], errs[i] = st.examine(ctx, space, chosen[i]) }
	})
	if points = slices.DeleteFunc(points, func(f *pointResult) bool { return f == nil }); err != nil || len(points) == 0 {
		return nil, cmp.Or(err, errs[0])
	}
	share := func(r region) float64 { return float64(counts[r]) / float64(len(draws)) }
	r := st.result(points)
	r.Prior = &PriorRegions{Draws: len(draws), Examined: len(points), Deciders: st.deciders(draws),
		Determinate: share(determinate), Indeterminate: share(indeterminate), Explosive: share(explosive), Unsolved: share(unsolved)}
	for _, f := range points {
		if f.spectrum.Rank == len(f.theta) {
			r.Prior.FullRank++
		}
	}
	return r, nil
}

func (st *study) drawPrior() []draw {
	random := rand.New(rand.NewPCG(st.Seed, 0))
	draws := make([]draw, st.PriorDraws)
	for _, e := range st.setup.Parameters {
		low, high := e.Prior.Bounds(st.setup.PriorTrunc)
		for i := range draws {
			x := e.Prior.Rand(random)
			for try := 0; (x < low || x > high) && try < 1000; try++ {
				x = e.Prior.Rand(random)
			}
			draws[i].theta = append(draws[i].theta, min(max(x, low), high))
		}
	}
	return draws
}

// deciders compares each kind of failure with the determinate draws, one parameter at a time (Ratto 2008).
func (st *study) deciders(draws []draw) (found []Decider) {
	// All the tests together find something by chance this often.
	const chance = 0.01
	tests := float64(len(st.setup.Parameters) * (len(failures) - 1))
	var counts [len(failures)]float64
	for _, d := range draws {
		counts[d.region]++
	}
	sorted := slices.Clone(draws)
	for j, e := range st.setup.Parameters {
		slices.SortFunc(sorted, func(a, b draw) int { return cmp.Compare(a.theta[j], b.theta[j]) })
		for failure := indeterminate; failure <= unsolved; failure++ {
			d, gap := Decider{Name: e.Name, Failure: failures[failure]}, 0.0
			for _, x := range sorted {
				switch x.region {
				case determinate:
					gap += 1 / counts[determinate]
				case failure:
					gap -= 1 / counts[failure]
				}
				if math.Abs(gap) > d.Distance {
					d.Distance, d.Threshold, d.Above = math.Abs(gap), x.theta[j], gap > 0
				}
			}
			if d.Distance > math.Sqrt(math.Log(2*tests/chance)/2*(1/counts[determinate]+1/counts[failure])) {
				d.Values, d.Shares = failureRates(sorted, j, failure)
				found = append(found, d)
			}
		}
	}
	weight := func(d Decider) float64 { return d.Distance * counts[slices.Index(failures[:], d.Failure)] }
	slices.SortStableFunc(found, func(a, b Decider) int { return cmp.Compare(weight(b), weight(a)) })
	return found
}

func failureRates(sorted []draw, j int, failure region) (values, shares []float64) {
	bins := min(20, max(2, len(sorted)/25))
	for b := range bins {
		bin, failed := sorted[b*len(sorted)/bins:(b+1)*len(sorted)/bins], 0.0
		for _, d := range bin {
			if d.region == failure {
				failed++
			}
		}
		values, shares = append(values, bin[len(bin)/2].theta[j]), append(shares, failed/float64(len(bin)))
	}
	return values, shares
}
