package filtering

import (
	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

// reverseChandrasekhar is the adjoint of the Chandrasekhar recursions. It works in the rows of the observed series and the states.
func (a *adjoint) reverseChandrasekhar(s *segment) {
	p, n, k := len(s.observed), a.states, a.coupled
	a.stepper.observe(s.observed)
	g := a.stepper.gs
	gBar, topBar := a.Zeros(p+n, n), a.Zeros(p, p+n+3).Shape(p, p+n)
	rowsBar := a.Zeros(1+p, n) // of the mean and L
	rowsBar.RowRange(0, 1).Copy(a.meanBar)
	batchBar, batch := a.New(batchRows+p+1, p+n+3).Shape(0, p+n), a.New(batchRows+p+1, n).Shape(0, n)
	var later linalg.Matrix // the next period's L
	for t := s.end - 1; t >= 0; t-- {
		mark, r := a.Mark(), &a.recursions[t]
		if r.rotation != nil && t < s.end-1 {
			rotated := a.TMul(r.rotation, rowsBar.RowRange(1, 1+r.rotation.Rows))
			rowsBar.RowRange(1, 1+rotated.Rows).Copy(rotated)
			later = *r.unrotated
		}
		count := r.rows.Rows
		imageBar := batchBar.RowRange(batch.Rows, batch.Rows+count)
		a.reverseRecursion(s, t, &later, rowsBar.Shape(count, n), topBar, imageBar)
		rowsBar.Mul(imageBar.View(0, 0, count, p+k), g.RowRange(0, p+k))
		onAR := rowsBar.View(0, k, count, n-k)
		direct := a.New(count, n-k)
		direct.MulElem(nil, imageBar.View(0, p+k, count, n-k), a.persistence.Repeat(count))
		for i := range count {
			floats.Add(onAR.Row(i), direct.Row(i))
		}
		if later = *r.rows.RowRange(1, count); s.end < a.periods {
			rowsBar.RowRange(1, count).SubMul(rowsBar.RowRange(1, count), &later, a.covBar)
		}
		batch.RowRange(batch.Rows, batch.Rows+count).Copy(r.rows)
		if batch.Rows, batchBar.Rows = batch.Rows+count, batch.Rows+count; t == 0 || batch.Rows >= batchRows {
			gBar.AddTMul(gBar, batchBar, batch)
			batch.Rows, batchBar.Rows = 0, 0
		}
		a.Release(mark)
	}

	// L starts as the whitened gain, and top as the series' rows of g P g' + noise.
	root := a.recursions[0].update.View(0, 0, p, p)
	lBar, gain := rowsBar.RowRange(1, 1+p), a.Clone(&later)
	lBar.SolveUpper(root)
	gain.SolveUpper(root)
	addTo := func(dst, src *linalg.Matrix, scale float64) {
		for i := range src.Rows {
			floats.AddScaled(dst.Row(i), scale, src.Row(i))
		}
	}
	addTo(topBar.View(0, p, p, n), lBar, 1)
	addTo(topBar.View(0, 0, p, p), a.Mul(lBar, a.Transpose(gain)), -0.5)
	onSeries, half := g.RowRange(0, p), a.Mul(topBar, g)
	gBar.AddTMul(gBar, topBar, a.Mul(onSeries, s.cov))
	gBar.RowRange(0, p).AddMul(gBar.RowRange(0, p), half, s.cov)
	a.covBar.AddTMul(a.covBar, onSeries, half)
	a.covBar.AddTMulSym(a.covBar, half, onSeries)

	a.gBar.RowRange(a.series, a.series+n).AddScaled(1, gBar.RowRange(p, p+n))
	spread := a.Zeros(1, a.series+n).Row(0)
	for j, i := range s.observed {
		floats.Add(a.gBar.Row(i), gBar.Row(j))
		for c, other := range s.observed {
			spread[other] = topBar.At(j, c)
		}
		copy(spread[a.series:], topBar.Row(j)[p:])
		addCross(a.noiseBar, i, 1, spread)
	}
}

// reverseRecursion sets the adjoint of period t's image from that of the rows after it, and adds to that of top.
// next is the L that the period gave; nothing uses the last period's.
//
// With Y the image's columns for the series and F their covariance, the new rows are the image's other columns less
// Y F⁻¹ times top's. The density and the square that whitens L are blocks of Y F⁻¹ Y'.
func (a *adjoint) reverseRecursion(s *segment, t int, next, rowsBar, topBar, imageBar *linalg.Matrix) {
	r, p, n, count := &a.recursions[t], len(s.observed), a.states, rowsBar.Rows
	rank, weight := count-1, a.weightOf(t)
	squareBar := a.Zeros(count, count+3).Shape(count, count) // twice the adjoint of Y F⁻¹ Y'
	squareBar.Set(0, 0, -weight)
	if lBar := rowsBar.RowRange(1, count); t < s.end-1 {
		unwhitened := a.Clone(next)
		unwhitened.SolveUpper(r.root)
		lBar.SolveUpper(r.root)
		squareBar.View(1, 1, rank, rank).Mul(lBar, a.Transpose(unwhitened))
	}

	// Side by side: F⁻¹Y', the gain times the rows' adjoints, and the inverse of F's root.
	atGain, atRoot := linalg.Pad(count), 2*linalg.Pad(count)
	solved := a.Zeros(p, atRoot+p)
	ht, moved, inverse := solved.View(0, 0, p, count), solved.View(0, atGain, p, count), solved.View(0, atRoot, p, p)
	ht.Copy(r.update.View(0, linalg.Pad(p+n), p, count))
	moved.Mul(r.update.View(0, p, p, n), a.Transpose(rowsBar))
	inverse.AddDiagonal(1)
	solved.SolveUpper(r.update.View(0, 0, p, p))
	halfBar := a.Mul(ht, squareBar)
	yBar := a.Clone(halfBar)
	yBar.AddScaled(-1, moved)
	for j, i := range s.observed {
		row := a.levelBar.Row(i)
		row[0], row[1] = row[0]+yBar.At(j, 0), row[1]+yBar.At(j, 0)*float64(t)
	}
	moved.AddScaled(-0.5, halfBar)
	fBar := a.Mul(moved, a.Transpose(ht))
	if weight != 0 {
		fBar.AddScaled(-weight/2, a.Mul(inverse, a.Transpose(inverse)))
	}

	// top was lowered by Y' times the image, in the rows of L.
	ofL, lowered := r.image.RowRange(1, count), a.New(p, rank)
	lowered.Mul(topBar, a.Transpose(ofL))
	for i := range count {
		row := imageBar.Row(i)
		for j := range p {
			if row[j] = yBar.At(j, i); i > 0 {
				row[j] -= lowered.At(j, i-1)
			}
		}
		copy(row[p:], rowsBar.Row(i))
	}
	imageBar.RowRange(1, count).SubMul(imageBar.RowRange(1, count), ofL.View(0, 0, rank, p), topBar)
	for i := range p {
		floats.Add(topBar.Row(i)[:p], fBar.Row(i))
	}
	topBar.View(0, p, p, n).SubMul(topBar.View(0, p, p, n), ht, rowsBar)
}
