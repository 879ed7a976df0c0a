package sparse

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/num/linalg"
)

const (
	// panelWidth is the number of columns that are eliminated between two matrix products.
	panelWidth = 8
	// With fewer forward unknowns than this, or a smaller share of them filled in, sparse elimination is as fast.
	smallestCore = 16
	leastFill    = 0.1
)

// A core is the dense end of one period's elimination. Its own equations read P x + R x(+1) in the forward
// unknowns x, and the next period's hold N x. It keeps the LU factors of P, G = P⁻¹R, and N.
type core struct {
	own, next []int32 // rows of the front; own is in the order of the pivots
	lu, g, n  []float64
}

// coreWork is the space in which cores are made. All widths are whole panels.
type coreWork struct {
	both, n, product *linalg.Matrix // both is [P R]
	floor            []float64      // the least pivot of each column
}

// eliminateCore eliminates all forward unknowns of the period at once, with matrix products.
// It declines, and changes nothing, unless they have filled in and the period's own rows give sound pivots.
func (f *front) eliminateCore(c *core) bool {
	size := f.n - f.backward
	if size < smallestCore || !f.findCore(c) {
		return false
	}
	padded := (size + panelWidth - 1) / panelWidth * panelWidth
	if f.dense == nil {
		f.dense = &coreWork{linalg.New(padded, 2*padded), linalg.New(f.n, padded), linalg.New(f.n, padded), make([]float64, padded)}
	}
	w, now, later := f.dense, f.part(f.now)+f.backward, f.part(f.now+1)+f.backward
	w.both.Zero()
	for i := size; i < padded; i++ {
		w.both.Set(i, i, 1)
	}
	for i, slot := range c.own {
		copy(w.both.Row(i), f.row(int(slot))[now:now+size])
		copy(w.both.Row(i)[padded:], f.row(int(slot))[later:later+size])
	}
	floats.ScaleTo(w.floor[:size], noiseShare, f.largest[now:now+size])
	for i, slot := range c.next {
		row := f.row(int(slot))[now : now+size]
		copy(w.n.Row(i), row)
		for j, x := range row {
			if least := ownShare * math.Abs(x); least > w.floor[j] {
				w.floor[j] = least
			}
		}
	}
	if !w.reduce(c.own) {
		return false
	}
	c.lu, c.g = pack(c.lu, w.both.View(0, 0, size, size)), pack(c.g, w.both.View(0, padded, size, size))
	c.n = pack(c.n, w.n.View(0, 0, len(c.next), size))

	if len(c.next) > 0 {
		w.product.View(0, 0, len(c.next), padded).Mul(w.n.View(0, 0, len(c.next), padded), w.both.View(0, padded, padded, padded))
	}
	for i, slot := range c.next {
		row := f.row(int(slot))
		clear(row[now : now+size])
		floats.Sub(row[later:later+size], w.product.Row(i)[:size])
		clear(f.within(int(slot), f.now))
		f.within(int(slot), f.now+1).merge(f.forward)
	}
	for _, slot := range c.own {
		f.release(int(slot))
	}
	clear(f.largest[now : now+size])
	f.work += size * size * (4*size/3 + len(c.next))
	return true
}

// findCore lists the rows that hold forward unknowns, and reports whether they have the form of a core.
func (f *front) findCore(c *core) bool {
	c.own, c.next = c.own[:0], c.next[:0]
	filled := 0
	for slot, period := range f.periodOf {
		if period < 0 {
			continue
		}
		count := f.within(slot, f.now).count()
		filled += count
		switch {
		case period <= f.now:
			if !f.within(slot, f.now+1).subsetOf(f.forward) || f.within(slot, f.now+2).count() > 0 {
				return false
			}
			c.own = append(c.own, int32(slot))
		case count > 0:
			c.next = append(c.next, int32(slot))
		}
	}
	size := f.n - f.backward
	return len(c.own) == size && float64(filled) >= leastFill*float64(size*(size+len(c.next)))
}

// reduce turns [P R] into [LU G] by blocked elimination with partial pivoting, and reorders rows to match.
func (w *coreWork) reduce(rows []int32) bool {
	m := w.both
	n := m.Rows
	for k := 0; k < n; k += panelWidth {
		end := k + panelWidth
		if !w.factorPanel(k, rows) {
			return false
		}
		for i := k + 1; i < end; i++ {
			for j := k; j < i; j++ {
				floats.AddScaled(m.Row(i)[end:], -m.At(i, j), m.Row(j)[end:])
			}
		}
		if end < n {
			rest := m.View(end, end, n-end, 2*n-end)
			rest.SubMul(rest, m.View(end, k, n-end, panelWidth), m.View(k, end, panelWidth, 2*n-end))
		}
	}
	for end := n; end > 0; end -= panelWidth {
		k := end - panelWidth
		if end < n {
			rest := m.View(k, n, panelWidth, n)
			rest.SubMul(rest, m.View(k, end, panelWidth, n-end), m.View(end, n, n-end, n))
		}
		for i := end - 1; i >= k; i-- {
			row := m.Row(i)[n:]
			for j := i + 1; j < end; j++ {
				floats.AddScaled(row, -m.At(i, j), m.Row(j)[n:])
			}
			inverse := 1 / m.At(i, i)
			for j, x := range row {
				row[j] = flush(x * inverse)
			}
		}
	}
	return true
}

func (w *coreWork) factorPanel(k int, rows []int32) bool {
	m := w.both
	for j := k; j < min(k+panelWidth, len(rows)); j++ {
		top, largest := j, 0.0
		for i := j; i < len(rows); i++ {
			if size := math.Abs(m.At(i, j)); size > largest {
				top, largest = i, size
			}
		}
		if largest <= w.floor[j] {
			return false
		}
		if top != j {
			rows[j], rows[top] = rows[top], rows[j]
			spare := w.product.Data[:m.Cols]
			copy(spare, m.Row(j))
			copy(m.Row(j), m.Row(top))
			copy(m.Row(top), spare)
		}
		pivot := m.Row(j)[j : k+panelWidth]
		inverse := 1 / pivot[0]
		for i := j + 1; i < len(rows); i++ {
			if row := m.Data[i*m.Stride+j:][:len(pivot)]; row[0] != 0 {
				row[0] *= inverse
				for q := 1; q < len(row); q++ {
					row[q] -= row[0] * pivot[q]
				}
			}
		}
	}
	return true
}

func pack(dst []float64, m *linalg.Matrix) []float64 {
	if cap(dst) < m.Rows*m.Cols {
		dst = make([]float64, 0, m.Rows*m.Cols)
	}
	dst = dst[:0]
	for i := range m.Rows {
		dst = append(dst, m.Row(i)...)
	}
	return dst
}

// forward sets x to P⁻¹ times the right-hand sides of the own rows, and takes N x from those of the next.
func (c *core) forward(x, pending []float64) {
	size := len(c.own)
	for i, slot := range c.own {
		x[i] = pending[slot] - floats.Dot(c.lu[i*size:][:i], x[:i])
	}
	for i := size - 1; i >= 0; i-- {
		row := c.lu[i*size:][:size]
		x[i] = flush((x[i] - floats.Dot(row[i+1:], x[i+1:])) / row[i])
	}
	for i, slot := range c.next {
		pending[slot] -= floats.Dot(c.n[i*size:][:size], x)
	}
}

// back takes G times the next period's forward unknowns from x.
func (c *core) back(x, next []float64) {
	for i := range x {
		x[i] = flush(x[i] - floats.Dot(c.g[i*len(x):][:len(x)], next))
	}
}
