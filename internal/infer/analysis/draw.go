package analysis

import (
	"math/rand/v2"

	"dsgo/internal/infer"
	"dsgo/internal/infer/likelihood"
	"dsgo/internal/solver/moments"
	"dsgo/kalman"
	"dsgo/solve"
)

// A draw is one thread's evaluator, solved at the point that questions are being put to.
type draw struct {
	*likelihood.Evaluator
	study        *study
	thread, turn int

	index    int // among the draws; with infer.Random it gives each its own random numbers
	solution *solve.Solution
	system   moments.System
	err      error // why the point has no solution, or no history

	decomposer      moments.Decomposer
	drawn, expected *kalman.Smoothed
}

func (s *study) worker(thread int) *draw {
	if s.workers[thread] == nil {
		s.workers[thread] = &draw{Evaluator: s.p.NewEvaluator(), study: s, thread: thread}
	}
	return s.workers[thread]
}

func (d *draw) solveAt(theta []float64, index int) bool {
	solution, err := d.Solution(theta)
	d.take(solution, index)
	d.err = err
	return err == nil
}

// take turns to another draw, given its solution or nil. It leaves the evaluator as it is.
func (d *draw) take(solution *solve.Solution, index int) {
	d.turn, d.index, d.solution, d.err, d.drawn, d.expected = d.turn+1, index, solution, nil, nil, nil
	if solution != nil {
		d.system = solution.System()
	}
}

// history is one history from the distribution given the data, or nil on failure. Without chains it is the expected one.
func (d *draw) history() *kalman.Smoothed {
	if !d.study.Sampled() {
		return d.expectedHistory()
	}
	return d.drawnHistory()
}

func (d *draw) drawnHistory() *kalman.Smoothed {
	if d.drawn == nil {
		d.drawn = d.smooth(infer.Random(d.study.Seed, infer.ForSmoothing, d.index))
	}
	return d.drawn
}

func (d *draw) expectedHistory() *kalman.Smoothed {
	if d.expected == nil {
		d.expected = d.smooth(nil)
	}
	return d.expected
}

func (d *draw) smooth(random *rand.Rand) (history *kalman.Smoothed) {
	if d.err == nil {
		history, d.err = d.SmoothStates(random)
	}
	return history
}

// shared lets several questions use what is computed once for each draw. The thread's last value is passed for reuse.
func shared[T any](s *study, compute func(d *draw, last T) T) func(*draw) T {
	values, turns := make([]T, len(s.workers)), make([]int, len(s.workers))
	return func(d *draw) T {
		if turns[d.thread] != d.turn {
			values[d.thread], turns[d.thread] = compute(d, values[d.thread]), d.turn
		}
		return values[d.thread]
	}
}
