package higherorder

import "dsgo/internal/num/linalg"

// packedSize is the number of places in a symmetric tensor of the given order over n indices.
func packedSize(n, order int) int {
	size := 1
	for k := range order {
		size = size * (n + k) / (k + 1)
	}
	return size
}

// pair is the packed place of (a, b), in either order.
func pair(n, a, b int) int {
	a, b = min(a, b), max(a, b)
	return a*(2*n-a-1)/2 + b
}

// triple is the packed place of (a, b, c), in any order.
func triple(n, a, b, c int) int {
	low, high := min(a, b, c), max(a, b, c)
	rest := n - low
	return (n*(n+1)*(n+2)-rest*(rest+1)*(rest+2))/6 + pair(rest, a+b+c-2*low-high, high-low)
}

// packedPlaces gives the packed place, over size indices, of each entry of a full tensor over the first n of them.
func packedPlaces(n, size, order int) []int {
	if order == 0 {
		return []int{0}
	}
	var places []int
	for a := range n {
		if order == 1 {
			places = append(places, a)
			continue
		}
		for b := range n {
			if order == 2 {
				places = append(places, pair(size, a, b))
				continue
			}
			for c := range n {
				places = append(places, triple(size, a, b, c))
			}
		}
	}
	return places
}

// symmetrise sets dst(a, b, c) = s(a, bc) + s(b, ac) + s(c, ab), where each row of s is packed.
func symmetrise(dst []float64, s *linalg.Matrix) {
	n := s.Rows
	for a := range n {
		for b := a; b < n; b++ {
			ab := pair(n, a, b)
			bc, ac, column := s.Row(a)[pair(n, b, b):][:n-b], s.Row(b)[ab:][:n-b], s.Data[b*s.Stride+ab:]
			for c, v := range bc {
				dst[c] = v + ac[c] + column[c*s.Stride]
			}
			dst = dst[n-b:]
		}
	}
}

// substitute gives t(m·, ..., m·), packed. Each column of t is a symmetric tensor, whose full entries are the rows listed in places.
// It multiplies along one index at a time, so no Kronecker product is formed.
func substitute(arena *linalg.Arena, t *linalg.Matrix, places []int, m *linalg.Matrix, order int) *linalg.Matrix {
	result := arena.New(packedSize(m.Cols, order), t.Cols)
	if order == 0 {
		result.Copy(t.RowRange(0, 1))
		return result
	}
	mark := arena.Mark()
	stride := result.Stride
	full := arena.Zeros(1, len(places)*stride).Data
	for i, place := range places {
		copy(full[i*stride:], t.Row(place))
	}
	var partial [MaxOrder]*linalg.Matrix // those with 1 and 2 indices still to do
	for left, width := 1, stride; left < order; left++ {
		width *= m.Rows
		partial[left] = arena.New(m.Cols, width)
	}
	next := 0
	var multiply func(source []float64, left, first int)
	multiply = func(source []float64, left, first int) {
		count := m.Cols - first
		out := linalg.Matrix{Rows: count, Cols: stride, Stride: stride, Data: result.Data[next*stride:]}
		if left > 0 {
			out = *partial[left].Shape(count, partial[left].Cols)
		} else {
			next += count
		}
		out.TMul(m.View(0, first, m.Rows, count), &linalg.Matrix{Rows: m.Rows, Cols: out.Cols, Stride: out.Cols, Data: source})
		for a := 0; left > 0 && a < count; a++ {
			multiply(out.Data[a*out.Stride:], left-1, first+a)
		}
	}
	multiply(full, order-1, 0)
	arena.Release(mark)
	return result
}

func pickRows(arena *linalg.Arena, m *linalg.Matrix, rows []int) *linalg.Matrix {
	picked := arena.New(len(rows), m.Cols)
	for i, row := range rows {
		copy(picked.Row(i), m.Row(row))
	}
	return picked
}

func pickColumns(arena *linalg.Arena, m *linalg.Matrix, columns []int) *linalg.Matrix {
	picked := arena.New(m.Rows, len(columns))
	for i := range m.Rows {
		from, to := m.Row(i), picked.Row(i)
		for j, column := range columns {
			to[j] = from[column]
		}
	}
	return picked
}
