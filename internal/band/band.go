// Package band turns many draws of many values, such as all of a model's
// responses, into medians and intervals, in a fixed amount of memory.
package band

import (
	"context"
	"math"

	"dsgo/internal/parallel"
	"dsgo/mcmc"
)

// held is how many values are in memory at once: 48 MB. They are kept in single
// precision, whose seven digits are far more than any Monte Carlo error leaves.
var held = 12 << 20

// A Problem describes the values of each draw: Groups groups of Size values,
// such as a group for each shock. Where all do not fit in memory, each draw is
// asked for again for further groups.
type Problem struct {
	Draws, Groups, Size int
	Mass                float64 // the share of draws inside an interval

	// NewSource is called once for each thread.
	NewSource func() Source
	// Progress, if not nil, is told the share done.
	Progress func(fraction float64)
}

// A Source writes a draw's groups from first on into dst, as many as fit. It
// returns false, or writes NaN, for what is to be left out. Its values must
// depend on the draw alone.
type Source func(dst []float32, draw, first int) bool

// Bands holds the median and the shortest interval of each value, group after group.
type Bands struct {
	Median, Low, High []float64
}

// AffordableDraws returns how many draws of so many values can be gone
// through in a few passes, from 200 up to most.
func AffordableDraws(values, most int) int {
	const passes, least = 8, 200
	return min(most, max(least, passes*held/max(values, 1)))
}

// Compute finds the bands. They do not depend on the number of threads.
func Compute(ctx context.Context, p Problem, threads int) (Bands, error) {
	total := p.Groups * p.Size
	bands := Bands{make([]float64, total), make([]float64, total), make([]float64, total)}
	if total == 0 || p.Draws == 0 {
		return bands, nil
	}
	fit := max(1, held/(p.Size*p.Draws))
	passes := (p.Groups + fit - 1) / fit
	perPass := (p.Groups + passes - 1) / passes
	buffer := make([]float32, perPass*p.Size*p.Draws)
	for first := 0; first < p.Groups; first += perPass {
		groups := min(perPass, p.Groups-first)
		width := groups * p.Size
		err := parallel.Each(ctx, p.Draws, threads, func() func(int) {
			source := p.NewSource()
			return func(draw int) {
				if row := buffer[draw*width : (draw+1)*width]; !source(row, draw, first) {
					for i := range row {
						row[i] = float32(math.NaN())
					}
				}
				if p.Progress != nil && draw%16 == 0 {
					p.Progress((float64(first) + float64(groups*draw)/float64(p.Draws)) / float64(p.Groups))
				}
			}
		})
		if err != nil {
			return Bands{}, err
		}
		if err := bands.summarise(ctx, p, buffer[:width*p.Draws], first*p.Size, threads); err != nil {
			return Bands{}, err
		}
	}
	return bands, nil
}

// summarise fills the bands from offset on with those of the columns of rows.
func (b Bands) summarise(ctx context.Context, p Problem, rows []float32, offset, threads int) error {
	const strip = 16 // columns that share a cache line
	width := len(rows) / p.Draws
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
				sorted, at := s.sort(columns[j*p.Draws:(j+1)*p.Draws]), offset+from+j
				b.Median[at] = Median(sorted)
				b.Low[at], b.High[at] = mcmc.ShortestInterval(sorted, p.Mass)
			}
		}
	})
}

// Median returns the median of sorted values, or NaN if there are none.
func Median(sorted []float64) float64 {
	n := len(sorted)
	if n == 0 {
		return math.NaN()
	}
	return (sorted[(n-1)/2] + sorted[n/2]) / 2
}
