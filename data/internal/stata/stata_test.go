package stata

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"strings"
	"testing"

	"dsgo/internal/series/frame"
)

func TestTheLargestValuesAreMissing(t *testing.T) {
	d := &decoder{order: binary.BigEndian, release: 118}
	for k, pair := range map[kind][2]string{ // the largest number, and the first missing value
		int8Kind: {"\x64", "\x65"}, int16Kind: {"\x7f\xe4", "\x7f\xe5"}, int32Kind: {"\x7f\xff\xff\xe4", "\x7f\xff\xff\xe5"},
		float32Kind: {"\x7e\xff\xff\xff", "\x7f\x00\x00\x00"},
		float64Kind: {"\x7f\xdf\xff\xff\xff\xff\xff\xff", "\x7f\xe0\x00\x00\x00\x00\x00\x00"},
	} {
		if x, y := d.value(k, []byte(pair[0])), d.value(k, []byte(pair[1])); math.IsNaN(x) || !math.IsNaN(y) {
			t.Errorf("kind %d: got %v and %v", k, x, y)
		}
	}
}

func TestDisplayFormatsMarkDates(t *testing.T) {
	const day, leapSeconds = 86_400_000, 22_000 // by the year 2000
	for _, c := range []struct {
		format string
		x      float64
		want   string
	}{
		{"%9.0g", 160, "160"}, {"%-tqCCYY!qq", -1, "1959Q4"}, {"%dD_m_Y", 14610, "2000-01-01"}, {"%tw", -1, "1959-12-24"},
		{"%tC", 14610*day + leapSeconds, "2000-01-01"}, {"%tC", 14610*day + leapSeconds - 1, "1999-12-31"},
		{"%td", 1e30, "a date out of range"},
	} {
		if got := numberCell(c.format)(c.x).String(); got != c.want {
			t.Errorf("%v as %s: got %s, want %s", c.x, c.format, got, c.want)
		}
	}
}

func TestDamageIsAnError(t *testing.T) {
	content, err := os.ReadFile("../../testdata/writers/quarters_118-tq.dta")
	if err != nil {
		t.Fatal(err)
	}
	damaged := [][]byte{bytes.Replace(content, []byte("<N>\x00\x00\x00\x00\x00"), []byte("<N>\x7f\xff\xff\xff\xff"), 1)}
	for end := len("<stata_dta>"); end < bytes.Index(content, []byte("</strls>")); end++ {
		damaged = append(damaged, content[:end])
	}
	for _, file := range damaged {
		if _, err := Read(file, frame.Choices{}); err == nil || !strings.Contains(err.Error(), "damaged or cut short") {
			t.Fatalf("%d bytes give %v", len(file), err)
		}
	}
}

func TestNoChangedByteCausesAPanic(t *testing.T) {
	for _, name := range []string{"quarters_114-td.dta", "quarters_117-tq.dta"} {
		content, err := os.ReadFile("../../testdata/writers/" + name)
		if err != nil {
			t.Fatal(err)
		}
		for i := range content {
			for _, b := range []byte{0, 0x7f, 0xff} {
				changed := bytes.Clone(content)
				if changed[i] = b; !Is(changed) {
					continue
				}
				if f, err := Read(changed, frame.Choices{}); err == nil && len(f.Dates) == 0 {
					t.Fatalf("%s with byte %d as %#x gives a table without rows", name, i, b)
				}
			}
		}
	}
}
