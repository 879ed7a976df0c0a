// Package sparse orders and factors sparse matrices: the block-triangular form of a system of equations,
// and the LU factors of a system stacked over time.
package sparse

import "slices"

// A Block is a set of equations that must be solved together, and their unknowns.
type Block struct{ Rows, Columns []int }

// Blocks splits a system into blocks that can be solved one after another (the Dulmage-Mendelsohn form).
// pattern[i] lists the unknowns of equation i. All blocks are square, unless the system is singular
// whatever its values: then the first has too many equations, or the last too many unknowns.
func Blocks(pattern [][]int, unknowns int) []Block {
	columnOf, rowOf := match(pattern, unknowns)
	users := make([][]int, unknowns)
	for i, row := range pattern {
		for _, j := range row {
			users[j] = append(users[j], i)
		}
	}
	var over, under Block
	over.Rows, over.Columns = surplus(pattern, columnOf, rowOf)
	under.Columns, under.Rows = surplus(users, rowOf, columnOf)

	search := components{pattern: pattern, rowOf: rowOf, columnOf: columnOf, rank: make([]int, len(pattern))}
	for _, i := range slices.Concat(over.Rows, under.Rows) {
		search.rank[i] = finished
	}
	if len(over.Rows) > 0 {
		search.blocks = append(search.blocks, over)
	}
	for i := range pattern {
		if search.rank[i] == 0 {
			search.visit(i)
		}
	}
	if len(under.Columns) > 0 {
		search.blocks = append(search.blocks, under)
	}
	return search.blocks
}

// match pairs as many rows as possible with columns, by augmenting paths. The unpaired hold -1.
func match(pattern [][]int, columns int) (columnOf, rowOf []int) {
	columnOf, rowOf = slices.Repeat([]int{-1}, len(pattern)), slices.Repeat([]int{-1}, columns)
	seen := make([]int, columns)
	var augment func(i, stamp int) bool
	augment = func(i, stamp int) bool {
		for _, j := range pattern[i] {
			if rowOf[j] < 0 {
				columnOf[i], rowOf[j] = j, i
				return true
			}
		}
		for _, j := range pattern[i] {
			if seen[j] != stamp {
				seen[j] = stamp
				if augment(rowOf[j], stamp) {
					columnOf[i], rowOf[j] = j, i
					return true
				}
			}
		}
		return false
	}
	for i := range pattern {
		augment(i, i+1)
	}
	return columnOf, rowOf
}

// surplus returns the unpaired members of one side, with all that alternating paths reach from them on both sides.
func surplus(neighbours [][]int, partner, partnerOfOther []int) (own, other []int) {
	for i, j := range partner {
		if j < 0 {
			own = append(own, i)
		}
	}
	seen := make([]bool, len(partnerOfOther))
	for k := 0; k < len(own); k++ {
		for _, j := range neighbours[own[k]] {
			if !seen[j] {
				seen[j] = true
				own, other = append(own, partnerOfOther[j]), append(other, j)
			}
		}
	}
	return own, other
}

const finished = 1 << 30

// components is Tarjan's search, which finishes each block after those it depends on.
type components struct {
	pattern         [][]int
	rowOf, columnOf []int
	rank, stack     []int
	blocks          []Block
}

func (c *components) visit(i int) (lowest int) {
	c.stack = append(c.stack, i)
	depth := len(c.stack)
	c.rank[i], lowest = depth, depth
	for _, j := range c.pattern[i] {
		if next := c.rowOf[j]; c.rank[next] == 0 {
			lowest = min(lowest, c.visit(next))
		} else {
			lowest = min(lowest, c.rank[next])
		}
	}
	if lowest == depth {
		block := Block{Rows: slices.Clone(c.stack[depth-1:])}
		for _, row := range block.Rows {
			c.rank[row] = finished
			block.Columns = append(block.Columns, c.columnOf[row])
		}
		c.stack, c.blocks = c.stack[:depth-1], append(c.blocks, block)
	}
	return lowest
}
