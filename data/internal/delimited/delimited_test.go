package delimited

import (
	"errors"
	"testing"

	"dsgo/internal/series/frame"
)

func TestTheDelimiterIsFound(t *testing.T) {
	for content, want := range map[string]rune{
		"a,b\n1.5,2\n": ',', "a;b\n1,5;2,5\n": ';', "a\tb\n1,5\t2\n": '\t', "a|b\n1|2\n": '|', "a   b\n1.5 2\n": ' ',
		"a\n1,5\n2,5\n": lone,
	} {
		if g, err := Read(content); err != nil || g.Delimiter != want {
			t.Errorf("%q: got %q, %v", content, g.Delimiter, err)
		}
	}
}

func TestCommentsKeepTheLinesNumbers(t *testing.T) {
	g, err := Read("# A longer title\n# y r\n1 2\n")
	if err != nil || g.At(0, 0).String() != "" || g.At(1, 0).String() != "y" || g.At(2, 1).String() != "2" || g.Lines[2].Number != 3 {
		t.Errorf("got %+v, %v", g, err)
	}
}

func TestAnOpenQuoteIsAnErrorOnItsLine(t *testing.T) {
	_, err := Read("a,b\n1.5,\"2\n3.5,4\n5.5,6\n")
	if at, ok := errors.AsType[*frame.LineError](err); !ok || at.Line != 2 {
		t.Errorf("got %v", err)
	}
}
