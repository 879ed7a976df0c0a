// Package text handles what users write: its encoding, its misspellings, and its way into cells and file names.
package text

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode turns a file into UTF-8 without a byte-order mark. See Detect.
func Decode(content []byte) string {
	s, _ := Detect(content)
	return s
}

// Detect decodes UTF-8, UTF-16, UTF-32, Windows-1250 or Windows-1252. A file does not say which code page
// it is in, so where the two read differently, guessed names the one that spelt the likelier words.
func Detect(content []byte) (s, guessed string) {
	if wide := wideEncoding(content); wide != nil {
		return decode(content, wide), ""
	}
	content = bytes.TrimPrefix(content, []byte("\ufeff"))
	if utf8.Valid(content) {
		return strings.TrimLeft(string(content), "\ufeff"), ""
	}
	if mended, ok := mend(content); ok {
		return mended, ""
	}
	western, central := decode(content, charmap.Windows1252), decode(content, charmap.Windows1250)
	switch {
	case western == central:
		return western, ""
	case fit(central, centralAlphabets) > fit(western, westernAlphabets):
		return central, "windows-1250"
	}
	return western, "windows-1252"
}

// mend reads UTF-8 into which a few bytes of Windows-1252 were pasted.
func mend(content []byte) (s string, ok bool) {
	var out strings.Builder
	good, stray := 0, 0
	for len(content) > 0 {
		r, size := utf8.DecodeRune(content)
		if size > 1 {
			good++
		} else if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(content[0])
			stray++
		}
		out.WriteRune(r)
		content = content[size:]
	}
	return out.String(), good > stray
}

// DecodeAs decodes from a named encoding, such as "windows-1250", unless the file marks another.
func DecodeAs(content []byte, name string) (string, error) {
	named, err := htmlindex.Get(name)
	if err != nil {
		return "", fmt.Errorf("unknown encoding %q: try utf-8, utf-16le, windows-1250, windows-1252 or iso-8859-2", name)
	}
	if wideEncoding(content) != nil || bytes.HasPrefix(content, []byte("\ufeff")) {
		return Decode(content), nil
	}
	return decode(content, named), nil
}

func decode(content []byte, from encoding.Encoding) string {
	out, _ := from.NewDecoder().Bytes(content) // these decoders replace bad bytes and never fail
	return strings.TrimLeft(string(out), "\ufeff")
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks, and UTF-16 by the zero half of Latin letters.
func wideEncoding(content []byte) encoding.Encoding {
	var zeros [2]int
	head := content[:min(len(content), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte{0xff, 0xfe, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}), zeros[1] > len(head)/4 && zeros[0] <= len(head)/64:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0xfe, 0xff}), zeros[0] > len(head)/4 && zeros[1] <= len(head)/64:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// The accented letters of each language that a code page serves.
var (
	centralAlphabets = []string{"áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"}
	westernAlphabets = []string{"àâçéèêëîïôœùûü", "äöüß", "áéíñóúü", "àèéìòù", "áâãàçéêíóôõú", "åäöé", "æøåé"}
)

// fit counts the letters of s that belong to the alphabet that suits it best, less signs inside words.
func fit(s string, alphabets []string) int {
	counts := map[rune]int{}
	signs, previous := 0, ' '
	for _, r := range s {
		if r >= utf8.RuneSelf {
			counts[unicode.ToLower(r)]++
		}
		if previous >= utf8.RuneSelf && unicode.In(previous, unicode.No, unicode.So, unicode.Cc) && unicode.IsLower(r) {
			signs++
		}
		previous = r
	}
	best := 0
	for _, alphabet := range alphabets {
		n := 0
		for _, r := range alphabet {
			n += counts[r]
		}
		best = max(best, n)
	}
	return best - signs
}
