package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"slices"
	"strings"
)

// Versions 6 and 7 share the format of version 5; 7 compresses each variable.

const header5Size = 128

func version5Order(content []byte) binary.ByteOrder {
	if len(content) >= header5Size {
		switch string(content[header5Size-4 : header5Size]) {
		case "\x00\x01IM":
			return binary.LittleEndian
		case "\x01\x00MI":
			return binary.BigEndian
		}
	}
	return nil
}

// A stream is a run of tagged elements. After its first fault it yields only empty values.
type stream struct {
	rest   []byte
	order  binary.ByteOrder
	budget *budget
	err    error
}

func (s *stream) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *stream) within(content []byte) *stream {
	return &stream{rest: content, order: s.order, budget: s.budget}
}

func (s *stream) next() (storage, []byte) {
	if len(s.rest) < 8 {
		s.fail(errDamaged)
	}
	if s.err != nil {
		return 0, nil
	}
	tag, size, start := s.order.Uint32(s.rest), int(s.order.Uint32(s.rest[4:])), 8
	if small := int(tag >> 16); small != 0 { // up to four bytes share the tag's eight
		tag, size, start = tag&0xffff, small, 4
	}
	if size > len(s.rest)-start || start == 4 && size > 4 {
		s.fail(errDamaged)
		return 0, nil
	}
	end := start + size
	content := s.rest[start:end]
	if storage(tag) != compressed {
		end = min(len(s.rest), (end+7)&^7)
	}
	s.rest = s.rest[end:]
	return storage(tag), content
}

func (s *stream) numbers() []float64 {
	kind, content := s.next()
	values, err := s.budget.numbers(content, kind, s.order)
	s.fail(err)
	return values
}

func readVersion5(content []byte, b *budget) ([]Variable, error) {
	file := &stream{rest: content[header5Size:], order: version5Order(content), budget: b}
	var variables []Variable
	for len(file.rest) > 0 && file.err == nil {
		kind, body := file.next()
		if kind == compressed {
			kind, body = file.inflate(body)
		}
		if v := file.array(kind, body, 0); v.Name != "" { // MATLAB keeps its objects' data under no name
			variables = append(variables, v)
		}
	}
	if file.err != nil {
		return nil, file.err
	}
	return variables, nil
}

// inflate returns the one element in a compressed one.
func (s *stream) inflate(packed []byte) (storage, []byte) {
	const setup = 1 << 10 // each decompressor takes time, however little it yields
	r, err := zlib.NewReader(bytes.NewReader(packed))
	var tag [8]byte
	if err == nil {
		_, err = io.ReadFull(r, tag[:])
	}
	if err != nil {
		s.fail(errDamaged)
		return 0, nil
	}
	size := int(s.order.Uint32(tag[4:]))
	if s.budget.inflated += size + setup; s.budget.inflated > maxUnpacked {
		s.fail(errTooLarge)
		return 0, nil
	}
	// Reading on to the end verifies the checksum.
	body, err := io.ReadAll(io.LimitReader(r, int64(size)+8))
	if err != nil || len(body) >= size+8 {
		s.fail(errDamaged)
	}
	return storage(s.order.Uint32(tag[:])), body
}

// The classes of arrays.
const (
	cellClass    = 1
	structClass  = 2
	charClass    = 4
	sparseClass  = 5
	doubleClass  = 6
	uint64Class  = 15
	opaqueClass  = 17
	complexFlag  = 0x800
	logicalFlag  = 0x200
	maxDimension = 64
)

func (s *stream) array(kind storage, content []byte, depth int) (v Variable) {
	if kind != matrix {
		s.fail(errDamaged)
	} else if depth > maxDepth {
		s.fail(errTooDeep)
	}
	if s.fail(s.budget.spend(1, valueSize)); s.err != nil || len(content) == 0 {
		return Variable{Value: Value{Class: Numeric, Dims: []int{0, 0}}}
	}
	parts := s.within(content)
	v = parts.arrayParts(depth)
	s.fail(parts.err)
	return v
}

func (s *stream) arrayParts(depth int) (v Variable) {
	words := s.numbers()
	if len(words) == 0 {
		s.fail(errDamaged)
		return v
	}
	flags := uint32(words[0])
	class := flags & 0xff
	if class != opaqueClass {
		for _, d := range s.numbers() {
			v.Dims = append(v.Dims, int(d))
		}
		if len(v.Dims) < 2 || len(v.Dims) > maxDimension {
			s.fail(errDamaged)
		}
	}
	_, name := s.next()
	v.Name = strings.TrimRight(string(name), "\x00")
	n, err := elements(v.Dims)
	if class != sparseClass {
		s.fail(err)
	}
	switch {
	case s.err != nil:
	case class == cellClass:
		v.Class, v.Items = Cell, s.items(n, depth)
	case class == structClass:
		v.Class, v.Fields = Struct, s.fieldNames()
		v.Items = s.items(min(n, maxUnpacked)*len(v.Fields), depth)
	case class == charClass:
		v.Value = s.characters(v.Dims, n)
	case class == sparseClass:
		v.Value = s.sparse(v.Dims, flags)
	case class >= doubleClass && class <= uint64Class:
		if v.Class, v.Real = Numeric, s.numbers(); flags&complexFlag != 0 {
			v.Imag = s.numbers()
		}
		if len(v.Real) != n || v.Imag != nil && len(v.Imag) != n {
			s.fail(errDamaged)
		}
	default:
		v.Dims = nil
	}
	if v.Class == Numeric && flags&logicalFlag != 0 {
		v.Class = Logical
	}
	return v
}

func (s *stream) items(n, depth int) (items []Value) {
	for i := 0; i < n && s.err == nil; i++ {
		kind, content := s.next()
		items = append(items, s.array(kind, content, depth+1).Value)
	}
	return items
}

func (s *stream) fieldNames() (names []string) {
	width := s.numbers()
	_, all := s.next()
	if len(all) == 0 {
		return nil
	}
	if len(width) != 1 || !(width[0] >= 1 && width[0] <= float64(len(all))) {
		s.fail(errDamaged)
	} else {
		s.fail(s.budget.spend(len(all)/int(width[0]), 32))
	}
	if s.err != nil {
		return nil
	}
	for padded := range slices.Chunk(all, int(width[0])) {
		name, _, _ := bytes.Cut(padded, []byte{0})
		names = append(names, string(name))
	}
	return names
}

func (s *stream) characters(dims []int, n int) Value {
	v := Value{Class: Char, Dims: dims}
	if len(s.rest) == 0 && n == 0 {
		return v
	}
	kind, content := s.next()
	var err error
	if kind == utf8Text {
		v.Real, err = s.budget.codes(string(content))
	} else {
		v.Real, err = s.budget.numbers(content, kind, s.order)
	}
	s.fail(err)
	if len(v.Real) != n { // some writers count bytes, not characters
		v.Dims = []int{1, len(v.Real)}
	}
	return v
}

// sparse reads a matrix stored by columns: the entries' rows, where each column starts, and the entries.
func (s *stream) sparse(dims []int, flags uint32) Value {
	rows, starts := s.numbers(), s.numbers()
	kind, content := s.next()
	if flags&logicalFlag != 0 && len(starts) > 0 && float64(len(content)) < 8*starts[len(starts)-1] && kind == doubles {
		kind = uint8s // MATLAB calls these bytes doubles
	}
	re, err := s.budget.numbers(content, kind, s.order)
	s.fail(err)
	im := re
	if flags&complexFlag != 0 {
		im = s.numbers()
	}
	v, err := s.budget.full(dims[0], dims[1], flags&complexFlag != 0)
	if s.fail(err); s.err != nil || v.Class == Other {
		return Value{}
	}
	entries := float64(min(len(rows), len(re), len(im)))
	if len(starts) <= dims[1] || starts[0] != 0 || !slices.IsSorted(starts[:dims[1]+1]) || starts[dims[1]] > entries {
		s.fail(errDamaged)
		return Value{}
	}
	for column := range dims[1] {
		for i := int(starts[column]); i < int(starts[column+1]); i++ {
			s.fail(v.set(rows[i], float64(column), re[i], im[i]))
		}
	}
	return v
}
