package filtering

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dsgo/internal/num/linalg"
)

// A stacker serves data of mixed frequencies, in which what is observed changes in a cycle. The observations of one
// cycle, stacked, are one period of a system that does not change, so that system can be filtered by doubling.
type stacker struct {
	*Filter
	observed       [][]int // in each period
	lengths, reach []int   // for each period, the cycle that holds the longest from there, and where it stops holding
	stacks         map[[2]int]*stack
}

// A stack is whole cycles, with the filter of their stacked system.
type stack struct {
	*Filter
	first, end int
	observed   [][]int // in each period of a cycle
	arena      linalg.Arena

	// Before each period of a cycle and after the last, given the states before the cycle. A row of joint has a state's
	// loadings on those states, padding, and its covariances with the cycle's observations so far.
	joint, variance []*linalg.Matrix
}

const longestCycle = 12

func newStacker(f *Filter) *stacker {
	s := &stacker{Filter: f, lengths: make([]int, f.periods), reach: make([]int, f.periods), stacks: map[[2]int]*stack{}}
	for _, r := range f.patterns {
		s.observed = append(s.observed, slices.Repeat([][]int{r.observed}, r.end-r.first)...)
	}
	for length := 1; length <= longestCycle && len(f.patterns) > shortestRun; length++ {
		for t, end := f.periods-length, f.periods; t >= 0; t-- {
			if t+length < f.periods && !slices.Equal(s.observed[t], s.observed[t+length]) {
				end = t + length
			}
			if end > s.reach[t] && end-t > shortestRun*length {
				s.lengths[t], s.reach[t] = length, end
			}
		}
	}
	return s
}

// find returns the stack that starts in period t, or nil if there is none that pays.
func (s *stacker) find(t int) *stack {
	length := s.lengths[t]
	if length < 2 || t < s.Presample {
		return nil
	}
	count := (min(s.reach[t], s.system.regimeEnd(t)) - t) / length
	observed, stacked := s.observed[t:t+length], 0
	for _, series := range observed {
		stacked += len(series)
	}
	if z := s.series + s.states; count <= shortestRun || 2*stacked*stacked*(stacked+3*s.states) > count*length*z*z*z {
		return nil
	}
	key := [...]int{t, count}
	if s.stacks[key] == nil {
		s.stacks[key] = s.newStack(t, count, observed, stacked)
	}
	return s.stacks[key]
}

func (s *stacker) newStack(first, count int, observed [][]int, stacked int) *stack {
	k := &stack{first: first, end: first + count*len(observed), observed: observed}
	var values []float64
	for t := first; t < k.end; t++ {
		for _, i := range s.observed[t] {
			values = append(values, s.data[i][t])
		}
	}
	if k.end < s.periods { // An empty period says that the states after the stack are needed.
		values = append(values, slices.Repeat([]float64{math.NaN()}, stacked)...)
	}
	k.Filter = NewFilter(s.states, 1, mat.NewDense(len(values)/stacked, stacked, values))
	k.system, k.coupled = &System{Mean: make([]float64, stacked), Trend: make([]float64, stacked), Start: &Start{}}, s.states
	return k
}

// filter moves the states over a stack. If it cannot, it says so and leaves them alone.
func (s *stacker) filter(k *stack) (sum float64, ok bool) {
	s.build(k)
	k.mean.Copy(s.mean)
	k.cov.Copy(s.cov)
	if k.tape, k.doubler.keepsLast = nil, s.doubler.keepsLast; s.tape != nil {
		k.tape = k.reverser().tape
		k.tape.reset()
	}
	sum, err := k.doubler.filter(k.patterns[0], false)
	if err != nil {
		return 0, false
	}
	s.tape.addStack(k, s.cov)
	s.mean.Copy(k.mean)
	s.cov.Copy(k.cov)
	return sum, true
}

// build sets the stacked system.
func (s *stacker) build(k *stack) {
	n, at, work, done := s.states, linalg.Pad(s.states), &k.arena, 0
	work.Release(linalg.Mark{})
	joint, variance := work.Zeros(n, at), work.Zeros(n, n)
	joint.AddDiagonal(1)
	k.joint, k.variance, k.stackedSources = append(k.joint[:0], joint), append(k.variance[:0], variance), 0
	for period, observed := range k.observed {
		p, one := len(observed), s.stepper
		one.observe(observed)
		image, noise := work.Mul(one.gs, joint), work.New(p+n, p+n)
		noise.AddMulSym(one.noises, one.gs, work.Mul(variance, one.gst))
		for j, i := range observed {
			copy(k.g.Row(done+j), image.Row(j))
			copy(k.noise.Row(done+j), image.Row(j)[at:])
			copy(k.noise.Row(done + j)[done:], noise.Row(j)[:p])
			mean, trend := s.level(i)
			k.system.Mean[done+j], k.system.Trend[done+j] = mean+trend*float64(k.first+period), trend*float64(len(k.observed))
		}
		joint, variance = work.New(n, at+done+p), work.Clone(noise.View(p, p, n, n))
		for i := range n {
			copy(joint.Row(i)[copy(joint.Row(i), image.Row(p+i)):], noise.Row(p+i))
		}
		k.joint, k.variance, done = append(k.joint, joint), append(k.variance, variance), done+p
		k.stackedSources += s.sources(observed)
	}
	for i := range n {
		copy(k.g.Row(done+i), joint.Row(i))
		copy(k.noise.Row(done+i), joint.Row(i)[at:])
		copy(k.noise.Row(done + i)[done:], variance.Row(i))
	}
	k.noise.Mirror()
	k.gt.Transpose(k.g)
}

// reverseStack is the adjoint of filtering a stack, and then of building it.
func (a *adjoint) reverseStack(k *stack) {
	inner := k.reverser()
	inner.clear(k.system)
	inner.meanBar.Copy(a.meanBar)
	inner.covBar.Copy(a.covBar)
	inner.reverseSegments()
	a.meanBar.Copy(inner.meanBar)
	a.covBar.Copy(inner.covBar)

	n, at, done := a.states, linalg.Pad(a.states), k.series
	jointBar, varianceBar := a.Zeros(n, at+done), a.Clone(inner.noiseBar.View(done, done, n, n))
	for i := range n {
		copy(jointBar.Row(i), inner.gBar.Row(done+i))
		copy(jointBar.Row(i)[at:], inner.noiseBar.Row(done+i))
	}
	for period, observed := range slices.Backward(k.observed) {
		p := len(observed)
		done -= p
		imageBar, noiseBar := a.Zeros(p+n, at+done), a.Zeros(p+n, p+n)
		for j, i := range observed {
			copy(imageBar.Row(j), inner.gBar.Row(done+j))
			copy(imageBar.Row(j)[at:], inner.noiseBar.Row(done+j))
			copy(noiseBar.Row(j), inner.noiseBar.Row(done + j)[done:][:p])
			by, stacked := a.levelBar.Row(i), inner.levelBar.Row(done+j)
			by[0], by[1] = by[0]+stacked[0], by[1]+stacked[0]*float64(k.first+period)+stacked[1]*float64(len(k.observed))
		}
		for i := range n {
			copy(imageBar.Row(p+i), jointBar.Row(i))
			copy(noiseBar.Row(p+i), jointBar.Row(i)[at+done:])
			copy(noiseBar.Row(p + i)[p:], varianceBar.Row(i))
		}
		noiseBar.Mirror()
		a.stepper.observe(observed)
		g := a.stepper.gs
		half := a.Mul(noiseBar, g)
		a.addPicked(a.AddMul(a.Mul(imageBar, a.Transpose(k.joint[period])), half, k.variance[period]), noiseBar, observed)
		jointBar, varianceBar = a.TMul(g, imageBar), a.New(n, n)
		varianceBar.AddTMulSym(nil, g, half)
	}
}

// addPicked adds adjoints of g and of the noise that have rows only for the observed series and the states.
func (a *adjoint) addPicked(gBar, noiseBar *linalg.Matrix, observed []int) {
	for j := range gBar.Rows {
		i := a.series + j - len(observed)
		if j < len(observed) {
			i = observed[j]
		}
		floats.Add(a.gBar.Row(i), gBar.Row(j))
		to, from := a.noiseBar.Row(i), noiseBar.Row(j)
		for c, series := range observed {
			to[series] += from[c]
		}
		floats.Add(to[a.series:], from[len(observed):])
	}
}
