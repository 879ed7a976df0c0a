package matlab

import (
	"errors"
	"hash/maphash"
	"math"
	"slices"

	"dsgo/internal/modlang/diag"
	"dsgo/internal/modlang/matlab/tape"
)

// In a Runner, numbers may be traced or complex (see package tape), and code that reads one must go through this file:
// apply for arithmetic, guard for a number that steers the run, and opaque for any other function of numbers.
// Text is never traced.

// moves gives, for a function that handles traced numbers itself or only moves them, the count of its first arguments
// of which that is true. Its other arguments are guarded.
var moves = func() map[string]int {
	counts := map[string]int{"size": 1, "repmat": 1, "reshape": 1, "cellfun": 2, "arrayfun": 2}
	for _, name := range []string{"numel", "length", "rows", "columns", "ndims", "isempty", "isscalar", "isvector", "isnumeric", "islogical",
		"ischar", "iscell", "isstruct", "struct", "fieldnames", "isfield", "getfield", "setfield", "rmfield", "struct2cell", "cell2struct",
		"horzcat", "vertcat", "flipud", "fliplr", "transpose", "diag", "cell2mat", "num2cell", "isreal",
		"feval", "assignin", "deal", "error", "assert", "set_default_option", "optimset", "optimoptions"} {
		counts[name] = math.MaxInt
	}
	return counts
}()

// apply computes one operation, and notes the first that leaves the real numbers.
func (m *Machine) apply(op *tape.Operation, a, b float64) float64 {
	x := m.tape.Apply(op, a, b)
	if value := m.tape.Value(x); math.IsNaN(value) && m.undefined == nil && !math.IsNaN(m.tape.Value(a)) && !math.IsNaN(m.tape.Value(b)) {
		if m.undefined = diag.New(m.Pos, "the first NaN arises here"); tape.IsComplex(value) {
			m.undefined.Message = "the first complex number arises here, from a power, root or logarithm of a negative number"
		}
	}
	return x
}

// mapNumbers returns a copy of the values with f applied to each number, in a fixed order.
func mapNumbers(values []Value, f func(x float64, kind Kind) float64) []Value {
	values = slices.Clone(values)
	for i := range values {
		v := &values[i]
		v.Data, v.Items = slices.Clone(v.Data), mapNumbers(v.Items, f)
		for k, x := range v.Data {
			v.Data[k] = f(x, v.Kind)
		}
	}
	return values
}

// contains reports whether any number in the values passes the test. It counts its work, since cells that share their
// elements can be far larger than the memory that they take.
func (m *Machine) contains(values []Value, test func(float64) bool) bool {
	found := false
	for i := 0; i < len(values) && m.Spend(1+len(values[i].Data)/16); i++ {
		found = m.contains(values[i].Items, test) || found || slices.ContainsFunc(values[i].Data, test)
	}
	return found && m.halt == nil
}

// guard replaces traced numbers by their values, on which the rest of the run may then depend in any way.
func (m *Machine) guard(values ...Value) []Value {
	if !m.strict || !m.contains(values, math.IsNaN) {
		return values
	}
	return mapNumbers(values, func(x float64, _ Kind) float64 { return m.tape.Guard(x) })
}

// guardFrom guards the arguments of a function that are not among those that it only moves.
func (m *Machine) guardFrom(name string, args []Value) []Value {
	if n := moves[name]; m.strict && n < len(args) {
		return append(args[:n:n], m.guard(args[n:]...)...)
	}
	return args
}

// IsTrue reports whether v holds as a condition: it has elements, and none is zero.
func (m *Machine) IsTrue(v Value) bool {
	all := number(len(v.Data) > 0)
	for _, x := range v.Data {
		all = m.tape.Apply(operations["&"], all, x)
	}
	return m.tape.Guard(all) != 0
}

// opaque calls a function of plain real numbers. A replay calls it again, and goes on if its results have the same form.
func (m *Machine) opaque(args []Value, f func(args []Value) []Value) []Value {
	if !m.strict {
		return f(args)
	}
	call := func() (results []Value, outcome uint64, numbers []float64) {
		isComplex := false
		values := mapNumbers(args, func(x float64, _ Kind) float64 {
			x = m.tape.Value(x)
			isComplex = isComplex || tape.IsComplex(x)
			return x
		})
		if isComplex {
			results = one(m.throw("a complex number is passed on here"))
		} else {
			results = f(values)
		}
		var form maphash.Hash
		form.SetSeed(formSeed)
		maphash.WriteComparable(&form, [...]bool{m.halt == nil, errors.Is(m.halt, errThrown)})
		numbers = flatten(results, &form, nil)
		return results, form.Sum64(), numbers
	}
	traced := m.contains(args, tape.IsTraced)
	if m.halt != nil {
		return one(m.Fail("the run has stopped"))
	}
	results, outcome, numbers := call()
	if !m.tape.Recording() || !traced && !slices.ContainsFunc(numbers, tape.IsComplex) {
		return results
	}
	numbers = m.tape.Call(func() (uint64, []float64, bool) {
		steps, failures := m.steps, m.failures
		_, outcome, numbers := call()
		m.steps, m.failures, m.halt = steps, failures, nil
		return outcome, numbers, true
	}, outcome, numbers)
	return mapNumbers(results, func(x float64, kind Kind) float64 {
		if kind != Char {
			x, numbers = numbers[0], numbers[1:]
		}
		return x
	})
}

var formSeed = maphash.MakeSeed()

// flatten appends the numbers of the values in the order of mapNumbers, and hashes all else about them.
func flatten(values []Value, form *maphash.Hash, numbers []float64) []float64 {
	for _, v := range values {
		maphash.WriteComparable(form, [...]int{int(v.Kind), v.Rows, v.Cols, len(v.Items)})
		numbers = flatten(v.Items, form, numbers)
		if v.Why != nil {
			maphash.WriteComparable(form, v.Why.Message)
		} else if v.Kind != Char {
			numbers = append(numbers, v.Data...)
			continue
		}
		for _, x := range v.Data {
			maphash.WriteComparable(form, math.Float64bits(x))
		}
	}
	return numbers
}
