package diagnose

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// directLags is the lag from which one Fourier transform is cheaper than more dot products.
const directLags = 200

// correlations holds the variances and autocovariances of a series made of equal pieces.
type correlations struct {
	pieces, length int
	within, total  float64

	fft      *fourier.FFT
	padded   []float64
	spectrum []complex128
	power    []complex128
}

// center takes each piece's mean out of the series and returns R-hat.
func (c *correlations) center(series []float64) float64 {
	n, pieces := float64(c.length), float64(c.pieces)
	var grand, between float64
	for p := range c.pieces {
		piece := series[p*c.length : (p+1)*c.length]
		mean := floats.Sum(piece) / n
		floats.AddConst(-mean, piece)
		change := mean - grand
		grand += change / float64(p+1)
		between += change * (mean - grand)
	}
	c.within = floats.Dot(series, series) / (pieces * (n - 1))
	c.total = c.within*(n-1)/n + between/(pieces-1)
	return math.Sqrt(c.total / c.within)
}

// effectiveSize sums the autocorrelations of a centred series over Geyer's initial monotone sequence.
func (c *correlations) effectiveSize(series []float64) float64 {
	if c.length < 3 || !(c.total > 0) {
		return math.NaN()
	}
	size := float64(len(series))
	var sums []float64
	at := func(lag int) float64 {
		var sum float64
		if lag < directLags {
			for p := range c.pieces {
				piece := series[p*c.length : (p+1)*c.length]
				sum += floats.Dot(piece[lag:], piece[:c.length-lag])
			}
		} else {
			if sums == nil {
				sums = c.laggedSums(series)
			}
			sum = sums[lag]
		}
		return 1 - (c.within-sum/size)/c.total
	}
	even, odd := 1.0, at(1)
	time, pair, lag := -1.0, math.Inf(1), 0
	for lag < c.length-5 && even+odd > 0 {
		pair = min(pair, even+odd)
		time += 2 * pair
		lag += 2
		even, odd = at(lag), at(lag+1)
	}
	if lag == 0 {
		time += 2 // posterior counts lag 0 even when no pair is summed
	}
	if even > 0 || even+odd >= 0 {
		time += even
	}
	return size / max(time, 1/math.Log10(size))
}

// laggedSums returns, for every lag, the sum over the pieces of the lagged products.
func (c *correlations) laggedSums(series []float64) []float64 {
	if c.fft == nil {
		n := 2 << bits.Len(uint(c.length-1))
		c.fft, c.padded = fourier.NewFFT(n), make([]float64, n)
		c.spectrum, c.power = make([]complex128, n/2+1), make([]complex128, n/2+1)
	}
	clear(c.power)
	clear(c.padded)
	for p := range c.pieces {
		copy(c.padded, series[p*c.length:(p+1)*c.length])
		for i, z := range c.fft.Coefficients(c.spectrum, c.padded) {
			c.power[i] += complex(real(z)*real(z)+imag(z)*imag(z), 0)
		}
	}
	c.fft.Sequence(c.padded, c.power)
	floats.Scale(1/float64(len(c.padded)), c.padded)
	return c.padded
}
