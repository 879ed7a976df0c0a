package matfile

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"dsgo/internal/num"
)

// Octave's save writes text unless told otherwise: for each variable, lines of "# key: value", then its numbers.

func isOctaveText(content []byte) bool {
	head := content[:min(len(content), 1024)]
	return bytes.HasPrefix(head, []byte("# ")) && bytes.Contains(head, []byte("# name: ")) && bytes.Contains(head, []byte("\n# type: "))
}

// A listing is what is left of such a file. After its first fault it yields only empty values.
type listing struct {
	rest   string
	budget *budget
	err    error
}

func (l *listing) fail(err error) {
	if l.err == nil {
		l.err = err
	}
}

func readOctaveText(content []byte, b *budget) ([]Variable, error) {
	l := &listing{rest: strings.ReplaceAll(string(content), "\r\n", "\n"), budget: b}
	var variables []Variable
	for l.err == nil && l.seekName() {
		variables = append(variables, l.variable(0))
	}
	if l.err != nil {
		return nil, l.err
	}
	return variables, nil
}

func (l *listing) seekName() bool {
	i := strings.Index(l.rest, "# name: ")
	l.rest = l.rest[max(i, 0):]
	return i >= 0
}

// key reads the next line if it gives this key.
func (l *listing) key(name string) (value string, ok bool) {
	if rest, ok := strings.CutPrefix(strings.TrimLeft(l.rest, " \n"), "# "+name+":"); ok {
		value, l.rest, _ = strings.Cut(rest, "\n")
		return strings.TrimSpace(value), true
	}
	return "", false
}

func (l *listing) count(key string) int {
	value, _ := l.key(key)
	n, err := strconv.Atoi(value)
	if err != nil || n < 0 {
		l.fail(errDamaged)
		return 0
	}
	return n
}

func (l *listing) number() (re, im float64) {
	l.rest = strings.TrimLeft(l.rest, " \n")
	end := strings.IndexAny(l.rest, " \n")
	if end < 0 {
		end = len(l.rest)
	}
	first, second, isComplex := strings.Cut(strings.Trim(l.rest[:end], "()"), ",")
	l.rest = l.rest[end:]
	parse := func(s string) float64 {
		if s == "NA" {
			return math.NaN()
		}
		x, err := strconv.ParseFloat(s, 64)
		if err != nil {
			l.fail(errDamaged)
		}
		return x
	}
	if isComplex {
		im = parse(second)
	}
	return parse(first), im
}

// shape reads an array's size. One given as rows and columns has its numbers row by row.
func (l *listing) shape() (dims []int, n int, byRows bool) {
	if byRows = !strings.HasPrefix(l.rest, "# ndims:"); byRows {
		dims = []int{l.count("rows"), l.count("columns")}
	} else {
		for range min(l.count("ndims"), maxDimension) {
			d, _ := l.number()
			dims = append(dims, int(d))
		}
	}
	n, err := elements(dims)
	if l.fail(err); len(dims) < 2 {
		l.fail(errDamaged)
	}
	if l.err != nil {
		return []int{0, 0}, 0, byRows
	}
	return dims, n, byRows
}

func (l *listing) variable(depth int) (v Variable) {
	if !l.seekName() {
		l.fail(errDamaged)
	} else if depth > maxDepth {
		l.fail(errTooDeep)
	}
	if l.fail(l.budget.spend(1, valueSize)); l.err != nil {
		return v
	}
	v.Name, _ = l.key("name")
	kind, _ := l.key("type")
	kind = strings.TrimPrefix(kind, "global ")
	has := func(word string) bool { return strings.Contains(kind, word) }
	switch {
	case has("string"):
		v.Value = l.text()
	case kind == "cell":
		dims, n, _ := l.shape()
		v.Value = Value{Class: Cell, Dims: dims}
		for i := 0; i < n && l.err == nil; i++ {
			v.Items = append(v.Items, l.variable(depth+1).Value)
		}
	case has("struct"):
		v.Value = l.structure(kind == "scalar struct", depth)
	case has("sparse"), has("diagonal"):
		v.Value = l.sparse(has("sparse"), has("complex"))
	case has("range"):
		v.Value = l.steps()
	case has("scalar"), kind == "bool":
		v.Value = l.numbers([]int{1, 1}, 1, false, has("complex"))
	case has("matrix") && !has("permutation"):
		dims, n, byRows := l.shape()
		v.Value = l.numbers(dims, n, byRows, has("complex"))
	default:
		// Its end cannot be found, so what it holds could pass for the file's own variables.
		l.fail(fmt.Errorf("cannot read %q, of type %q, from Octave's text format\n"+
			"  save the file with save('-v7', ...), or without that variable", v.Name, kind))
	}
	if v.Class == Numeric && has("bool") {
		v.Class = Logical
	}
	return v
}

func (l *listing) numbers(dims []int, n int, byRows, complexValued bool) Value {
	if n > len(l.rest) {
		l.fail(errDamaged)
	}
	if l.fail(l.budget.spend(n, 16)); l.err != nil {
		return Value{}
	}
	v := Value{Class: Numeric, Dims: dims, Real: make([]float64, n)}
	imag := make([]float64, n)
	for i := 0; i < n && l.err == nil; i++ {
		at := i
		if byRows {
			at = i%dims[1]*dims[0] + i/dims[1]
		}
		v.Real[at], imag[at] = l.number()
	}
	if complexValued {
		v.Imag = imag
	}
	return v
}

func (l *listing) text() Value {
	if !strings.HasPrefix(l.rest, "# elements:") {
		l.shape() // of an empty string, or of one with pages, which has no rows to give
		return Value{Class: Char, Dims: []int{0, 0}}
	}
	var rows [][]float64
	width := 0
	for n := l.count("elements"); len(rows) < n && l.err == nil; {
		length := l.count("length")
		if length > len(l.rest) {
			l.fail(errDamaged)
			break
		}
		row, err := l.budget.codes(l.rest[:length])
		l.fail(err)
		l.rest, rows, width = l.rest[length:], append(rows, row), max(width, len(row))
	}
	if l.fail(l.budget.spend(len(rows)*(width+3), 8)); l.err != nil {
		return Value{}
	}
	v := Value{Class: Char, Dims: []int{len(rows), width}, Real: make([]float64, len(rows)*width)}
	for i, row := range rows {
		for j, code := range row {
			v.Real[j*len(rows)+i] = code
		}
	}
	return v
}

// structure reads fields one by one. In a struct array each is a cell with an item for every element.
func (l *listing) structure(scalar bool, depth int) Value {
	dims, n, _ := l.shape()
	v := Value{Class: Struct, Dims: dims}
	var fields [][]Value
	for count := l.count("length"); len(fields) < count && l.err == nil; {
		field := l.variable(depth + 1)
		if scalar {
			field.Items = []Value{field.Value}
		}
		if len(field.Items) != n {
			l.fail(errDamaged)
		}
		v.Fields, fields = append(v.Fields, field.Name), append(fields, field.Items)
	}
	for i := 0; i < n && len(fields) > 0 && l.err == nil; i++ {
		for _, items := range fields {
			v.Items = append(v.Items, items[i])
		}
	}
	return v
}

// sparse reads a matrix given by entries with their places, or by its diagonal.
func (l *listing) sparse(placed, complexValued bool) Value {
	entries := 0
	if placed {
		entries = l.count("nnz")
	}
	rows, columns := l.count("rows"), l.count("columns")
	if !placed {
		entries = min(rows, columns)
	}
	v, err := l.budget.full(rows, columns, complexValued)
	l.fail(err)
	for i := 0; i < entries && l.err == nil && v.Class != Other; i++ {
		row, column := float64(i+1), float64(i+1)
		if placed {
			row, _ = l.number()
			column, _ = l.number()
		}
		re, im := l.number()
		l.fail(v.set(row-1, column-1, re, im))
	}
	return v
}

// steps reads a range such as 1950:0.25:2000.
func (l *listing) steps() Value {
	_, l.rest, _ = strings.Cut(l.rest, "\n")
	base, _ := l.number()
	limit, _ := l.number()
	step, _ := l.number()
	n := num.ColonLength(base, step, limit)
	if !(n <= maxUnpacked) {
		l.fail(errTooLarge)
	}
	if l.fail(l.budget.spend(int(n), 8)); l.err != nil {
		return Value{}
	}
	v := Value{Class: Numeric, Dims: []int{1, int(n)}, Real: make([]float64, int(n))}
	for i := range v.Real {
		v.Real[i] = base + float64(float64(i)*step)
	}
	return v
}
