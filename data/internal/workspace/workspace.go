// Package workspace makes a table of MATLAB variables, as a .mat file holds them or a .m file leaves them.
package workspace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dsgo/internal/files/matfile"
	"dsgo/internal/files/text"
	"dsgo/internal/series/frame"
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
	top := len(variables)
	variables = withFields(variables)
	vectors, err := findVectors(variables, top, choices)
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
	if len(f.Names) == 0 && len(choices.Series) == 0 {
		return nil, errNoVectors
	}
	return f, nil
}

var errNoVectors = errors.New("found no vectors of numbers\n  each series is a row or a column with the observable's name")

func isReal(v matfile.Value) bool {
	return (v.Class == matfile.Numeric || v.Class == matfile.Logical) &&
		!slices.ContainsFunc(v.Imag, func(x float64) bool { return x != 0 })
}

func isVector(v matfile.Value) bool {
	return isReal(v) && v.Len() > 0 && slices.Contains(v.Dims, v.Len())
}

// withFields lists the variables, then the fields of the structs among them, and so on down.
func withFields(variables []matfile.Variable) []matfile.Variable {
	all := slices.Clone(variables)
	for i := 0; i < len(all); i++ {
		if v := all[i]; v.Class == matfile.Struct && v.Len() == 1 {
			for j, item := range v.Items {
				all = append(all, matfile.Variable{Name: v.Fields[j], Value: item})
			}
		}
	}
	return all
}

// findVectors takes the vectors themselves, and failing those, the ones in structs or the columns of matrices.
// The first top variables are the workspace's own, and the rest are fields.
func findVectors(variables []matfile.Variable, top int, choices frame.Choices) ([]matfile.Variable, error) {
	var vectors, fields, columns []matfile.Variable
	for i, v := range variables {
		switch isField := i >= top; {
		case isField && isVector(v.Value) && v.Len() > 1:
			fields = append(fields, v)
		case !isField && isVector(v.Value) && (choices.Wants(v.Name) || v.Len() > 1):
			vectors = append(vectors, v)
		case !isField && slices.Contains(choices.Series, v.Name):
			return nil, fmt.Errorf("%s is not a vector of real numbers (its size is %v)\n"+
				"  a series is a row or a column", text.Quote(v.Name), v.Dims)
		case isReal(v.Value) && len(v.Dims) == 2 && v.Len() > 1 && !isDateMatrix(v):
			columns = append(columns, split(v, variables)...)
		}
	}
	isSeries := func(v matfile.Variable) bool {
		return choices.Wants(v.Name) || len(choices.Series) == 0 && !namesTime(v.Name)
	}
	if !slices.ContainsFunc(vectors, isSeries) {
		vectors = slices.Concat(vectors, fields, columns)
	}
	var distinct []matfile.Variable
	seen := map[string]bool{}
	for _, v := range vectors {
		if !seen[v.Name] {
			distinct = append(distinct, v)
		} else if !choices.CanSkip(v.Name) && !namesTime(v.Name) {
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
		return 0, errNoVectors
	}
	if commonest*counts[commonest] > frame.MaxCells {
		return 0, frame.ErrTooManyCells
	}
	return commonest, nil
}
