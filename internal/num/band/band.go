// Package band turns many draws of many values, such as all of a model's
// responses, into medians and intervals, in a fixed amount of memory.
package band

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/parallel"
)

// maxValues is how many values are in memory at once: 48 MB. They are kept in single
// precision, whose seven digits are far more than any Monte Carlo error leaves.
var maxValues = 12 << 20

// InnerMass is the share of the draws inside the inner band.
const InnerMass = 0.68

// A Problem describes the values of each draw, in groups such as one for each path.
// Where all do not fit in memory, each draw is asked for again for further groups.
type Problem struct {
	Draws       int
	Sizes       []int   // of the groups
	Mass        float64 // the share of draws inside the outer band
	EqualTailed bool    // in place of the shortest intervals

	// NewSource is called for each thread in each pass, with the thread's number from 0.
	NewSource func(thread int) Source
	// Progress, if not nil, is told the share done.
	Progress func(fraction float64)
}

// A Source writes a draw's groups from first up to end into dst, with NaN for what is
// to be left out. Its values must depend on the draw alone.
type Source func(dst []float32, draw, first, end int)

// Bands describes each value's draws.
type Bands struct {
	Mean, Median, Low, High, InnerLow, InnerHigh []float64
}

func newBands(n int) Bands {
	column := func() []float64 { return make([]float64, n) }
	return Bands{column(), column(), column(), column(), column(), column()}
}

// Cut returns the bands of the values from one index up to another.
func (b Bands) Cut(from, to int) Bands {
	return Bands{b.Mean[from:to:to], b.Median[from:to:to], b.Low[from:to:to], b.High[from:to:to], b.InnerLow[from:to:to],
		b.InnerHigh[from:to:to]}
}

// AffordableDraws returns how many draws of so many values can be gone
// through in a few passes, from 200 up to most.
func AffordableDraws(values, most int) int {
	const passes, least = 8, 200
	return min(most, max(least, passes*maxValues/max(values, 1)))
}

// A pass is the groups that are in memory together, and where their values stand among all.
type pass struct{ first, end, offset, width int }

func (p Problem) passes() (passes []pass, total, widest int) {
	for group, size := range p.Sizes {
		if len(passes) == 0 || (passes[len(passes)-1].width+size)*p.Draws > maxValues {
			passes = append(passes, pass{first: group, offset: total})
		}
		last := &passes[len(passes)-1]
		last.end, last.width = group+1, last.width+size
		total, widest = total+size, max(widest, last.width)
	}
	return passes, total, widest
}

// Compute finds the bands of all values, group after group. They do not depend on the number of threads.
func Compute(ctx context.Context, p Problem, threads int) (Bands, error) {
	passes, total, widest := p.passes()
	bands, buffer := newBands(total), make([]float32, widest*p.Draws)
	for _, now := range passes {
		thread := 0
		err := parallel.Each(ctx, p.Draws, threads, func() func(int) {
			source := p.NewSource(thread)
			thread++
			return func(draw int) {
				source(buffer[draw*now.width:][:now.width], draw, now.first, now.end)
				if p.Progress != nil && draw%16 == 0 {
					p.Progress((float64(now.offset) + float64(now.width*draw)/float64(p.Draws)) / float64(max(total, 1)))
				}
			}
		})
		if err == nil {
			err = bands.Cut(now.offset, now.offset+now.width).summarise(ctx, p, buffer, threads)
		}
		if err != nil {
			return Bands{}, err
		}
	}
	return bands, nil
}

// summarise fills the bands with those of the columns of rows.
func (b Bands) summarise(ctx context.Context, p Problem, rows []float32, threads int) error {
	const strip = 16 // columns that share a cache line
	width := len(b.Median)
	return parallel.Each(ctx, (width+strip-1)/strip, threads, func() func(int) {
		s := newSorter(p.Draws)
		columns := make([]float32, strip*p.Draws)
		return func(task int) {
			from, to := task*strip, min((task+1)*strip, width)
			for draw := range p.Draws {
				for j, v := range rows[draw*width+from : draw*width+to] {
					columns[j*p.Draws+draw] = v
				}
			}
			for j := range to - from {
				sorted, at := s.sort(columns[j*p.Draws:(j+1)*p.Draws]), from+j
				b.Mean[at], b.Median[at] = floats.Sum(sorted)/float64(len(sorted)), Median(sorted)
				b.Low[at], b.High[at] = Interval(sorted, p.Mass, p.EqualTailed)
				b.InnerLow[at], b.InnerHigh[at] = Interval(sorted, InnerMass, p.EqualTailed)
			}
		}
	})
}
