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
	bands, buffer := newBands(total), make([]float32, widest*p.Draws+together)
	var n network
	if hasVectors && p.Draws <= mostRows {
		n = newNetwork(p.Draws)
	}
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
			err = bands.Cut(now.offset, now.offset+now.width).summarise(ctx, p, buffer, n, threads)
		}
		if err != nil {
			return Bands{}, err
		}
	}
	return bands, nil
}

// together is the number of columns that are read at once. Memory gives a few adjacent cache lines in the time of one.
const together = 8 * lanes

// summarise fills the bands with those of the columns of rows. Without a network it takes the radix sort.
func (b Bands) summarise(ctx context.Context, p Problem, rows []float32, n network, threads int) error {
	width := len(b.Median)
	return parallel.Each(ctx, (width+together-1)/together, threads, func() func(int) {
		s, column := newSorter(p.Draws), make([]float32, p.Draws)
		var strips [together / lanes][][lanes]float32
		for k := range strips {
			strips[k] = make([][lanes]float32, p.Draws)
		}
		return func(task int) {
			from := task * together
			for draw := range p.Draws {
				line := rows[draw*width+from:] // past the last column lie the next row and the padding, which nothing reads
				for k, strip := range &strips {
					strip[draw] = [lanes]float32(line[k*lanes:])
				}
			}
			var missing [lanes]int32
			constant := false
			for j := range min(together, width-from) {
				strip, lane := strips[j/lanes], j%lanes
				if n == nil {
					for draw := range strip {
						column[draw] = strip[draw][lane]
					}
					b.set(from+j, s.sort(column), p)
					continue
				}
				// Many responses are zero in every draw.
				if lane == 0 {
					if constant = allAlike(strip); !constant {
						missing = n.sort(strip)
					}
				}
				if constant {
					b.set(from+j, s.take(strip[:1], lane), p)
					continue
				}
				b.set(from+j, s.take(strip[:p.Draws-int(missing[lane])], lane), p)
			}
		}
	})
}

func (b Bands) set(at int, sorted []float64, p Problem) {
	b.Mean[at], b.Median[at] = floats.Sum(sorted)/float64(len(sorted)), Median(sorted)
	b.Low[at], b.High[at] = Interval(sorted, p.Mass, p.EqualTailed)
	b.InnerLow[at], b.InnerHigh[at] = Interval(sorted, InnerMass, p.EqualTailed)
}

func allAlike(strip [][lanes]float32) bool {
	for i := range strip {
		if row, first := &strip[i], &strip[0]; row[0] != first[0] || row[1] != first[1] || row[2] != first[2] || row[3] != first[3] ||
			row[4] != first[4] || row[5] != first[5] || row[6] != first[6] || row[7] != first[7] {
			return false
		}
	}
	return len(strip) > 0
}
