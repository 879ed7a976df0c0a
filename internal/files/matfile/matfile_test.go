package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func show(v Value) string {
	var items []string
	for _, item := range v.Items {
		items = append(items, show(item))
	}
	switch v.Class {
	case Char:
		return fmt.Sprintf("%q", v.Strings())
	case Cell:
		return fmt.Sprint("cell", v.Dims, items)
	case Struct:
		return fmt.Sprint("struct", v.Dims, v.Fields, items)
	case Logical:
		return fmt.Sprint("logical", v.Dims, v.Real)
	}
	if v.Imag != nil {
		return fmt.Sprint(v.Dims, v.Real, v.Imag)
	}
	return fmt.Sprint(v.Dims, v.Real)
}

// The values are those in testdata/write.m.
var written = []string{
	"m [2 3] [1.5 4 -2 NaN 3 1e-300]",
	"z [1 2] [1 3] [2 -4]",
	`names ["rho" "sigma"]`,
	"sp [3 2] [0 0 0 7 0 -8]",
	"none [0 0] []",
	"small [1 2] [-3 300]",
	"half [1 1] [0.5]",
	"yes logical[1 2] [1 0]",
	"cube [2 2 2] [1 2 3 4 5 6 7 8]",
	"years [1 5] [2000 2000.25 2000.5 2000.75 2001]",
	"unit [2 2] [1 0 0 1]",
	`list cell[2 2] [["alpha"] [] [1 1] [2] cell[1 1] [[1 1] [3]]]`,
	`s struct[1 1] [a inner] [[1 1] [1] struct[1 1] [text] [["two"]]]`,
	"pair struct[1 2] [x y] [[1 1] [1] [1 1] [3] [1 1] [2] [1 1] [4]]",
}

var fixtures = map[string]int{"v4.mat": 5, "v6.mat": len(written), "v7.mat": len(written), "text.mat": len(written)}

func wantVariables(t *testing.T, content []byte, want ...string) {
	t.Helper()
	variables, err := Read(content)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, v := range variables {
		got = append(got, v.Name+" "+show(v.Value))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestFilesFromOctave(t *testing.T) {
	for name, n := range fixtures {
		t.Run(name, func(t *testing.T) { wantVariables(t, fixture(t, name), written[:n]...) })
	}
}

func words(values ...uint32) (b []byte) {
	for _, v := range values {
		b = binary.BigEndian.AppendUint32(b, v)
	}
	return b
}

func element(kind storage, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return slices.Concat(words(uint32(kind), uint32(len(body))), body, make([]byte, -len(body)&7))
}

func array(class, rows, columns uint32, parts ...[]byte) []byte {
	head := slices.Concat(element(uint32s, words(class, 0)), element(int32s, words(rows, columns)),
		[]byte("\x00\x01\x00\x01x\x00\x00\x00"))
	return element(matrix, head, slices.Concat(parts...))
}

func bigEndianFile(body []byte) []byte {
	return slices.Concat([]byte(fmt.Sprintf("%-124s\x01\x00MI", "MATLAB 5.0 MAT-file")), body)
}

func deflated(body []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(body) // a buffer takes all
	w.Close()
	return slices.Concat(words(uint32(compressed), uint32(packed.Len())), packed.Bytes())
}

func TestBigEndian(t *testing.T) {
	// MATLAB stores whole doubles in the smallest type that holds them.
	x := array(doubleClass, 2, 1, element(int16s, []byte{0xff, 0xfe, 1, 0}))
	wantVariables(t, bigEndianFile(x), "x [2 1] [-2 256]")
	wantVariables(t, bigEndianFile(deflated(x)), "x [2 1] [-2 256]")
	wantVariables(t, slices.Concat(words(1000, 1, 1, 0, 2), []byte("x\x00"), words(0x3ff80000, 0)), "x [1 1] [1.5]")
}

func TestRefusals(t *testing.T) {
	deep := array(doubleClass, 0, 0, element(doubles))
	for range maxDepth + 1 {
		deep = array(cellClass, 1, 1, deep)
	}
	flipped := fixture(t, "v7.mat")
	flipped[header5Size+40] ^= 1
	for name, c := range map[string]struct {
		content []byte
		want    error
	}{
		"version 7.3":        {[]byte("MATLAB 7.3 MAT-file, Platform: PCWIN64"), errHDF5},
		"deep":               {bigEndianFile(deep), errTooDeep},
		"unpacks to 1 GB":    {bigEndianFile(deflated(words(uint32(matrix), 1<<30))), errTooLarge},
		"more than it holds": {bigEndianFile(array(doubleClass, 1000, 1000, element(doubles))), errDamaged},
		"a flipped bit":      {flipped, errDamaged},
		"cut short":          {fixture(t, "v6.mat")[:300], errDamaged},
	} {
		if _, err := Read(c.content); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// checkShape fails unless a value holds as much as its dimensions promise, on which callers rely.
func checkShape(t *testing.T, v Value) {
	n := v.Len()
	ok := map[Class]bool{
		Other: true, Numeric: len(v.Real) == n, Logical: len(v.Real) == n, Char: len(v.Real) == n,
		Cell: len(v.Items) == n, Struct: len(v.Items) == n*len(v.Fields),
	}
	if !ok[v.Class] || v.Class != Other && len(v.Dims) < 2 {
		t.Fatalf("class %d, dimensions %v, %d numbers, %d items", v.Class, v.Dims, len(v.Real), len(v.Items))
	}
	v.Strings()
	for _, item := range v.Items {
		checkShape(t, item)
	}
}

func FuzzRead(f *testing.F) {
	for name := range fixtures {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		variables, _ := Read(content)
		for _, v := range variables {
			checkShape(t, v.Value)
		}
	})
}
