package matlab

import (
	"slices"
	"strings"
)

func init() {
	builtIns["cell2mat"], builtIns["num2cell"], builtIns["setfield"] = joinCells, toCells, setField
	builtIns["rmfield"], builtIns["struct2cell"], builtIns["cell2struct"] = removeField, structToCell, cellToStruct
	actions["cellfun"], actions["arrayfun"] = forEach(true), forEach(false)
	actions["set_default_option"] = setDefault
}

func joinCells(m *Machine, args []Value, _ int) []Value {
	if len(args) != 1 || args[0].Kind != Cell {
		return nil
	}
	c := args[0]
	rows := make([]Value, c.Rows*min(1, c.Cols))
	for i := range rows {
		parts := make([]Value, c.Cols)
		for j := range parts {
			parts[j] = c.Items[i+j*c.Rows]
		}
		rows[i] = m.Beside(parts)
	}
	return one(m.stack(rows))
}

func toCells(m *Machine, args []Value, _ int) []Value {
	if !numbers(args, 1, 1) || !m.Spend(2*args[0].Len()) {
		return nil
	}
	c := Value{Kind: Cell, Rows: args[0].Rows, Cols: args[0].Cols}
	for k := range args[0].Len() {
		c.Items = append(c.Items, args[0].pick(1, 1, func(int) int { return k }))
	}
	return one(c)
}

func setField(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 3 || args[0].Kind != Struct {
		return nil
	}
	name, ok := args[1].Text()
	return when(ok, args[0].With(name, args[2]))
}

func removeField(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 2 || args[0].Kind != Struct {
		return nil
	}
	names, ok := args[1].lines()
	kept := Value{Kind: Struct, Rows: 1, Cols: 1, Partial: args[0].Partial}
	for i, name := range args[0].Names {
		if !slices.Contains(names, name) {
			kept.Names, kept.Items = append(kept.Names, name), append(kept.Items, args[0].Items[i])
		}
	}
	return when(ok, kept)
}

func structToCell(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 1 || args[0].Kind != Struct || args[0].Partial {
		return nil
	}
	return one(Value{Kind: Cell, Rows: len(args[0].Items), Cols: 1, Items: args[0].Items})
}

// cellToStruct makes one struct, of a vector with an element for each name.
func cellToStruct(_ *Machine, args []Value, _ int) []Value {
	if len(args) < 2 || args[0].Kind != Cell || !isVector(args[0]) {
		return nil
	}
	names, ok := args[1].lines()
	for i := range names {
		names[i] = deblank(names[i])
	}
	return when(ok && len(names) == args[0].Len(), Value{Kind: Struct, Rows: 1, Cols: 1, Names: names, Items: args[0].Items})
}

// setDefault is Dynare's set_default_option. It cannot tell whether a field that dsgo does not keep is there, and
// leaves such a field out.
func setDefault(m *Machine, args []Value, _ int) []Value {
	if len(args) != 3 || args[0].Kind != Struct || args[1].Kind != Char {
		return one(m.Fail("dsgo does not have this use of set_default_option"))
	}
	name, _ := args[1].Text()
	if old, has := args[0].Field(name); args[0].Partial && !has || has && (old.Len() > 0 || old.Kind == Unknown) {
		return one(args[0])
	}
	return one(args[0].With(name, args[2]))
}

// forEach makes cellfun or arrayfun, for one array and one result.
func forEach(cells bool) builtIn {
	return func(m *Machine, args []Value, wanted int) []Value {
		uniform := true
		if len(args) == 4 {
			option, _ := args[2].Text()
			if flag, ok := args[3].Scalar(); ok && strings.HasPrefix(strings.ToLower(option), "un") {
				args, uniform = args[:2], flag != 0
			}
		}
		if len(args) != 2 || wanted != 1 || args[0].Kind == Unknown || cells && args[1].Kind != Cell || !cells && !args[1].IsNumber() {
			if wanted == 0 {
				m.refuse("dsgo has cellfun and arrayfun only for their value")
			}
			return one(m.Fail("dsgo does not have this use of cellfun or arrayfun"))
		}
		over := args[1]
		if !cells {
			over = append(toCells(m, one(over), 1), Value{})[0]
		}
		results := Value{Kind: Cell, Rows: over.Rows, Cols: over.Cols}
		for _, item := range over.Items {
			results.Items = append(results.Items, append(callByName(m, []Value{args[0], item}, 1), Value{})[0])
		}
		if !uniform {
			return one(results)
		} else if slices.ContainsFunc(results.Items, func(v Value) bool { return !v.IsNumber() || v.Len() != 1 }) {
			return one(m.notNumber(results.Items...))
		}
		return joinCells(m, one(results), 1)
	}
}
