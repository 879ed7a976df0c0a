package matlab

import (
	"slices"

	"dsgo/internal/files/matfile"
	"dsgo/model"
)

const noArrays = "dsgo does not compute with complex numbers, arrays of structs or arrays of more than two dimensions"

// arrayFunctions are those that take a value of the kind Array.
var arrayFunctions = []string{"size", "numel", "ndims", "length", "isempty", "squeeze", "abs", "real", "imag"}

func isArray(v Value) bool { return v.Kind == Array }

// Cube is an array of three dimensions whose elements at gives.
func Cube(rows, cols, pages int, at func(i, j, k int) float64) Value {
	flat := Matrix(rows, cols*pages, func(i, j int) float64 { return at(i, j%cols, j/cols) })
	return fromFile(matfile.Value{Class: matfile.Numeric, Dims: []int{rows, cols, pages}, Real: flat.Data}, model.Pos{})
}

// Complex is a column of complex numbers.
func Complex(numbers []complex128) Value {
	v := matfile.Value{Class: matfile.Numeric, Dims: []int{len(numbers), 1}}
	for _, z := range numbers {
		v.Real, v.Imag = append(v.Real, real(z)), append(v.Imag, imag(z))
	}
	return fromFile(v, model.Pos{})
}

// Records is a row of structs. Each has a value for each of the names.
func Records(names []string, records [][]Value) Value {
	v := matfile.Value{Class: matfile.Struct, Dims: []int{1, len(records)}, Fields: names}
	for _, field := range slices.Concat(records...) {
		v.Items = append(v.Items, field.toFile())
	}
	return fromFile(v, model.Pos{})
}

func (v Value) dims() []int {
	if v.Kind == Array {
		return v.array.Dims
	}
	return []int{v.Rows, v.Cols}
}

// extent is the size along dimension i for so many subscripts, of which the last runs over all further dimensions.
func (v Value) extent(i, subscripts int) int {
	size := 1
	for k, d := range v.dims() {
		if k == i || k > i && i == subscripts-1 {
			size *= d
		}
	}
	return size
}

// indexArray takes any number of subscripts.
func (m *Machine) indexArray(base Value, subscripts []Value) Value {
	if base.Kind != Array && !base.IsNumber() {
		return m.Fail(noArrays)
	}
	offsets, stride, dims := []int{0}, 1, []int(nil)
	for i, subscript := range subscripts {
		size := base.extent(i, len(subscripts))
		at, needed, ok := places(subscript, size)
		if !ok || needed > size {
			return m.throw(badSubscript)
		} else if !m.reserve(len(offsets), len(at)) {
			return m.tooLarge()
		}
		var next []int
		for _, place := range at {
			for _, offset := range offsets {
				next = append(next, offset+place*stride)
			}
		}
		offsets, stride, dims = next, stride*size, append(dims, len(at))
	}
	whole := base.toFile()
	if len(dims) == 1 {
		if base.Cols != 1 && dims[0] > 1 && !isColon(subscripts[0]) { // the shape has rules of its own
			return m.Fail(noArrays)
		}
		dims = append(dims, 1)
	}
	part := matfile.Value{Class: whole.Class, Dims: dims, Fields: whole.Fields}
	for _, offset := range offsets {
		if whole.Real != nil {
			part.Real = append(part.Real, whole.Real[offset])
		}
		if whole.Imag != nil {
			part.Imag = append(part.Imag, whole.Imag[offset])
		}
		if each := len(whole.Items) / base.Len(); m.Spend(2 * each) {
			part.Items = append(part.Items, whole.Items[offset*each:][:each]...)
		}
	}
	if m.halt != nil {
		return m.tooLarge()
	}
	return fromFile(part, m.Pos)
}

func squeeze(v Value) Value {
	if len(v.dims()) == 2 {
		return v
	}
	squeezed := *v.array
	squeezed.Dims = append(slices.DeleteFunc(slices.Clone(v.dims()), func(d int) bool { return d == 1 }), 1)
	return fromFile(squeezed, model.Pos{})
}

// partOf takes the modulus, the real part or the imaginary part of an Array.
func (m *Machine) partOf(v Value, f func(complex128) complex128) Value {
	if v.array.Class != matfile.Numeric || !m.reserve(v.Rows, v.Cols) {
		return m.Fail(noArrays)
	}
	part := matfile.Value{Class: matfile.Numeric, Dims: v.array.Dims}
	for i, x := range v.array.Real {
		z := complex(x, 0)
		if v.array.Imag != nil {
			z = complex(x, v.array.Imag[i])
		}
		part.Real = append(part.Real, real(f(z)))
	}
	return fromFile(part, m.Pos)
}

var classes = []matfile.Class{Numeric: matfile.Numeric, Logical: matfile.Logical, Char: matfile.Char, Cell: matfile.Cell,
	Struct: matfile.Struct}

// FromFile makes a struct of a MAT file's variables. Those that it cannot hold are unknown, and blame pos.
func FromFile(variables []matfile.Variable, pos model.Pos) Value {
	s := Record(nil, nil)
	for _, v := range variables {
		s.Names, s.Items = append(s.Names, v.Name), append(s.Items, fromFile(v.Value, pos))
	}
	return s
}

func fromFile(v matfile.Value, pos model.Pos) Value {
	if v.Class == matfile.Other {
		return Doubtful(&model.Error{Pos: pos, Message: "dsgo does not read objects, function handles or very large sparse matrices"})
	} else if v.Class == matfile.Struct && v.Len() == 0 {
		return Value{}
	}
	for len(v.Dims) > 2 && v.Dims[len(v.Dims)-1] == 1 {
		v.Dims = v.Dims[:len(v.Dims)-1]
	}
	if len(v.Dims) > 2 || v.Class == matfile.Struct && v.Len() > 1 || slices.ContainsFunc(v.Imag, func(x float64) bool { return x != 0 }) {
		return Value{Kind: Array, Rows: v.Dims[0], Cols: v.Len() / max(1, v.Dims[0]), array: new(v)}
	}
	out := Value{Kind: Kind(slices.Index(classes, v.Class)), Rows: v.Dims[0], Cols: v.Dims[1], Data: v.Real, Names: v.Fields}
	for _, item := range v.Items {
		out.Items = append(out.Items, fromFile(item, pos))
	}
	return out
}

// Encode makes a MAT file of a struct's fields. Variables and fields that are not known are left out.
func (v Value) Encode() ([]byte, error) {
	if v.bytes(maxFileBytes) > maxFileBytes {
		return nil, &model.Error{Message: "the values take more than 1 GB, which is dsgo's limit for a MAT file"}
	}
	s := v.toFile()
	variables := make([]matfile.Variable, len(s.Fields))
	for i, name := range s.Fields {
		variables[i] = matfile.Variable{Name: name, Value: s.Items[i]}
	}
	return matfile.Encode(variables)
}

// Unsavable names the fields of a struct that Encode leaves out.
func (v Value) Unsavable() (names []string) {
	for i, name := range v.Names {
		if item := v.Items[i]; item.Kind != Struct && !item.Whole() {
			names = append(names, name)
		}
	}
	return names
}

// Whole reports whether Encode keeps all of a value.
func (v Value) Whole() bool { return v.bytes(maxFileBytes) <= maxFileBytes && v.whole() }

func (v Value) whole() bool {
	return v.Kind != Function && v.Kind != Unknown && !slices.ContainsFunc(v.Items, func(item Value) bool { return !item.whole() })
}

const maxFileBytes = 1 << 30

// bytes is roughly what saving v takes. It stops counting past most, since cells that share their elements can be vast.
func (v Value) bytes(most int) int {
	size := 256 + 8*max(len(v.Data), v.Len())
	for i := 0; i < len(v.Items) && size <= most; i++ {
		size += v.Items[i].bytes(most - size)
	}
	return size
}

func (v Value) toFile() matfile.Value {
	if v.Kind == Array {
		return *v.array
	} else if v.Kind > Struct {
		return matfile.Value{}
	}
	out := matfile.Value{Class: classes[v.Kind], Dims: v.dims(), Real: v.Data}
	for i, item := range v.Items {
		converted := item.toFile()
		if converted.Class == matfile.Other && v.Kind == Cell {
			return converted
		} else if converted.Class == matfile.Other {
			continue
		}
		if out.Items = append(out.Items, converted); v.Kind == Struct {
			out.Fields = append(out.Fields, v.Names[i])
		}
	}
	return out
}
