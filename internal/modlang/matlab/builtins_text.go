package matlab

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

func init() {
	for name, f := range map[string]func(string) string{"upper": strings.ToUpper, "lower": strings.ToLower, "strtrim": strings.TrimSpace,
		"deblank": deblank} {
		builtIns[name] = func(m *Machine, args []Value, _ int) []Value {
			if len(args) != 1 {
				return nil
			}
			list, ok := args[0].lines()
			if !ok {
				return nil
			}
			for i := range list {
				list[i] = f(list[i])
			}
			if args[0].Kind == Char && len(list) > 1 {
				return characters(m, one(Texts(list)), 1)
			}
			return one(like(args[0], list))
		}
	}
	for name, f := range map[string]builtIn{"strcmp": compare(func(a, b string) bool { return a == b }),
		"strcmpi":  compare(strings.EqualFold),
		"strmatch": matchStart, "ismember": isMember, "char": characters, "strvcat": characters, "cellstr": cellOfStrings, "strcat": catenate,
		"sprintf": format, "num2str": numberToText, "int2str": integerToText, "str2double": textToNumber, "str2num": textToNumber,
		"strrep":  ofTexts(3, func(s []string) string { return strings.ReplaceAll(s[0], s[1], s[2]) }),
		"strncmp": comparePrefixes, "strfind": findText, "contains": matchAny(strings.Contains), "startsWith": matchAny(strings.HasPrefix),
		"endsWith": matchAny(strings.HasSuffix), "varlist_indices": listIndices, "strjoin": joinTexts, "strsplit": splitText,
	} {
		builtIns[name] = f
	}
}

func deblank(s string) string { return strings.TrimRight(s, " \t\r\n\x00") }

// lines gives the rows of a character matrix, or the strings in a cell.
func (v Value) lines() (list []string, ok bool) {
	if v.Kind == Char {
		for i := range max(1, v.Rows) {
			list = append(list, v.line(i))
		}
		return list, true
	}
	size := 0
	for _, item := range v.Items {
		s, isText := item.Text()
		if size += len(s); !isText || size > MaxElements {
			return nil, false
		}
		list = append(list, s)
	}
	return list, v.Kind == Cell
}

// like gives strings the form of v: one string, or a cell of v's shape.
func like(v Value, list []string) Value {
	if v.Kind == Char {
		return Text(list[0])
	}
	cell := Texts(list)
	cell.Rows, cell.Cols = v.Rows, v.Cols
	return cell
}

// ofTexts makes a function of count strings, or of any number if count is 0.
func ofTexts(count int, f func([]string) string) builtIn {
	return func(_ *Machine, args []Value, _ int) []Value {
		list, ok := Value{Kind: Cell, Items: args}.lines()
		if !ok || count > 0 && (len(list) != count || len(list[0])*len(list[count-1]) > MaxElements) ||
			slices.Contains(list[:max(0, len(list)-1)], "") {
			return nil
		}
		return one(Text(f(list)))
	}
}

func compare(equal func(a, b string) bool) builtIn {
	return func(_ *Machine, args []Value, _ int) []Value {
		if len(args) != 2 {
			return nil
		}
		a, b := args[0], args[1]
		if b.Kind == Cell && (a.Kind != Cell || a.Len() == 1) {
			a, b = b, a
		}
		if b.Kind == Cell && b.Len() == 1 {
			b = b.Items[0]
		}
		items, out := one(a), Value{Kind: Logical, Rows: 1, Cols: 1}
		if a.Kind == Cell {
			items, out.Rows, out.Cols = a.Items, a.Rows, a.Cols
		}
		wanted, isText := b.Text()
		for _, item := range items {
			if item.Kind == Unknown || b.Kind >= Cell || item.Rows > 1 || b.Rows > 1 {
				return nil
			}
			out.Data = append(out.Data, truth(isText && item.Kind == Char && item.Len() == b.Len() && equal(item.line(0), wanted)).Data[0])
		}
		return one(out)
	}
}

func comparePrefixes(m *Machine, args []Value, _ int) []Value {
	if len(args) != 3 || args[2].Kind != Numeric || args[2].Len() != 1 || !(args[2].Data[0] >= 1) {
		return nil
	}
	n := int(min(args[2].Data[0], MaxElements))
	return eachText(m, args[:2], func(a, b string) Value { return truth(len(a) >= n && strings.HasPrefix(b, a[:n])) }, true)
}

func matchAny(matches func(s, pattern string) bool) builtIn {
	return func(m *Machine, args []Value, _ int) []Value {
		if len(args) != 2 || args[1].Kind != Char {
			return nil
		}
		return eachText(m, args, func(s, pattern string) Value { return truth(matches(s, pattern)) }, true)
	}
}

func findText(m *Machine, args []Value, _ int) []Value {
	if len(args) != 2 || args[1].Kind != Char {
		return nil
	}
	return eachText(m, args, func(s, pattern string) Value {
		var places []float64
		for i, character := range []byte(s) {
			if character >= utf8.RuneSelf {
				return m.Fail("dsgo's strfind takes only ASCII text")
			} else if pattern != "" && strings.HasPrefix(s[i:], pattern) {
				places = append(places, float64(i+1))
			}
		}
		return Value{Rows: min(1, len(places)), Cols: len(places), Data: places}
	}, false)
}

// eachText applies f to two strings, of which one may be a cell of them. The results are then a cell, or joined.
func eachText(m *Machine, args []Value, f func(a, b string) Value, joined bool) []Value {
	many, single := args[0], args[1]
	if single.Kind == Cell {
		many, single = single, many
	}
	list, ok1 := many.lines()
	other, ok2 := single.Text()
	if !ok1 || !ok2 || many.Kind == Char && len(list) > 1 || !m.Spend(len(other)*len(strings.Join(list, ""))/64) {
		return nil
	} else if many.Kind == Char {
		return one(f(list[0], other))
	}
	results := Value{Kind: Cell, Rows: many.Rows, Cols: many.Cols}
	for _, s := range list {
		results.Items = append(results.Items, f(s, other))
	}
	if joined {
		return joinCells(m, one(results), 1)
	}
	return one(results)
}

// listIndices is Dynare's varlist_indices: the places of some names in a list, their count, and which of them are no repeats.
func listIndices(m *Machine, args []Value, _ int) []Value {
	if len(args) != 2 || !m.Spend(args[0].Len()*args[1].Len()/8) {
		return nil
	}
	wanted, ok1 := args[0].lines()
	list, ok2 := args[1].lines()
	var places, kept []float64
	for i, name := range wanted {
		at := float64(1 + slices.IndexFunc(list, func(s string) bool { return deblank(s) == deblank(name) }))
		if at == 0 && ok1 && ok2 {
			return one(m.throw("varlist_indices does not find " + name))
		} else if !slices.Contains(places, at) {
			places, kept = append(places, at), append(kept, float64(i+1))
		}
	}
	if !ok1 || !ok2 {
		return nil
	}
	return []Value{Column(places), Scalar(float64(len(places))), Column(kept)}
}

// withDelimiter reads the second argument of strjoin or strsplit, in which escapes count.
func withDelimiter(args []Value) (string, bool) {
	if len(args) != 2 {
		return " ", len(args) == 1
	}
	delimiter, ok := args[1].Text()
	delimiter = strings.NewReplacer(`\n`, "\n", `\t`, "\t").Replace(delimiter)
	return delimiter, ok && !strings.Contains(delimiter, `\`)
}

func joinTexts(m *Machine, args []Value, _ int) []Value {
	delimiter, ok := withDelimiter(args)
	if !ok || args[0].Kind != Cell || !m.reserve(args[0].Len(), len(delimiter)) {
		return nil
	}
	list, ok := args[0].lines()
	return when(ok, Text(strings.Join(list, delimiter)))
}

// splitText takes a run of delimiters for one.
func splitText(m *Machine, args []Value, _ int) []Value {
	delimiter, ok := withDelimiter(args)
	if !ok || len(args) == 1 || delimiter == "" || !m.Spend(args[0].Len()) {
		return nil
	}
	s, ok := args[0].Text()
	var items []Value
	parts := strings.Split(s, delimiter)
	for i, part := range parts {
		if part != "" || i == 0 || i == len(parts)-1 {
			items = append(items, Text(part))
		}
	}
	return when(ok, Cells(items))
}

func matchStart(_ *Machine, args []Value, _ int) []Value {
	if len(args) < 2 {
		return nil
	}
	wanted, ok1 := args[0].lines()
	list, ok2 := args[1].lines()
	if !ok1 || !ok2 || len(wanted) != 1 {
		return nil
	}
	var found []float64
	for i, s := range list {
		if len(args) == 2 && strings.HasPrefix(s, wanted[0]) || deblank(s) == deblank(wanted[0]) {
			found = append(found, float64(i+1))
		}
	}
	return one(Column(found))
}

func isMember(m *Machine, args []Value, _ int) []Value {
	if len(args) != 2 || !m.Spend(args[0].Len()*args[1].Len()/8) {
		return nil
	}
	at := Value{Rows: args[0].Rows, Cols: args[0].Cols}
	wanted, ok1 := args[0].lines()
	list, ok2 := args[1].lines()
	switch {
	case numbers(args, 2, 2):
		for _, x := range args[0].Data {
			at.Data = append(at.Data, float64(slices.Index(args[1].Data, x)+1))
		}
	case ok1 && ok2:
		for _, s := range wanted {
			at.Data = append(at.Data, float64(slices.Index(list, s)+1))
		}
		if args[0].Kind == Char {
			at = Column(at.Data)
		}
	default:
		return nil
	}
	return []Value{m.Operate(">", at, Scalar(0)), at}
}

// characters stacks strings, padded with spaces.
func characters(m *Machine, args []Value, _ int) []Value {
	if numbers(args, 1, 1) {
		return one(Value{Kind: Char, Rows: args[0].Rows, Cols: args[0].Cols, Data: args[0].Data})
	}
	var rows [][]rune
	width := 0
	for _, arg := range args {
		list, ok := arg.lines()
		if !ok || slices.Contains(list, "") {
			return nil
		}
		for _, s := range list {
			rows = append(rows, []rune(s))
			width = max(width, len(rows[len(rows)-1]))
		}
	}
	if !m.reserve(len(rows), width) {
		return nil
	}
	v := Matrix(len(rows), width, func(i, j int) float64 {
		if j >= len(rows[i]) {
			return ' '
		}
		return float64(rows[i][j])
	})
	v.Kind = Char
	return one(v)
}

func cellOfStrings(m *Machine, args []Value, _ int) []Value {
	if len(args) != 1 || !m.reserve(16, args[0].Rows) {
		return nil
	}
	list, ok := args[0].lines()
	if args[0].Kind == Cell {
		return when(ok, args[0])
	}
	for i := range list {
		list[i] = deblank(list[i])
	}
	return when(ok, Texts(list))
}

// catenate is strcat, which drops the trailing spaces of plain strings.
func catenate(m *Machine, args []Value, _ int) []Value {
	shape, joined := Text(""), []string{""}
	for _, arg := range args {
		list, ok := arg.lines()
		if !ok || len(list) == 0 || len(list) > 1 && (arg.Kind == Char || len(joined) > 1 && len(joined) != len(list)) {
			return nil
		}
		if arg.Kind == Char {
			list[0] = deblank(list[0])
		} else if len(joined) == 1 {
			shape, joined = arg, slices.Repeat(joined, len(list))
		}
		for i := range joined {
			if joined[i] += list[i%len(list)]; !m.Spend(1 + len(joined[i])/4) {
				return nil
			}
		}
	}
	return one(like(shape, joined))
}

func numberToText(m *Machine, args []Value, _ int) []Value {
	if len(args) == 1 && args[0].Kind == Char {
		return args
	} else if !numbers(args, 1, 2) || args[0].Len() != 1 {
		return nil
	} else if !finite(args[0]) {
		return format(m, []Value{Text("%g"), args[0]}, 1)
	}
	x := args[0].Data[0]
	digits := min(16, max(0, math.Floor(math.Log10(math.Abs(x))))+5)
	if len(args) == 2 && args[1].Kind == Char {
		return format(m, []Value{args[1], args[0]}, 1)
	} else if len(args) == 2 {
		digits, _ = args[1].Scalar()
	} else if x == math.Trunc(x) {
		digits = 16
	}
	return when(digits >= 1 && digits < 100, Text(fmt.Sprintf("%.*g", int(min(99, max(1, digits))), x)))
}

func integerToText(m *Machine, args []Value, _ int) []Value {
	if !numbers(args, 1, 1) || args[0].Len() != 1 {
		return nil
	}
	return numberToText(m, one(Scalar(math.Round(args[0].Data[0]))), 1)
}

func textToNumber(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 1 {
		return nil
	}
	s, _ := args[0].Text()
	x, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	return when(err == nil, Scalar(x))
}
