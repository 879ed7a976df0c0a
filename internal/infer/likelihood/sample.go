package likelihood

import "math"

// Columns returns a copy of each observable's data.
func (s *Sample) Columns() (columns [][]float64) {
	for _, name := range s.Data.Names() {
		column, _ := s.Data.Column(name) // a table has its own names
		columns = append(columns, column)
	}
	return columns
}

// Published is Columns with the values that were skipped.
func (s *Sample) Published() [][]float64 {
	columns := s.Columns()
	for i, withheld := range s.Withheld {
		for row, x := range withheld[:min(len(withheld), len(columns[i]))] {
			if math.IsNaN(columns[i][row]) {
				columns[i][row] = x
			}
		}
	}
	return columns
}
