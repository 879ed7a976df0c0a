package matfile

import (
	"encoding/binary"
	"strings"
)

// A header4 starts each variable of version 4. The decimal digits of its first word give the byte order,
// the storage and the class.
type header4 struct {
	storage                   storage
	class                     uint32
	rows, columns, nameLength int
	complexValued             bool
}

const header4Size = 20

func parseHeader4(content []byte, order binary.ByteOrder) (h header4, ok bool) {
	if len(content) < header4Size {
		return h, false
	}
	word := func(i int) uint32 { return order.Uint32(content[4*i:]) }
	code := word(0)
	if order == binary.BigEndian {
		code -= 1000
	}
	storages := []storage{doubles, singles, int32s, int16s, uint16s, uint8s}
	if int(code/10) >= len(storages) || code%10 > 2 || word(3) > 1 {
		return h, false
	}
	h = header4{storages[code/10], code % 10, int(word(1)), int(word(2)), int(word(4)), word(3) == 1}
	return h, h.nameLength >= 1 && h.nameLength <= min(4096, len(content)-header4Size) && content[header4Size+h.nameLength-1] == 0
}

func version4Order(content []byte) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if _, ok := parseHeader4(content, order); ok {
			return order
		}
	}
	return nil
}

func readVersion4(content []byte, b *budget) ([]Variable, error) {
	const text, sparse = 1, 2
	order := version4Order(content)
	var variables []Variable
	for len(content) > 0 {
		h, ok := parseHeader4(content, order)
		if !ok {
			return nil, errDamaged
		}
		name := strings.TrimRight(string(content[header4Size:][:h.nameLength]), "\x00")
		content = content[header4Size+h.nameLength:]
		v := Value{Class: Numeric, Dims: []int{h.rows, h.columns}}
		n, err := elements(v.Dims)
		if err == nil {
			err = b.spend(1, valueSize)
		}
		if err != nil {
			return nil, err
		}
		size, _ := h.storage.decoder(order)
		parts := []*[]float64{&v.Real}
		if h.complexValued {
			parts = append(parts, &v.Imag)
		}
		for _, part := range parts {
			if n*size > len(content) {
				return nil, errDamaged
			}
			if *part, err = b.numbers(content[:n*size], h.storage, order); err != nil {
				return nil, err
			}
			content = content[n*size:]
		}
		switch h.class {
		case text:
			v.Class = Char
		case sparse:
			if v, err = fromTriplets(v, b); err != nil {
				return nil, err
			}
		}
		variables = append(variables, Variable{name, v})
	}
	return variables, nil
}

// fromTriplets reads rows of (row, column, real part, perhaps imaginary part). The last gives the size.
func fromTriplets(t Value, b *budget) (Value, error) {
	n, width := t.Dims[0], t.Dims[1]
	if n == 0 || width != 3 && width != 4 {
		return Value{}, errDamaged
	}
	v, err := b.full(int(t.Real[n-1]), int(t.Real[2*n-1]), width == 4)
	for i := 0; i < n-1 && err == nil && v.Class != Other; i++ {
		err = v.set(t.Real[i]-1, t.Real[n+i]-1, t.Real[2*n+i], t.Real[(width-1)*n+i])
	}
	return v, err
}
