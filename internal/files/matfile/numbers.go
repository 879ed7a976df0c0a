package matfile

import (
	"encoding/binary"
	"math"
)

// A storage is how numbers lie in a file, by version 5's codes.
type storage uint32

const (
	int8s      storage = 1
	uint8s     storage = 2
	int16s     storage = 3
	uint16s    storage = 4
	int32s     storage = 5
	uint32s    storage = 6
	singles    storage = 7
	doubles    storage = 9
	int64s     storage = 12
	uint64s    storage = 13
	matrix     storage = 14
	compressed storage = 15
	utf8Text   storage = 16
	utf16Text  storage = 17
	utf32Text  storage = 18
)

// decoder returns the size of one number, 0 if s holds none, and how to read it.
func (s storage) decoder(order binary.ByteOrder) (int, func([]byte) float64) {
	switch s {
	case int8s:
		return 1, func(b []byte) float64 { return float64(int8(b[0])) }
	case uint8s:
		return 1, func(b []byte) float64 { return float64(b[0]) }
	case int16s:
		return 2, func(b []byte) float64 { return float64(int16(order.Uint16(b))) }
	case uint16s, utf16Text:
		return 2, func(b []byte) float64 { return float64(order.Uint16(b)) }
	case int32s:
		return 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) }
	case uint32s, utf32Text:
		return 4, func(b []byte) float64 { return float64(order.Uint32(b)) }
	case singles:
		return 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case doubles:
		return 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	case int64s:
		return 8, func(b []byte) float64 { return float64(int64(order.Uint64(b))) }
	case uint64s:
		return 8, func(b []byte) float64 { return float64(order.Uint64(b)) }
	}
	return 0, nil
}

func (b *budget) numbers(content []byte, s storage, order binary.ByteOrder) ([]float64, error) {
	size, decode := s.decoder(order)
	if size == 0 || len(content)%size != 0 {
		return nil, errDamaged
	}
	if err := b.spend(len(content)/size, 8); err != nil {
		return nil, err
	}
	values := make([]float64, len(content)/size)
	for i := range values {
		values[i] = decode(content[i*size:])
	}
	return values, nil
}

// codes returns the characters of UTF-8 text as numbers.
func (b *budget) codes(s string) (values []float64, err error) {
	if err := b.spend(len(s), 8); err != nil {
		return nil, err
	}
	for _, r := range s {
		values = append(values, float64(r))
	}
	return values, nil
}
