// Package matfile reads the files that MATLAB and Octave save: MAT versions 4 to 7, and Octave's own text format.
package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Class is a kind of value.
type Class uint8

// The classes. Every numeric type, sparse or full, is read as full doubles.
const (
	Other Class = iota // a function handle, an object or a vast sparse matrix: there, but not read
	Numeric
	Logical
	Char
	Cell
	Struct
)

// A Value is an array. Its elements run down the columns, as in MATLAB.
type Value struct {
	Class  Class
	Dims   []int     // at least two, unless the class is Other
	Real   []float64 // of Numeric and Logical; the character codes of Char
	Imag   []float64 // nil unless complex
	Fields []string  // of a Struct
	Items  []Value   // a Cell's elements; for a Struct, each element's fields in turn
}

// A Variable is a named value.
type Variable struct {
	Name string
	Value
}

// Len returns the number of elements.
func (v Value) Len() int {
	n := min(1, len(v.Dims))
	for _, d := range v.Dims {
		n *= d
	}
	return n
}

// Field returns a field of a struct's first element.
func (v Value) Field(name string) (Value, bool) {
	if i := slices.Index(v.Fields, name); i >= 0 && i < len(v.Items) {
		return v.Items[i], true
	}
	return Value{}, false
}

// Strings returns the rows of a Char array without trailing spaces, or those of the Char arrays in a Cell.
func (v Value) Strings() []string {
	var rows []string
	if v.Class == Cell {
		for _, item := range v.Items {
			if item.Class == Char {
				rows = append(rows, strings.Join(item.Strings(), "\n"))
			}
		}
	}
	if v.Class != Char || len(v.Real) == 0 {
		return rows
	}
	for row := range v.Dims[0] {
		var line []rune
		for i := row; i < len(v.Real); i += v.Dims[0] {
			line = append(line, rune(v.Real[i]))
		}
		rows = append(rows, strings.TrimRight(string(line), " \x00"))
	}
	return rows
}

// The limits of a file.
const (
	maxUnpacked = 256 << 20 // bytes, once decompressed, and again once read as doubles
	maxDepth    = 64        // of cells and structs
	maxSparse   = 1 << 22   // elements of a sparse matrix made full
)

var (
	errDamaged  = errors.New("the MAT file is damaged or cut short\n  save or copy it again")
	errTooLarge = errors.New("the MAT file is damaged, or unpacks to more than the limit of 256 MB\n" +
		"  save only the variables that you need")
	errTooDeep = fmt.Errorf("the MAT file nests cells or structs more than %d deep\n  save only the variables that you need", maxDepth)
	errHDF5    = errors.New("this is a MAT file of version 7.3 (HDF5), which dsgo does not read\n" +
		"  load it in MATLAB or Octave and save it again with save('-v7', ...)")
	errBinary = errors.New("this file is in Octave's own binary format, which dsgo does not read\n" +
		"  load it in Octave and save it again with save('-v7', ...)")
)

// Is reports whether content is a file that Read reads, or turns down by name.
func Is(content []byte) bool { return reader(content) != nil }

// Read returns a file's variables, in the file's order.
func Read(content []byte) ([]Variable, error) {
	read := reader(content)
	if read == nil {
		return nil, errors.New("this is not a MAT file\n  in MATLAB or Octave, save one with save('-v7', ...)")
	}
	return read(content, &budget{})
}

func reader(content []byte) func([]byte, *budget) ([]Variable, error) {
	refuse := func(err error) func([]byte, *budget) ([]Variable, error) {
		return func([]byte, *budget) ([]Variable, error) { return nil, err }
	}
	switch {
	case bytes.HasPrefix(content, []byte("MATLAB 7.3")), bytes.HasPrefix(content, []byte("\x89HDF")),
		bytes.HasPrefix(content[min(512, len(content)):], []byte("\x89HDF")):
		return refuse(errHDF5)
	case bytes.HasPrefix(content, []byte("Octave-1-")):
		return refuse(errBinary)
	case version5Order(content) != nil:
		return readVersion5
	case bytes.HasPrefix(content, []byte("MATLAB 5.0")):
		return refuse(errDamaged)
	case version4Order(content) != nil:
		return readVersion4
	case isOctaveText(content):
		return readOctaveText
	}
	return nil
}

// A budget counts the memory that a file has asked for.
type budget struct{ values, inflated int }

const valueSize = 160 // bytes that a Value takes, roughly

// spend charges for n items of a size.
func (b *budget) spend(n, size int) error {
	if n < 0 || n > (maxUnpacked-b.values)/size {
		return errTooLarge
	}
	b.values += n * size
	return nil
}

// elements multiplies dimensions without overflow.
func elements(dims []int) (int, error) {
	n, empty := 1, false
	for _, d := range dims {
		if d < 0 {
			return 0, errDamaged
		}
		if empty = empty || d == 0; d > 0 && n > (1<<40)/d {
			return 0, errTooLarge
		}
		n *= max(d, 1)
	}
	if empty {
		return 0, nil
	}
	return n, nil
}

// full makes a matrix of zeros for a sparse one's entries, or a value of class Other if that would be vast.
func (b *budget) full(rows, columns int, complexValued bool) (Value, error) {
	if rows < 0 || columns < 0 {
		return Value{}, errDamaged
	}
	if rows > maxSparse || columns > maxSparse || rows*columns > maxSparse {
		return Value{}, nil
	}
	if err := b.spend(rows*columns, 16); err != nil {
		return Value{}, err
	}
	v := Value{Class: Numeric, Dims: []int{rows, columns}, Real: make([]float64, rows*columns)}
	if complexValued {
		v.Imag = make([]float64, rows*columns)
	}
	return v, nil
}

// set fills an entry of a matrix from full. Places count from 0.
func (v Value) set(row, column, re, im float64) error {
	if !(row >= 0 && row < float64(v.Dims[0]) && column >= 0 && column < float64(v.Dims[1])) {
		return errDamaged
	}
	at := int(column)*v.Dims[0] + int(row)
	if v.Real[at] = re; v.Imag != nil {
		v.Imag[at] = im
	}
	return nil
}
