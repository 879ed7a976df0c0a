package macro

import (
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

var included = map[string]string{"inc.mod": "a\n@{1+1} b\n", "lib/far.mod": "far", "self.mod": `@#include "self.mod"`,
	"bad.mod": "\n  @{nothing}"}

func expand(source string, defines ...string) (*Text, error) {
	return Expand("m.mod", source, Options{Defines: defines, Read: func(path string) (string, error) {
		if content, ok := included[filepath.ToSlash(path)]; ok {
			return content, nil
		}
		return "", fs.ErrNotExist
	}})
}

// The expected text is the manual's, or that of Dynare 5.3's preprocessor.
var expansions = [][2]string{
	{`@{5/2} @{1/3} @{5e6} @{1e-7} @{-2^2} @{2^-1} @{mod(-1,3)} @{inf>1}`, "2.5 0.333333333333333 5000000 1e-07 -4 0.5 -1 true"},
	{`@{6:-2.1:-1} @{[1:2]} @{length([])} @{sum(1:4)}`, "[6, 3.9, 1.8, -0.3] [[1, 2]] 0 10"},
	{`@{[i in 1:5 when mod(i,2) == 0]} @{[i^2 for i in 1:5 when i > 3]}`, "[2, 4] [16, 25]"},
	{`@{[(j, i+1) for (i,j) in (1:2)^2]}`, "[(1, 2), (2, 2), (1, 3), (2, 3)]"},
	{`@{[1,2]|[2,3]} @{[1,2]&[2,3]} @{[1,2,1]-[1]} @{[1]+[1]} @{"b" in ["a","b"]}`, "[1, 2, 3] [2] [2] [1, 1] true"},
	{`@{(bool) 0 && true} @{(real) "1" + 2} @{(string) (3 + 4) + "x"} @{(array) 5 + (array) 6} @{isreal("s")}`, "false 3 7x [5, 6] false"},
	{"@#define s = \"abcdef\" // a comment\n@{s[3]}@{s[4:6]} @{s < \"b\"}", "cdef true"},
	{"@#define y = [\"B\", \"C\"]\n@#define i = 2\n@#define f(x) = x + \" + \" + y[i]\n@#define i = 1\n@{y[i] + f(\"D\")}", "BD + B"},
	{"@#define x\n@#if x == true\na\n@#elseif !defined(z)\nb\n@#else\nc\n@#endif\n@#ifndef x\nd\n@#endif", "b"},
	{"@#for (i, j) in [\"a\"] * \\\\\r\n [1, 2, 3] when j != 2\r\n@{i}_@{j}\r\n@#endfor", "a_1 a_3"},
	{"@#includepath \"lib\"\n@#include \"inc.mod\"\n@#include \"far\" + \".mod\"", "a 2 b far"},
	{"@{1 +\n 2} // @{open", "3 // @{open"},
}

func TestExpansions(t *testing.T) {
	for _, c := range expansions {
		text, err := expand(c[0])
		if err != nil {
			t.Errorf("%s: %v", c[0], err)
		} else if got := strings.Join(strings.Fields(text.Source), " "); got != c[1] {
			t.Errorf("%s gives %s, want %s", c[0], got, c[1])
		}
	}
}

func TestDefinesFromOutside(t *testing.T) {
	text, err := expand("@#define n = 1\n@{n} @{name} @{list[2]} @{flag}", "n=2", "name=cz", "list=[3,4]", "flag")
	if err != nil || text.Source != "1 cz 4 1\n" || len(text.Notes) != 1 ||
		!strings.Contains(text.Notes[0].Error(), "m.mod:1:1: this line overrides -D n") {
		t.Errorf("got %+v, %v", text, err)
	}
}

func TestPlacesAreTheUsers(t *testing.T) {
	text, err := expand("@#for i in 1:3\nx@{i*1000} here\n@#endfor\n@#include \"inc.mod\"\nlast")
	if err != nil {
		t.Fatal(err)
	}
	for word, want := range map[string]string{"here": "m.mod:2:12", "3000": "m.mod:2:2", "b": "inc.mod:2:8", "last": "m.mod:5:1"} {
		if got := text.Place(strings.LastIndex(text.Source, word)).String(); got != want {
			t.Errorf("%s is at %s, want %s", word, got, want)
		}
	}
}

func TestErrorsAndLimits(t *testing.T) {
	for _, c := range [][2]string{
		{"@#define count = 1\n x @{cuont}", "m.mod:2:4: unknown macro variable cuont: did you mean count?"},
		{`@#include "bad.mod"`, "bad.mod:2:3: unknown macro variable"},
		{"\n@#if 1\n@#endfor", "m.mod:2:1: this @#if has no @#endif"},
		{"@#else", "belongs to no open"},
		{`@#include "gone.mod"`, "m.mod:1:1: the file gone.mod to include"},
		{`@#error "stop"`, "@#error: stop"},
		{`@{[1,2][3]}`, "from 1 to 2"},
		{`@{"a" + 1}`, "does not apply to a string and a number"},
		{`@#include "self.mod"`, "too many includes"},
		{"@#define f(x) = f(x)\n@{f(1)}", "dsgo's limit"},
		{"@{1:1e12}", "dsgo's limit"},
		{"@{(1:100)^9}", "dsgo's limit"},
		{"@{" + strings.Repeat("(", 1000) + "}", "dsgo's limit"},
		{"@#define s = \"x\"\n@#for i in 1:99\n@#define s = s + s\n@#endfor", "dsgo's limit"},
		{"@#define a = [1]\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor\n@{a}", "dsgo's limit"},
		{"@#for i in 1:1e5\n" + strings.Repeat("x", 1000) + "\n@#endfor", "m.mod:2:1: the file expands to more than"},
	} {
		if _, err := expand(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.60s: got %v, want %s", c[0], err, c[1])
		}
	}
}

func FuzzExpand(f *testing.F) {
	for _, c := range expansions {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, source string) {
		text, err := expand(source)
		if err == nil && text.Source != "" && text.Place(len(text.Source)-1).Line < 1 {
			t.Error("the output has no place")
		}
	})
}

func TestUnreadDefinitionGetsANote(t *testing.T) {
	text, err := Expand("m.mod", "@#ifndef inertia\n@#define inertia = 1\n@#endif\n@{n}", Options{Defines: []string{"inertai=0", "n=2"}})
	const want = "-D inertai has no effect: the file never reads that macro variable\n  did you mean inertia?"
	if err != nil || len(text.Notes) != 1 || text.Notes[0].Error() != want {
		t.Errorf("got %v, %v", text, err)
	}
}
