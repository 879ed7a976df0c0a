package page

import (
	"context"
	"html"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"dsgo/internal/files/text"
)

// markup is HTML of our own. A string becomes markup only as a constant or by a conversion that can be seen.
type markup string

// A sink is a buffer, which cannot fail, or a bufio.Writer, which keeps its first error for Flush.
type sink interface {
	io.Writer
	io.StringWriter
}

// A writer fills text into markup. It stands in for html/template, whose reflection keeps the linker
// from dropping any unused method, and so makes the program a third larger.
type writer struct {
	out     sink
	ctx     context.Context
	threads int
	flag    string
	packer  *gzip.Writer // kept from one gallery to the next
}

// put writes markup with an escaped value in place of each %s.
// That is safe between tags and in quoted attributes, but not in scripts, styles or addresses.
func (w *writer) put(m markup, values ...string) {
	rest := string(m)
	for _, value := range values {
		var before string
		before, rest, _ = strings.Cut(rest, "%s")
		_, _ = w.out.WriteString(before + html.EscapeString(text.Line(value)))
	}
	_, _ = w.out.WriteString(rest)
}

// putIf is put for a value that may be absent.
func (w *writer) putIf(m markup, value string) {
	if value != "" {
		w.put(m, value)
	}
}

func when(condition bool, word string) string {
	if condition {
		return word
	}
	return ""
}
