package matfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"
)

// Encode returns a MAT file of version 5, which MATLAB, Octave and SciPy read. Values of class Other are empty in it.
func Encode(variables []Variable) ([]byte, error) {
	file := fmt.Appendf(nil, "%-116s", "MATLAB 5.0 MAT-file, written by dsgo")
	file = append(append(file, make([]byte, 8)...), 0, 1, 'I', 'M')
	for _, v := range variables {
		if file = appendArray(file, v.Name, v.Value); len(file) > math.MaxInt32 {
			return nil, errors.New("a MAT file holds at most 2 GB")
		}
	}
	return file, nil
}

const uint8Class = 9

var littleEndian = binary.LittleEndian

// appendElement writes a tag, what fill appends, and the padding to eight bytes.
func appendElement(file []byte, kind storage, fill func([]byte) []byte) []byte {
	start := len(file) + 8
	file = fill(littleEndian.AppendUint64(file, uint64(kind)))
	littleEndian.PutUint32(file[start-4:], uint32(len(file)-start))
	return append(file, make([]byte, -len(file)&7)...)
}

func appendList[T any](file []byte, kind storage, list []T, put func([]byte, T) []byte) []byte {
	return appendElement(file, kind, func(file []byte) []byte {
		for _, x := range list {
			file = put(file, x)
		}
		return file
	})
}

func appendInt(file []byte, n int) []byte { return littleEndian.AppendUint32(file, uint32(n)) }

func appendDouble(file []byte, x float64) []byte {
	return littleEndian.AppendUint64(file, math.Float64bits(x))
}

func appendArray(file []byte, name string, v Value) []byte {
	if v.Class == Other {
		v = Value{Class: Numeric, Dims: []int{0, 0}}
	}
	flags := [...]int{Numeric: doubleClass, Logical: uint8Class | logicalFlag, Char: charClass, Cell: cellClass, Struct: structClass}[v.Class]
	if v.Imag != nil {
		flags |= complexFlag
	}
	return appendElement(file, matrix, func(file []byte) []byte {
		file = appendList(file, uint32s, []int{flags, 0}, appendInt)
		file = appendList(file, int32s, v.Dims, appendInt)
		file = appendElement(file, int8s, func(file []byte) []byte { return append(file, name...) })
		switch v.Class {
		case Numeric:
			if file = appendList(file, doubles, v.Real, appendDouble); v.Imag != nil {
				file = appendList(file, doubles, v.Imag, appendDouble)
			}
		case Logical:
			file = appendList(file, uint8s, v.Real, func(file []byte, x float64) []byte { return append(file, byte(x)) })
		case Char:
			file = appendList(file, utf16Text, v.Real, appendCharacter)
		case Struct:
			file = appendFieldNames(file, v.Fields)
		}
		for _, item := range v.Items {
			file = appendArray(file, "", item)
		}
		return file
	})
}

// appendCharacter replaces one that would take two units, and so change the array's size.
func appendCharacter(file []byte, code float64) []byte {
	if !(code >= 0 && code <= math.MaxUint16) || !utf8.ValidRune(rune(code)) {
		code = utf8.RuneError
	}
	return littleEndian.AppendUint16(file, uint16(code))
}

func appendFieldNames(file []byte, names []string) []byte {
	width := 1
	for _, name := range names {
		width = max(width, len(name)+1)
	}
	file = appendInt(appendInt(file, 4<<16|int(int32s)), width) // readers expect the short form of an element here
	return appendList(file, int8s, names, func(file []byte, name string) []byte {
		return append(append(file, name...), slices.Repeat([]byte{0}, width-len(name))...)
	})
}
