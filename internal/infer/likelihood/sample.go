package likelihood

// Columns returns a copy of each observable's data.
func (s *Sample) Columns() (columns [][]float64) {
	for _, name := range s.Data.Names() {
		column, _ := s.Data.Column(name) // a table has its own names
		columns = append(columns, column)
	}
	return columns
}
