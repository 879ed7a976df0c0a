package sparse

import "math"

// Reorder sorts the block's rows and columns so that elimination down its diagonal fills in few zeros.
func (b *Block) Reorder(pattern [][]int) {
	if len(b.Rows) < 3 {
		return
	}
	position := make(map[int]int, len(b.Columns))
	for k, j := range b.Columns {
		position[j] = k
	}
	plan := newPlanner(len(b.Rows), len(b.Columns))
	for k, i := range b.Rows {
		for _, j := range pattern[i] {
			if at, ok := position[j]; ok {
				plan.add(k, at)
			}
		}
	}
	plan.eliminate(len(b.Rows), func(int) bool { return true })
	b.Rows, b.Columns = arrange(b.Rows, plan.rowOrder), arrange(b.Columns, plan.columnOrder)
}

// arrange returns the items at the given positions, followed by the others.
func arrange(items, first []int) []int {
	taken, out := make([]bool, len(items)), make([]int, 0, len(items))
	for _, k := range first {
		taken[k], out = true, append(out, items[k])
	}
	for k, item := range items {
		if !taken[k] {
			out = append(out, item)
		}
	}
	return out
}

// A planner rehearses Gaussian elimination on a pattern, choosing pivots by Markowitz's rule.
type planner struct {
	rows, columns         []bitset
	rowCount, columnCount []int
	rowOrder, columnOrder []int
}

func newPlanner(rows, columns int) *planner {
	return &planner{
		rows: newBitsets(rows, columns), columns: newBitsets(columns, rows),
		rowCount: make([]int, rows), columnCount: make([]int, columns),
	}
}

func (p *planner) add(i, j int) {
	p.rows[i].add(j)
	p.columns[j].add(i)
}

// eliminate takes pivots from the first pivotRows rows and the allowed columns until none is left.
func (p *planner) eliminate(pivotRows int, allowed func(column int) bool) {
	for i, row := range p.rows {
		p.rowCount[i] = row.count()
	}
	for j, column := range p.columns {
		p.columnCount[j] = column.count()
	}
	for {
		row, column := p.cheapest(pivotRows, allowed)
		if row < 0 {
			return
		}
		p.rowOrder, p.columnOrder = append(p.rowOrder, row), append(p.columnOrder, column)
		p.rows[row].remove(column)
		p.columns[column].remove(row)
		for i := range p.columns[column].members() {
			p.rows[i].merge(p.rows[row])
			p.rows[i].remove(column)
			p.rowCount[i] = p.rows[i].count()
		}
		for j := range p.rows[row].members() {
			p.columns[j].merge(p.columns[column])
			p.columns[j].remove(row)
			p.columnCount[j] = p.columns[j].count()
		}
		clear(p.rows[row])
		clear(p.columns[column])
		p.rowCount[row], p.columnCount[column] = 0, 0
	}
}

// cheapest looks only at the rows and columns that are sparser than all before them, which takes in the sparsest.
func (p *planner) cheapest(pivotRows int, allowed func(int) bool) (row, column int) {
	row, best := -1, math.MaxInt
	consider := func(i, j int) bool {
		if i >= pivotRows || !allowed(j) {
			return false
		}
		if cost := (p.rowCount[i] - 1) * (p.columnCount[j] - 1); cost < best {
			row, column, best = i, j, cost
		}
		return true
	}
	fewest := math.MaxInt
	for j, count := range p.columnCount {
		if count > 0 && count < fewest && allowed(j) {
			for i := range p.columns[j].members() {
				if consider(i, j) {
					fewest = count
				}
			}
		}
	}
	fewest = math.MaxInt
	for i, count := range p.rowCount[:pivotRows] {
		if count > 0 && count < fewest && best > 0 {
			for j := range p.rows[i].members() {
				if consider(i, j) {
					fewest = count
				}
			}
		}
	}
	return row, column
}
