package matlab

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"dsgo/internal/num"
)

var (
	conversion = regexp.MustCompile(`%%|%[-+ 0#]*(\*|\d{0,3})(\.(\*|\d{0,3}))?l?[a-zA-Z]`)
	escapes    = strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\r`, "\r", `\\`, `\`)
)

// format is sprintf. The pattern is used again while values are left, and ends at the first conversion that has none.
func format(m *Machine, args []Value, _ int) []Value {
	if !numbers(args, 1, math.MaxInt) || args[0].Kind != Char || args[0].Rows > 1 {
		return nil
	}
	var out strings.Builder
	pattern, values := escapes.Replace(args[0].line(0)), queue(slices.Clone(args[1:]))
	conversions, unused := conversion.FindAllStringIndex(pattern, -1), len(values) == 0
	for m.Spend(20 + len(pattern)) {
		from, converts := 0, false
		for _, at := range conversions {
			out.WriteString(pattern[from:at[0]])
			spec := pattern[at[0]:at[1]]
			if from = at[1]; spec == "%%" {
				out.WriteByte('%')
				continue
			} else if len(values) == 0 && !unused {
				return one(Text(out.String()))
			}
			s, ok := values.convert(strings.TrimSuffix(spec[:len(spec)-1], "l"), spec[len(spec)-1])
			if converts = true; !ok || !m.Spend(len(s)/8) {
				return nil
			}
			out.WriteString(s)
		}
		if out.WriteString(pattern[from:]); len(values) == 0 || !converts {
			return one(Text(out.String()))
		}
	}
	return nil
}

// A queue holds the arguments that sprintf has yet to print.
type queue []Value

// take gives the next number, or with whole all of the next string.
func (q *queue) take(whole bool) (v Value) {
	if len(*q) == 0 {
		return v
	}
	first := &(*q)[0]
	if v = *first; len(v.Data) > 1 && (!whole || v.Kind != Char) {
		v.Data, first.Data = v.Data[:1], v.Data[1:]
	} else {
		*q = (*q)[1:]
	}
	v.Rows, v.Cols = 1, len(v.Data)
	return v
}

func (q *queue) convert(flags string, verb byte) (string, bool) {
	for strings.Contains(flags, "*") {
		size, _ := q.take(false).Scalar()
		if !(math.Abs(size) < 1000) {
			return "", false
		}
		flags = strings.Replace(flags, "*", fmt.Sprint(int(size)), 1)
	}
	v := q.take(verb == 's')
	x, isScalar := v.Scalar()
	width, _, precise := strings.Cut(flags, ".")
	whole, asText := x == math.Trunc(x) && math.Abs(x) < 1e18, verb == 's' || verb == 'c'
	switch {
	case strings.IndexByte("scdiuxXfeEgG", verb) < 0:
		return "", false
	case !isScalar || asText && whole && x >= 0:
		return fmt.Sprintf(flags+"s", v.line(0)), true
	case !num.Finite(x):
		return fmt.Sprintf(strings.Replace(width, "%0", "%", 1)+"s", strings.TrimPrefix(fmt.Sprint(x), "+")), true
	case whole && (verb == 'x' || verb == 'X'):
		return fmt.Sprintf(flags+string(verb), int64(x)), true
	case whole && strings.IndexByte("diu", verb) >= 0:
		return fmt.Sprintf(flags+"d", int64(x)), true
	case strings.IndexByte("feEgG", verb) < 0: // MATLAB does this with a number that does not suit the conversion
		verb = 'e'
	}
	if !precise {
		flags += ".6"
	}
	return fmt.Sprintf(flags+string(verb), x), true
}

// shown is a value as disp prints it, though not in MATLAB's exact layout. It reports whether all of it is known.
func (m *Machine) shown(v Value) (string, bool) {
	var out strings.Builder
	known := v.Kind < Function && m.Spend(4*v.Len()+4*len(v.Items))
	brief := func(item Value) string {
		if s, ok := item.Text(); ok {
			return "'" + s + "'"
		} else if item.IsNumber() && item.Len() == 1 {
			return fmt.Sprintf("%.5g", item.Data[0])
		} else if item.Kind == Unknown {
			return "(not computed)"
		}
		return "[" + strings.ReplaceAll(strings.Trim(fmt.Sprint(item.dims()), "[]"), " ", "x") + "]"
	}
	for i := 0; known && i < len(v.Names); i++ {
		fmt.Fprintf(&out, "    %s: %s\n", v.Names[i], brief(v.Items[i]))
	}
	for i := 0; known && v.Kind != Struct && i < v.Rows*min(1, v.Cols); i++ {
		for j := 0; j < v.Cols && m.Spend(1); j++ {
			switch {
			case v.Kind == Char:
				out.WriteRune(rune(v.At(i, j)))
			case v.Kind == Cell:
				s := brief(v.Items[i+j*v.Rows])
				m.Spend(len(s))
				fmt.Fprintf(&out, " %11s", s)
			case v.Len() == 1:
				fmt.Fprintf(&out, "%.5g", v.Data[0])
			default:
				fmt.Fprintf(&out, " %11.5g", v.At(i, j))
			}
		}
		out.WriteByte('\n')
	}
	return out.String(), known && m.halt == nil
}

// delimited is a matrix as lines of numbers.
func (m *Machine) delimited(v Value, delimiter, pattern string) (string, bool) {
	if !v.IsNumber() || v.Len() == 0 {
		return "", v.IsNumber()
	}
	v.Kind = Numeric
	line := strings.Repeat(pattern+delimiter, v.Cols-1) + pattern + `\n`
	return m.first(format(m, []Value{Text(line), m.transpose(v)}, 1)).Text()
}
