package matlab

import (
	"errors"
	"slices"

	"dsgo/model"
)

// flow is how a statement ended.
type flow uint8

const (
	onward flow = iota
	continued
	broken
	returned
)

var flows = map[string]flow{"continue": continued, "break": broken}

// Kinds of error that callers tell apart.
var (
	errRefused = errors.New("not understood")
	errThrown  = errors.New("raised by error()")
)

// runWhole runs a script or function, which no jump leaves.
func (m *Machine) runWhole(body []statement) { _, _ = m.run(body) }

// run runs statements. After a jump that may or may not have happened, the rest run in doubt and the jump is passed up.
func (m *Machine) run(body []statement) (jump flow, why *model.Error) {
	outer := m.Doubt
	defer func() { m.Doubt = outer }()
	for i := range body {
		if !m.Spend(1) {
			return returned, nil
		}
		failures := m.failures
		next, doubt := m.execute(&body[i])
		if next != onward && doubt == nil {
			return next, nil
		}
		if next != onward {
			jump, why, m.Doubt = max(jump, next), doubt, doubt
		} else if m.trying > 0 && m.failures > failures && m.Doubt == nil {
			m.Doubt = &model.Error{Pos: body[i].pos, Message: "dsgo cannot tell whether this statement fails inside its try"}
		}
	}
	return jump, why
}

func (m *Machine) execute(s *statement) (flow, *model.Error) {
	if m.Pos = s.pos; m.scope.base {
		m.Origins = nil
	}
	switch s.kind {
	case "hook":
		m.stop(m.host.Hook(s.hook))
	case "assign":
		m.assignment(s)
	case "expression", "bad":
		m.effect(s)
	case "if", "switch":
		return m.choose(s)
	case "for", "while":
		return m.loop(s)
	case "try":
		return m.try(s)
	case "return":
		// Had the file itself ended here, no later command would have results to differ from.
		if m.Doubt == nil || m.calls > 0 {
			return returned, m.Doubt
		}
	default:
		return flows[s.kind], m.Doubt
	}
	return onward, nil
}

func (m *Machine) assignment(s *statement) {
	values := m.values(s.value, len(s.targets))
	for i, target := range s.targets {
		v := Value{}
		if i < len(values) {
			v = values[i]
		} else if unknown, ok := firstUnknown(values...); ok {
			v = unknown
		} else {
			v = m.Fail("dsgo gets too few values from the right side")
		}
		if m.Pos = s.pos; m.halt == nil {
			m.store(target, v, s.value.op == "matrix" && v.Len() == 0 && v.IsNumber())
		}
	}
}

// effect runs a statement that assigns nothing, and so matters only for what else it does.
func (m *Machine) effect(s *statement) {
	name := s.first
	if s.kind == "expression" {
		name = s.value.root()
	}
	switch {
	case harmless[name] && !m.isVariable(name):
		if len(m.Skipped) < 10_000 && !slices.Contains(m.Skipped, s.pos) {
			m.Skipped = append(m.Skipped, s.pos)
		}
	case s.kind == "bad":
		m.refuse("this line is neither Dynare's language nor MATLAB that dsgo can read", m.suggestKeyword(name)...)
	case name != "" && !m.isVariable(name) && !m.isFunction(name):
		m.refuse("dsgo does not know what "+name+" does: it is no Dynare command, no function that dsgo has, and no .m file beside the model",
			m.suggestKeyword(name)...)
	default:
		m.values(s.value, 0)
	}
}

// holds gives a condition's truth, or why it is not known.
func (m *Machine) holds(v Value) (bool, *model.Error) {
	if v.Kind != Unknown && !v.IsNumber() {
		v = m.Fail("this condition is not a number")
	}
	if m.Doubt != nil {
		return false, m.Doubt
	}
	return v.Len() > 0 && !slices.Contains(v.Data, 0), v.Why
}

func (m *Machine) choose(s *statement) (jump flow, why *model.Error) {
	outer := m.Doubt
	defer func() { m.Doubt = outer }()
	var subject Value
	if s.kind == "switch" {
		subject = m.value(s.value)
	}
	for _, b := range s.branches {
		holds := true
		if b.condition != nil {
			condition := m.value(b.condition)
			if s.kind == "switch" {
				condition = matches(subject, condition)
			}
			holds, m.Doubt = m.holds(condition)
		}
		if m.Doubt == nil && holds {
			return m.run(b.body)
		} else if m.Doubt != nil {
			next, _ := m.run(b.body)
			jump = max(jump, next)
		}
	}
	return jump, m.Doubt
}

func matches(subject, label Value) Value {
	labels := []Value{label}
	if label.Kind == Cell {
		labels = label.Items
	}
	if v, ok := firstUnknown(append([]Value{subject}, labels...)...); ok {
		return v
	}
	return truth(slices.ContainsFunc(labels, func(v Value) bool { return v.IsNumber() && slices.Equal(v.Data, subject.Data) }))
}

// loop runs for and while. Once the course of a loop is in doubt, one more pass makes unknown all that it can assign.
func (m *Machine) loop(s *statement) (jump flow, why *model.Error) {
	outer := m.Doubt
	defer func() { m.Doubt = outer }()
	var over Value
	if s.kind == "for" {
		if over = m.value(s.value); m.Doubt == nil {
			m.Doubt = over.Why
		}
	}
	for pass := 0; m.Spend(1); pass++ {
		goesOn := pass < over.Cols*min(1, over.Rows)
		if m.Pos = s.pos; s.kind == "while" {
			goesOn, m.Doubt = m.holds(m.value(s.branches[0].condition))
		} else if goesOn || m.Doubt != nil {
			m.Assign(s.targets[0].name, m.index(over, []Value{colon, Scalar(float64(pass + 1))}))
		}
		if !goesOn && m.Doubt == nil {
			break
		}
		next, doubt := m.run(s.branches[0].body)
		if next == returned {
			jump, why = next, doubt
		}
		if m.Doubt != nil || next > continued && doubt == nil {
			break
		} else if next > continued {
			m.Doubt = doubt
		}
	}
	return jump, why
}

func (m *Machine) try(s *statement) (flow, *model.Error) {
	failures := m.failures
	m.trying++
	jump, why := m.run(s.branches[0].body)
	m.trying--
	outer := m.Doubt
	defer func() { m.Doubt = outer }()
	if errors.Is(m.halt, errThrown) {
		m.halt, jump, why = nil, onward, nil
	} else if m.failures == failures && m.Doubt == nil {
		return jump, why
	} else if m.Doubt == nil {
		m.Doubt = &model.Error{Pos: s.pos, Message: "dsgo cannot tell whether this try fails"}
	}
	if len(s.branches) == 1 {
		return jump, why
	}
	for _, target := range s.targets {
		m.Assign(target.name, m.Fail("dsgo has no exception objects"))
	}
	if next, doubt := m.run(s.branches[1].body); next > jump {
		return next, doubt
	}
	return jump, why
}

// NotUnderstood reports whether a run stopped at a statement whose effects dsgo cannot tell.
func NotUnderstood(err error) bool { return errors.Is(err, errRefused) }
