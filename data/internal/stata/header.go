package stata

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"

	"dsgo/internal/series/frame"
)

// A kind is a variable's storage type.
type kind uint8

const (
	int8Kind kind = iota
	int16Kind
	int32Kind
	float32Kind
	float64Kind
	fixedString
	longString
)

var numberSizes = [...]int{int8Kind: 1, int16Kind: 2, int32Kind: 4, float32Kind: 4, float64Kind: 8}

type variable struct {
	kind      kind
	size      int // bytes in each observation
	name      []byte
	format    string
	isSortKey bool // the data are sorted by it, as tsset leaves them
}

// A decoder reads a file from the front. It hands out parts of the file and allocates by no count that it has not
// checked. After its first fault it yields only empty values.
type decoder struct {
	rest    []byte
	order   binary.ByteOrder
	release int
	err     error
}

func (d *decoder) fail(cause error) {
	if d.err == nil {
		d.err = frame.Damaged("Stata file", cause)
	}
}

func (d *decoder) take(n int) []byte {
	if n < 0 || n > len(d.rest) {
		d.fail(errors.New("it ends too soon"))
	}
	if d.err != nil {
		return nil
	}
	part := d.rest[:n]
	d.rest = d.rest[n:]
	return part
}

func (d *decoder) unsigned(raw []byte) (n uint64) {
	for i := range raw {
		if d.order == binary.LittleEndian {
			i = len(raw) - 1 - i
		}
		n = n<<8 | uint64(raw[i])
	}
	return n
}

func (d *decoder) count(size int) int { return int(min(d.unsigned(d.take(size)), math.MaxInt32)) }

// expect passes over the tags that frame each section from release 117 on.
func (d *decoder) expect(tags string) {
	if d.release >= 117 && string(d.take(len(tags))) != tags {
		d.fail(fmt.Errorf("%s is not where it should be", tags))
	}
}

// sizes gives the widths in bytes that differ between releases.
type sizes struct{ variables, rows, kind, name, format, label int }

func sizesOf(release int) (s sizes, known bool) {
	switch release {
	case 110, 111, 113:
		return sizes{2, 4, 1, 33, 12, 81}, true
	case 114, 115:
		return sizes{2, 4, 1, 33, 49, 81}, true
	case 117:
		return sizes{2, 4, 2, 33, 49, 81}, true
	case 118, 120:
		return sizes{2, 8, 2, 129, 57, 321}, true
	case 119, 121:
		return sizes{4, 8, 2, 129, 57, 321}, true
	}
	return sizes{}, false
}

// header reads all that comes before the observations.
func (d *decoder) header() (variables []variable, rows int, err error) {
	d.readRelease()
	s, known := sizesOf(d.release)
	if d.err == nil && !known {
		return nil, 0, fmt.Errorf("this Stata file is of release %d, which dsgo does not read\n"+
			"  in Stata, write it again with saveold, version(13), or with export delimited", d.release)
	}
	d.expect("</byteorder><K>")
	n := d.count(s.variables)
	d.expect("</K><N>")
	rows = d.count(s.rows)
	d.skipTitle()
	switch {
	case n*s.name > len(d.rest) || rows > len(d.rest):
		d.fail(errors.New("it ends too soon"))
	case n > frame.MaxColumns:
		return nil, 0, frame.ErrTooManyColumns
	case n*(rows+1) > frame.MaxCells:
		return nil, 0, frame.ErrTooManyCells
	}
	if d.err != nil {
		return nil, 0, d.err
	}
	variables = make([]variable, n)
	d.section("variable_types", n, func(i int) { variables[i].kind, variables[i].size = d.kindOf(d.count(s.kind)) })
	d.section("varnames", n, func(i int) { variables[i].name = d.take(s.name) })
	ended := false // what follows the list's zero is junk
	d.section("sortlist", n+1, func(int) {
		key := d.count(s.variables)
		if ended = ended || key == 0 || key > n; !ended {
			variables[key-1].isSortKey = true
		}
	})
	d.section("formats", n, func(i int) { variables[i].format = string(untilZero(d.take(s.format))) })
	d.section("value_label_names", n, func(int) { d.take(s.name) })
	d.section("variable_labels", n, func(int) { d.take(s.label) })
	d.skipCharacteristics()
	d.expect("<data>")
	return variables, rows, d.err
}

func (d *decoder) readRelease() {
	var bigEndian bool
	if d.rest[0] != '<' {
		start := d.take(4)
		d.release, bigEndian = int(start[0]), start[1] == 1
	} else {
		d.release = 117 // so that tags are expected
		d.expect("<stata_dta><header><release>")
		release, _ := strconv.Atoi(string(d.take(3)))
		if release < 117 {
			d.fail(errors.New("its release is no number from 117 on"))
		}
		d.expect("</release><byteorder>")
		d.release, bigEndian = release, string(d.take(3)) == "MSF"
	}
	if bigEndian {
		d.order = binary.BigEndian
	}
}

// skipTitle passes over the data set's label, its time stamp and the map of sections.
func (d *decoder) skipTitle() {
	if d.release < 117 {
		d.take(81 + 18)
		return
	}
	d.expect("</N><label>")
	if d.release == 117 {
		d.take(d.count(1))
	} else {
		d.take(d.count(2))
	}
	d.expect("</label><timestamp>")
	d.take(d.count(1))
	d.expect("</timestamp></header>")
	d.section("map", 14, func(int) { d.take(8) })
}

func (d *decoder) section(tag string, n int, read func(i int)) {
	d.expect("<" + tag + ">")
	for i := range n {
		read(i)
	}
	d.expect("</" + tag + ">")
}

func (d *decoder) skipCharacteristics() {
	if d.release < 117 {
		for last := false; !last && d.err == nil; {
			last = d.count(1) == 0
			d.take(d.count(4))
		}
		return
	}
	d.expect("<characteristics>")
	for d.err == nil && len(d.rest) > 1 && d.rest[1] != '/' {
		d.section("ch", 1, func(int) { d.take(d.count(4)) })
	}
	d.expect("</characteristics>")
}

// kindOf reads a storage type's code, which has changed twice.
func (d *decoder) kindOf(code int) (kind, int) {
	const alias = 65525 // a link to another frame's variable, with no values of its own
	numbers, longest := [...]int{65530, 65529, 65528, 65527, 65526}, 2045
	switch {
	case d.release == 110 && code > 0x7f:
		return fixedString, code - 0x7f
	case d.release == 110:
		numbers, longest = [...]int{'b', 'i', 'l', 'f', 'd'}, 0
	case d.release < 117:
		numbers, longest = [...]int{251, 252, 253, 254, 255}, 244
	case code == 32768:
		return longString, 8
	case code == alias:
		return fixedString, 0
	}
	for k, number := range numbers {
		if code == number {
			return kind(k), numberSizes[k]
		}
	}
	if code < 1 || code > longest {
		d.fail(fmt.Errorf("%d is no storage type", code))
	}
	return fixedString, code
}
