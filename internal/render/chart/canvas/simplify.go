package canvas

// simplify drops, in place, the points of a line that lie within tolerance of the straight stretch that replaces them.
func simplify(line []point, tolerance float64) []point {
	const mostSkipped = 32 // keeps the work linear
	kept, from := 1, 0
	for to := 2; to < len(line); to++ {
		if to-from > mostSkipped || !straight(line[from:to+1], tolerance) {
			from = to - 1
			line[kept] = line[from]
			kept++
		}
	}
	return append(line[:kept], line[len(line)-1])
}

func straight(line []point, tolerance float64) bool {
	a, b := line[0], line[len(line)-1]
	dx, dy := b.x-a.x, b.y-a.y
	square := dx*dx + dy*dy
	for _, p := range line[1 : len(line)-1] {
		along, across := (p.x-a.x)*dx+(p.y-a.y)*dy, (p.x-a.x)*dy-(p.y-a.y)*dx
		if square == 0 || along < 0 || along > square || across*across > tolerance*tolerance*square {
			return false
		}
	}
	return true
}
