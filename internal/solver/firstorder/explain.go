package firstorder

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"dsgo/model"
)

// Roots returns the roots of the model as last linearised, by rising modulus, and the number of
// forward variables. A determinate model has as many roots outside the limit.
func (s *Solver) Roots() (roots []complex128, forward int, err error) {
	if s.discretion != nil {
		return s.discretion.roots(), 0, nil
	}
	q := s.schur
	if err := q.decompose(); err != nil && !errors.Is(err, ErrRank) {
		return nil, 0, err
	}
	for i, beta := range q.qz.Beta {
		root := complex(math.Inf(1), 0)
		if alpha := q.qz.Alpha[i]; beta > negligible*cmplx.Abs(alpha) {
			root = alpha / complex(beta, 0)
		}
		roots = append(roots, root)
	}
	sortByModulus(roots)
	return roots, len(q.led), nil
}

func sortByModulus(roots []complex128) {
	slices.SortStableFunc(roots, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a), cmplx.Abs(b)) })
}

// Explain describes err, which the last Solve returned.
func (s *Solver) Explain(err error) *model.Error {
	if errors.Is(err, ErrDerivative) {
		return s.explainDerivative()
	} else if s.discretion != nil {
		return s.discretion.explain(err)
	}
	roots, forward, rootsErr := s.Roots()
	if rootsErr != nil || errors.Is(err, ErrSingular) {
		return s.explainSingular()
	}
	stable := s.schur.inside
	outside := len(roots) - stable
	counts := func(but string) string {
		return fmt.Sprintf("%s outside the unit circle, %s %s forward",
			count(outside, "root lies", "roots lie"), but, count(forward, "variable looks", "variables look"))
	}
	e := &model.Error{Pos: s.model.Pos, Kind: err}
	switch {
	case outside > forward:
		e.Message = "no stable solution: " + strings.Replace(counts("but only"), "only 0", "no", 1)
		if m, ok := s.culprit(roots[stable:], func(m mode) float64 { return m.backward }); ok {
			e.Pos = s.positionOf(m)
			e.Details = []string{"the extra root, " + s.describe(m),
				"nothing stabilises it: check that equation's timing and its feedback parameters"}
			if cmplx.Abs(m.root) < DefaultLimit {
				e.Details[1] = "this is a unit root: to estimate a model that has one, give estimation the option diffuse_filter"
			}
		}
	case outside < forward:
		e.Message = "many stable solutions (indeterminacy): " + counts("but")
		candidates := slices.Clone(roots[:stable])
		slices.Reverse(candidates)
		if m, ok := s.culprit(candidates, func(m mode) float64 { return 1 - m.backward }); ok {
			e.Pos = s.positionOf(m)
			e.Details = []string{"the root that should be unstable, " + s.describe(m),
				"nothing pins down expectations: check the policy rule's strength, and that no stock is written with a lead"}
		}
	default:
		e.Message = "no stable solution: the Blanchard-Kahn rank condition fails, although " + counts("and")
		if m, ok := s.culprit(roots[stable:], func(m mode) float64 { return m.backward }); ok {
			e.Pos = s.positionOf(m)
			e.Details = []string{"an unstable root, " + s.describe(m)}
		}
		e.Details = append(e.Details, "one part of the model explodes and another is indeterminate: check the timing of each")
	}
	var near []string
	for _, r := range roots[max(0, stable-3):min(len(roots), stable+3)] {
		if size := cmplx.Abs(r); size > 1e-6 && size < 1e6 {
			near = append(near, fmt.Sprintf("%.7g", size))
		}
	}
	if near != nil {
		e.Details = append(e.Details, "moduli of the roots nearest the boundary: "+strings.Join(near, ", "))
	}
	return e
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// culprit picks, among the first few roots, the one that scores highest; a near tie goes to the earlier.
func (s *Solver) culprit(roots []complex128, score func(mode) float64) (best mode, found bool) {
	for _, root := range roots[:min(len(roots), 16)] {
		if cmplx.IsInf(root) || imag(root) < 0 {
			continue
		}
		if m, ok := s.modeAt(root); ok && (!found || score(m) > score(best)+0.05) {
			best, found = m, true
		}
	}
	return best, found
}

func (s *Solver) describe(m mode) string {
	root := fmt.Sprintf("%.6g", real(m.root))
	if math.Abs(imag(m.root)) > 1e-9 {
		root = fmt.Sprintf("%.4g±%.4gi", real(m.root), imag(m.root))
	}
	return fmt.Sprintf("%s, mostly moves %s, through %s", root,
		listLeading(m.variables, 0.5, s.model.DescribeVariable), listLeading(m.equations, 0.5, s.model.DescribeEquation))
}

// leading lists the indices whose weight is at least a share of the largest, largest first.
func leading(weights []float64, share float64) []int {
	var top []int
	floor := share * slices.Max(weights)
	for i, w := range weights {
		if w >= floor {
			top = append(top, i)
		}
	}
	slices.SortStableFunc(top, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	return top
}

func listLeading(weights []float64, share float64, name func(int) string) string {
	top := leading(weights, share)
	var names []string
	for _, i := range top[:min(len(top), 6)] {
		names = append(names, name(i))
	}
	if len(top) > len(names) {
		names = append(names, fmt.Sprintf("%d more", len(top)-len(names)))
	}
	return strings.Join(names, " and ")
}

func (s *Solver) positionOf(m mode) model.Pos {
	for _, i := range leading(m.equations, 0.01) {
		if i < len(s.model.Equations) {
			return s.model.Equations[i].Pos
		}
	}
	return s.model.Pos
}

func (s *Solver) explainSingular() *model.Error {
	e := &model.Error{Pos: s.model.Pos, Message: "no unique solution: " + ErrSingular.Error(), Kind: ErrSingular}
	// A singular model is so at every z, and any one shows the dependence.
	if left, right, ok := s.nullVectors(0.731); ok {
		m := mode{variables: moduli(right), equations: moduli(left)}
		e.Pos = s.positionOf(m)
		e.Details = []string{
			"to first order these add nothing to each other: " + listLeading(m.equations, 0.01, s.model.DescribeEquation),
			"that leaves free: " + listLeading(m.variables, 0.1, s.model.DescribeVariable),
		}
	}
	e.Details = append(e.Details, "replace an equation that the others imply (as by Walras' law), or check for a parameter that is zero")
	return e
}

func (s *Solver) explainDerivative() *model.Error {
	k := slices.IndexFunc(s.values, func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
	entry := s.system.Entries[k]
	var name string
	if entry.Shock {
		name = s.model.Shocks[entry.Column].Name
	} else {
		name = s.model.DescribeVariable(entry.Column) + [...]string{"(-1)", "", "(+1)"}[entry.Lag+1]
	}
	e := &model.Error{Pos: s.model.Pos, Kind: ErrDerivative,
		Message: fmt.Sprintf("the derivative of %s with respect to %s is %v at the steady state",
			s.model.DescribeEquation(entry.Equation), name, s.values[k])}
	if entry.Equation < len(s.model.Equations) {
		e.Pos = s.model.Equations[entry.Equation].Pos
	}
	if first := s.jacobian.FirstFailure(); first != "" {
		e.Details = append(e.Details, "the first operation that failed is "+first)
	}
	e.Details = append(e.Details,
		"check that its parameters have values, and that nothing it divides by or takes a root or log of is zero there")
	return e
}
