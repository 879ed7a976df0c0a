package forecast

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"dsgo/internal/files/text"
	"dsgo/internal/num/linalg"
)

// An UnmetError lists the conditions that the levers cannot meet.
type UnmetError struct {
	Unmoved []Point // no lever moves them
	Tied    []Point // the levers are spent on the conditions before them
}

func (e *UnmetError) Error() string { return "the shocks cannot meet the conditions" }

// Explain gives the message with names: those of the levers, and each condition's.
func (e *UnmetError) Explain(shocks []string, name func(Point) string) error {
	list := func(points []Point) string {
		var names []string
		for _, p := range points {
			names = append(names, name(p))
		}
		return text.List(names)
	}
	lines := []string{fmt.Sprintf("%s cannot meet the conditions on %s", text.List(shocks), list(slices.Concat(e.Unmoved, e.Tied)))}
	if e.Unmoved != nil {
		lines = append(lines, "no chosen shock moves "+list(e.Unmoved)+": choose one that does, or leave that free")
	}
	if e.Tied != nil {
		lines = append(lines, "the other conditions already decide "+list(e.Tied)+": each condition in a period needs a shock of its own")
	}
	return errors.New(strings.Join(lines, "\n  "))
}

var errSingular = errors.New("the model ties the latest observations to each other, so it cannot take them all")

func (in *inputs) observe() error {
	if len(in.Observed) == 0 {
		return nil
	}
	weights, directions := in.weights(in.Observed), linalg.New(in.rows.Rows, in.rows.Cols)
	for i := range in.Observed {
		weights.Set(i, in.shockRow(in.reach)+i, 1)
	}
	for i := range directions.Rows {
		copy(directions.Row(i)[1:], in.rows.Row(i)[1:])
	}
	if in.meet(in.Observed, weights, directions) != nil {
		return errSingular
	}
	return nil
}

func (in *inputs) impose() error {
	if len(in.Conditions) == 0 {
		return nil
	}
	levers := in.Levers[:min(in.reach, len(in.Levers))]
	directions, column := linalg.New(in.rows.Rows, len(slices.Concat(levers...))), 0
	for t, shocks := range levers {
		spread := in.spread(shocks)
		for i, shock := range shocks {
			copy(directions.Row(in.shockRow(t) + shock)[column:], spread.Row(i))
		}
		column += len(shocks)
	}
	conditions := slices.Clone(in.Conditions)
	slices.SortStableFunc(conditions, func(a, b Point) int { return a.Period - b.Period })
	if unmet := in.meet(conditions, in.weights(conditions), directions); unmet != nil {
		return unmet
	}
	return nil
}

// spread is a root of some shocks' covariance given the others. If one of them has no variance, all count alike.
func (in *inputs) spread(shocks []int) *linalg.Matrix {
	impulses, k := in.System.Impulses, len(shocks)
	var order []int
	for j := range in.shocks {
		if !slices.Contains(shocks, j) {
			order = append(order, j)
		}
	}
	order = append(order, shocks...)
	all, own := linalg.New(in.shocks, in.shocks), linalg.New(k, k)
	for i, a := range order {
		for j, b := range order[:i+1] {
			all.Set(i, j, floats.Dot(impulses.Row(a), impulses.Row(b)))
		}
	}
	for i := in.shocks - k; i < in.shocks; i++ {
		if all.At(i, i) == 0 {
			own.AddDiagonal(1)
			return own
		}
	}
	all.LowerRoot()
	for i := range k {
		copy(own.Row(i), all.Row(in.shocks - k + i)[in.shocks-k:])
	}
	return own
}

// weights has, for each point, the derivatives of its variable with respect to the inputs.
func (in *inputs) weights(points []Point) *linalg.Matrix {
	s, weights := in.System, linalg.New(len(points), in.rows.Rows)
	onStates := make([]float64, in.states)
	for i, p := range points {
		row := weights.Row(i)
		copy(row, s.Loading.Row(p.Variable))
		copy(row[in.shockRow(p.Period):], s.Direct.Row(p.Variable))
		for t := p.Period - 1; t >= 0; t-- {
			copy(onStates, row)
			clear(row[:in.states])
			for k, w := range onStates {
				floats.AddScaled(row[:in.states], w, s.Transition.Row(k))
				floats.AddScaled(row[in.shockRow(t):][:in.shocks], w, s.Impact.Row(k))
			}
		}
	}
	return weights
}

// leastEffect is the share of a variable's movement below which an effect on it is a rounding error.
const leastEffect = 1e-9

// meet moves the inputs, by the shortest step along the columns of directions, so that the points hold for
// every value of the normals. For normal inputs that is exact conditioning.
func (in *inputs) meet(points []Point, weights, directions *linalg.Matrix) *UnmetError {
	k := len(points)
	gaps, effects := linalg.New(k, in.rows.Cols), linalg.New(k, directions.Cols)
	gaps.Mul(weights, in.rows)
	effects.Mul(weights, directions)
	var unmet UnmetError
	for i, p := range points {
		gap, effect := gaps.Row(i), effects.Row(i)
		gap[0] += in.Level(p.Variable, p.Period) - p.Value
		whole := floats.Norm(effect, 2)
		floor := leastEffect * max(whole, floats.Norm(gap[1:], 2))
		// Gram-Schmidt, twice for full accuracy.
		for range 2 {
			for j := range i {
				share := floats.Dot(effect, effects.Row(j))
				floats.AddScaled(effect, -share, effects.Row(j))
				floats.AddScaled(gap, -share, gaps.Row(j))
			}
		}
		scale := 0.0
		switch own := floats.Norm(effect, 2); {
		case !(whole > floor):
			unmet.Unmoved = append(unmet.Unmoved, p)
		case own <= floor:
			unmet.Tied = append(unmet.Tied, p)
		default:
			scale = 1 / own
		}
		floats.Scale(scale, effect)
		floats.Scale(scale, gap)
	}
	if unmet.Unmoved != nil || unmet.Tied != nil {
		return &unmet
	}
	transposed, steps := linalg.New(directions.Cols, k), linalg.New(directions.Rows, k)
	transposed.Transpose(effects)
	steps.Mul(directions, transposed)
	in.rows.SubMul(in.rows, steps, gaps)
	return nil
}
