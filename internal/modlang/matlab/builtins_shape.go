package matlab

import (
	"math"
	"slices"
)

func init() {
	for name, v := range map[string]Value{"zeros": Scalar(0), "ones": Scalar(1), "NaN": Scalar(math.NaN()), "nan": Scalar(math.NaN()),
		"Inf": Scalar(math.Inf(1)), "inf": Scalar(math.Inf(1)), "pi": Scalar(math.Pi), "true": truth(true), "false": truth(false),
		"cell": {Kind: Cell, Rows: 1, Cols: 1, Items: []Value{{}}}} {
		builtIns[name] = func(m *Machine, args []Value, _ int) []Value { return tile(m, append(one(v), args...), 1) }
	}
	for name, v := range map[string]Value{"eps": Scalar(0x1p-52), "e": Scalar(math.E), "realmax": Scalar(math.MaxFloat64),
		"realmin": Scalar(0x1p-1022), "filesep": Text("/")} {
		builtIns[name] = func(_ *Machine, args []Value, _ int) []Value { return when(len(args) == 0, v) }
	}
	for name, f := range map[string]func(Value) Value{
		"numel":     func(v Value) Value { return Scalar(float64(v.Len())) },
		"length":    func(v Value) Value { return Scalar(float64(min(v.Len(), slices.Max(v.dims())))) },
		"rows":      func(v Value) Value { return Scalar(float64(v.Rows)) },
		"columns":   func(v Value) Value { return Scalar(float64(v.Cols)) },
		"isempty":   func(v Value) Value { return truth(v.Len() == 0) },
		"isscalar":  func(v Value) Value { return truth(v.Len() == 1) },
		"isvector":  func(v Value) Value { return truth(v.Rows == 1 || v.Cols == 1) },
		"ndims":     func(v Value) Value { return Scalar(float64(len(v.dims()))) },
		"squeeze":   squeeze,
		"islogical": func(v Value) Value { return truth(v.Kind == Logical) },
		"isnumeric": func(v Value) Value { return truth(v.Kind == Numeric) },
		"ischar":    func(v Value) Value { return truth(v.Kind == Char) },
		"iscell":    func(v Value) Value { return truth(v.Kind == Cell) },
		"isstruct":  func(v Value) Value { return truth(v.Kind == Struct) },
	} {
		builtIns[name] = func(_ *Machine, args []Value, _ int) []Value {
			if len(args) != 1 {
				return nil
			}
			return one(f(args[0]))
		}
	}
	for name, f := range map[string]builtIn{"repmat": tile, "eye": eye, "size": size, "reshape": reshape, "linspace": linspace,
		"diag": diagonal,
		"find": find, "isequal": isEqual, "struct": makeStruct, "fieldnames": fieldNames, "isfield": isField, "getfield": getField,
		"horzcat": func(m *Machine, args []Value, _ int) []Value { return one(m.Beside(args)) },
		"vertcat": func(m *Machine, args []Value, _ int) []Value { return one(m.stack(args)) },
		"flipud":  flip(1, 0), "fliplr": flip(0, 1),
		"transpose": func(m *Machine, args []Value, _ int) []Value {
			return when(len(args) == 1, m.transpose(m.Beside(args)))
		},
	} {
		builtIns[name] = f
	}
}

func when(ok bool, v Value) []Value {
	if !ok {
		return nil
	}
	return one(v)
}

// dimensions reads the size in zeros(), zeros(n), zeros(m, n) or zeros([m n]).
func dimensions(args []Value) (rows, cols int, ok bool) {
	var sizes []int
	for _, arg := range args {
		for _, x := range arg.Data[:min(3, len(arg.Data))] {
			sizes = append(sizes, int(max(0, min(x, MaxElements+1))))
			if x != math.Trunc(x) {
				return 0, 0, false
			}
		}
		if arg.Kind != Numeric || arg.Len() == 0 {
			return 0, 0, false
		}
	}
	if len(sizes) == 0 {
		return 1, 1, true
	}
	return sizes[0], sizes[len(sizes)-1], len(sizes) <= 2
}

func tile(m *Machine, args []Value, _ int) []Value {
	if len(args) == 0 || args[0].Kind > Cell {
		return nil
	}
	v := args[0]
	down, across, ok := dimensions(args[1:])
	rows, cols := down*v.Rows, across*v.Cols
	if !ok {
		return nil
	} else if !m.reserveLike(v, rows, cols) {
		return one(m.tooLarge())
	}
	return one(v.pick(rows, cols, func(k int) int { return k%rows%v.Rows + k/rows%v.Cols*v.Rows }))
}

func eye(m *Machine, args []Value, _ int) []Value {
	rows, cols, ok := dimensions(args)
	if !ok {
		return nil
	} else if !m.reserve(rows, cols) {
		return one(m.tooLarge())
	}
	return one(identity(rows, cols))
}

func size(_ *Machine, args []Value, wanted int) (results []Value) {
	if len(args) == 0 || len(args) > 2 {
		return nil
	}
	v := args[0]
	if len(args) == 2 {
		dimension, _ := args[1].Scalar()
		if !(dimension >= 1 && dimension < 100) {
			return nil
		}
		return one(Scalar(float64(v.extent(int(dimension)-1, 100))))
	} else if wanted <= 1 {
		return one(Matrix(1, len(v.dims()), func(_, j int) float64 { return float64(v.dims()[j]) }))
	}
	for i := range wanted {
		results = append(results, Scalar(float64(v.extent(i, wanted))))
	}
	return results
}

func reshape(_ *Machine, args []Value, _ int) []Value {
	if len(args) < 2 || args[0].Kind > Cell {
		return nil
	}
	v, sizes := args[0], slices.Clone(args[1:])
	for i := range sizes {
		if other, ok := sizes[len(sizes)-1-i].Scalar(); ok && sizes[i].Len() == 0 {
			sizes[i] = Scalar(float64(v.Len()) / other)
		}
	}
	var ok bool
	v.Rows, v.Cols, ok = dimensions(sizes)
	return when(ok && v.Len() == args[0].Len(), v)
}

func linspace(m *Machine, args []Value, _ int) []Value {
	if len(args) == 2 {
		args = append(slices.Clip(args), Scalar(100))
	}
	if !numbers(args, 3, 3) || args[0].Len()*args[1].Len()*args[2].Len() != 1 {
		return nil
	}
	from, to := args[0].Data[0], args[1].Data[0]
	_, n, ok := dimensions(args[2:])
	if !ok || !m.reserve(1, n) {
		return nil
	}
	return one(Matrix(1, n, func(_, j int) float64 {
		if j == n-1 {
			return to
		}
		return from + float64(j)*((to-from)/float64(n-1))
	}))
}

func diagonal(m *Machine, args []Value, _ int) []Value {
	if !numbers(args, 1, 1) {
		return nil
	}
	v := args[0]
	if v.Rows != 1 && v.Cols != 1 {
		return one(Matrix(min(v.Rows, v.Cols), 1, func(i, _ int) float64 { return v.At(i, i) }))
	} else if !m.reserve(v.Len(), v.Len()) {
		return one(m.tooLarge())
	}
	square := Value{}.resized(v.Len(), v.Len())
	for i, x := range v.Data {
		square.Data[i*(v.Len()+1)] = x
	}
	return one(square)
}

func flip(down, across int) builtIn {
	return func(_ *Machine, args []Value, _ int) []Value {
		if len(args) != 1 || args[0].Kind > Cell {
			return nil
		}
		v := args[0]
		return one(v.pick(v.Rows, v.Cols, func(k int) int {
			i, j := k%v.Rows, k/v.Rows
			return i + down*(v.Rows-1-2*i) + (j+across*(v.Cols-1-2*j))*v.Rows
		}))
	}
}

func find(_ *Machine, args []Value, wanted int) []Value {
	if !numbers(args, 1, 2) || wanted > 1 || len(args) == 2 && args[1].Len() != 1 {
		return nil
	}
	var found []float64
	for i, x := range args[0].Data {
		if x != 0 && (len(args) == 1 || float64(len(found)) < args[1].Data[0]) {
			found = append(found, float64(i+1))
		}
	}
	if args[0].Rows == 1 {
		return one(row(found))
	}
	return one(Column(found))
}

func isEqual(_ *Machine, args []Value, _ int) []Value {
	if !numbers(args, 2, 2) {
		return nil
	}
	return one(truth(args[0].Rows == args[1].Rows && args[0].Cols == args[1].Cols && slices.Equal(args[0].Data, args[1].Data)))
}

func makeStruct(m *Machine, args []Value, _ int) []Value {
	s := Value{Kind: Struct, Rows: 1, Cols: 1}
	for pair := range slices.Chunk(args, 2) {
		name, ok := pair[0].Text()
		if !ok || len(pair) < 2 || pair[1].Kind == Cell && pair[1].Len() != 1 || !m.Spend(s.weight()/8) {
			return nil
		} else if s = s.With(name, pair[1]); pair[1].Kind == Cell {
			s = s.With(name, pair[1].Items[0])
		}
	}
	return one(s)
}

func fieldNames(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 1 || args[0].Kind != Struct || args[0].Partial {
		return nil
	}
	return one(Texts(args[0].Names))
}

func isField(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 2 {
		return nil
	}
	name, ok := args[1].Text()
	_, has := args[0].Field(name)
	return when(ok && (has || !args[0].Partial), truth(has))
}

func getField(_ *Machine, args []Value, _ int) []Value {
	if len(args) != 2 {
		return nil
	}
	name, _ := args[1].Text()
	field, has := args[0].Field(name)
	return when(has, field)
}
