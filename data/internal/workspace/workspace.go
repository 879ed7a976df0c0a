// Package workspace makes a table of MATLAB variables, as a .mat file holds them or a .m file leaves them.
package workspace

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dsgo/data/internal/calendar"
	"dsgo/data/internal/frame"
	"dsgo/internal/files/matfile"
	"dsgo/internal/files/text"
)

// ReadMAT makes a table of a .mat file.
func ReadMAT(content []byte, choices frame.Choices) (*frame.Frame, error) {
	variables, err := matfile.Read(content)
	if err != nil {
		return nil, err
	}
	return Table(variables, choices)
}

// Table makes a series of each vector. A workspace holds other things too, so only vectors as long as the wanted
// ones are taken, or with none wanted, those of the commonest length.
func Table(variables []matfile.Variable, choices frame.Choices) (*frame.Frame, error) {
	vectors, err := findVectors(variables, choices)
	if err != nil {
		return nil, err
	}
	n, err := length(vectors, choices)
	if err != nil {
		return nil, err
	}
	f := &frame.Frame{}
	dateName := findDates(f, variables, n, choices)
	var others []string
	for _, v := range vectors {
		infinite := slices.IndexFunc(v.Real, func(x float64) bool { return math.IsInf(x, 0) })
		switch {
		case v.Name == dateName:
		case len(v.Real) != n:
			others = append(others, fmt.Sprintf("%s (%d)", v.Name, len(v.Real)))
		case infinite >= 0 && !choices.CanSkip(v.Name):
			return nil, fmt.Errorf("value %d of %s is infinite\n  correct it; a missing value is NaN", infinite+1, text.Quote(v.Name))
		case infinite < 0:
			f.Add(v.Name, v.Real)
		}
	}
	if len(others) > 0 && len(choices.Series) == 0 {
		f.Note(fmt.Sprintf("left out for not having %d values: %s", n, text.List(others)))
	}
	return f, nil
}

func isReal(v matfile.Value) bool {
	return (v.Class == matfile.Numeric || v.Class == matfile.Logical) &&
		!slices.ContainsFunc(v.Imag, func(x float64) bool { return x != 0 })
}

func isVector(v matfile.Value) bool {
	return isReal(v) && v.Len() > 0 && slices.Contains(v.Dims, v.Len())
}

// findVectors takes the vectors themselves, and failing those, the ones in structs or the columns of matrices.
func findVectors(variables []matfile.Variable, choices frame.Choices) ([]matfile.Variable, error) {
	var vectors, fields, columns []matfile.Variable
	for _, v := range variables {
		switch wanted := choices.Wants(v.Name); {
		case isVector(v.Value) && (wanted || v.Len() > 1):
			vectors = append(vectors, v)
		case slices.Contains(choices.Series, v.Name):
			return nil, fmt.Errorf("%s is not a vector of real numbers (its size is %v)\n"+
				"  a series is a row or a column", text.Quote(v.Name), v.Dims)
		case v.Class == matfile.Struct && v.Len() == 1:
			for i, item := range v.Items {
				if isVector(item) && item.Len() > 1 {
					fields = append(fields, matfile.Variable{Name: v.Fields[i], Value: item})
				}
			}
		case isReal(v.Value) && len(v.Dims) == 2 && v.Len() > 1:
			columns = append(columns, split(v, variables)...)
		}
	}
	found := slices.ContainsFunc(vectors, func(v matfile.Variable) bool { return len(choices.Series) == 0 || choices.Wants(v.Name) })
	if !found {
		vectors = slices.Concat(vectors, fields, columns)
	}
	var distinct []matfile.Variable
	seen := map[string]bool{}
	for _, v := range vectors {
		if !seen[v.Name] {
			distinct = append(distinct, v)
		} else if !choices.CanSkip(v.Name) {
			return nil, fmt.Errorf("two vectors are named %s\n  save only one of them", text.Quote(v.Name))
		}
		seen[v.Name] = true
	}
	return distinct, nil
}

// split names a matrix's columns data_1, data_2..., or by NAMES__ if it is the DATA__ of Dynare's dseries.
func split(matrix matfile.Variable, variables []matfile.Variable) (columns []matfile.Variable) {
	const widest = 10_000
	rows := matrix.Dims[0]
	var names []string
	if matrix.Name == "DATA__" {
		names = find(variables, "NAMES__").Strings()
	}
	for i := range min(matrix.Dims[1], widest) {
		name := fmt.Sprintf("%s_%d", matrix.Name, i+1)
		if len(names) == matrix.Dims[1] {
			name = names[i]
		}
		columns = append(columns, matfile.Variable{Name: name, Value: matfile.Value{Real: matrix.Real[i*rows : (i+1)*rows]}})
	}
	return columns
}

func find(variables []matfile.Variable, name string) matfile.Value {
	if i := slices.IndexFunc(variables, func(v matfile.Variable) bool { return v.Name == name }); i >= 0 {
		return variables[i].Value
	}
	return matfile.Value{}
}

func length(vectors []matfile.Variable, choices frame.Choices) (int, error) {
	var first *matfile.Variable
	counts, commonest := map[int]int{}, 0
	for i, v := range vectors {
		n := len(v.Real)
		if counts[n]++; counts[n] >= counts[commonest] {
			commonest = n
		}
		switch {
		case !slices.Contains(choices.Series, v.Name):
		case first == nil:
			first = &vectors[i]
		case len(first.Real) != n:
			return 0, fmt.Errorf("%s has %d values, but %s has %d\n  give the series one length, with NaN where one is missing",
				text.Quote(first.Name), len(first.Real), text.Quote(v.Name), n)
		}
	}
	if first != nil {
		commonest = len(first.Real)
	}
	if commonest == 0 {
		return 0, errors.New("found no vectors of numbers\n  each series is a row or a column with the observable's name")
	}
	if commonest*counts[commonest] > frame.MaxCells {
		return 0, frame.ErrTooManyCells
	}
	return commonest, nil
}

// findDates dates the frame by INIT__, or by a variable that lists its periods in order, whose name it returns.
// The rows keep their order whatever the dates say, as in Dynare.
func findDates(f *frame.Frame, variables []matfile.Variable, n int, choices frame.Choices) string {
	if start := find(variables, "INIT__").Strings(); len(start) == 1 {
		if d := calendar.Parse(start[0]).Any(); d.Frequency != calendar.Undated {
			f.Dates = calendar.Sequence(d, n)
			return ""
		}
	}
	f.Dates = calendar.Rows(n)
	for _, v := range variables {
		if choices.Wants(v.Name) || !slices.Contains([]string{"date", "dates", "time", "timeline", "year", "years", "period",
			"quarter"}, strings.ToLower(v.Name)) {
			continue
		}
		dates := listedDates(v.Value)
		if len(dates) != n || !calendar.Unbroken(dates) {
			continue
		}
		if dates[0].N > dates[1].N {
			f.Note(fmt.Sprintf("%s runs backwards, but the vectors are taken as they are, the first value as the oldest",
				text.Quote(v.Name)))
		} else if dates[0].Frequency != calendar.Undated {
			f.Dates = calendar.Sequence(dates[0].In(calendar.Spacing(dates)), n)
			return v.Name
		}
	}
	return ""
}

func listedDates(v matfile.Value) (dates []calendar.Date) {
	if isVector(v) {
		return calendar.FromNumbers(v.Real)
	}
	for _, s := range v.Strings() {
		r := calendar.Parse(s)
		if !r.Valid() || len(dates) > 0 && r.Any().Frequency != dates[0].Frequency {
			return nil
		}
		dates = append(dates, r.Any())
	}
	return dates
}
