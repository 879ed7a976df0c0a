package matlab

import (
	"fmt"
	"slices"

	"dsgo/model"
)

// Limits on a run.
const (
	MaxSteps    = 10_000_000 // operations, where making eight elements of an array counts as one
	MaxElements = 10_000_000 // of one array
	MaxCalls    = 100        // functions, scripts and evals within one another
)

// A Host is Dynare's side of a run.
type Host interface {
	// Owns reports whether a name is one of Dynare's global structs, such as M_.
	Owns(name string) bool
	// Get and Set reach a field of such a struct, or all of it if field is empty.
	Get(name, field string) Value
	Set(name, field string, v Value) error
	// Function returns one of Dynare's functions, or nil.
	Function(name string) func(args []Value) ([]Value, error)
	// Hook runs a statement of Dynare's language.
	Hook(id int) error
	// Read returns the file that a script names, and its path for messages.
	Read(name string) (content []byte, path string, err error)
}

type variable struct {
	value   Value
	origins []string // see Machine.Origins
	private bool     // no other value shares its data, so it can change in place
}

type scope struct {
	variables map[string]*variable
	globals   map[string]bool
	program   *Program // whose functions are in reach
	caller    *scope
	base      bool
}

func newScope(program *Program) *scope {
	return &scope{variables: map[string]*variable{}, globals: map[string]bool{}, program: program}
}

// A Machine runs one program once.
type Machine struct {
	// Pos is the statement at hand.
	Pos model.Pos
	// Doubt is set while it is not known whether the statement at hand runs at all.
	Doubt *model.Error
	// Origins are the labels that the statement at hand has met. The host adds some; variables carry them on.
	Origins []string
	// Skipped holds the places of statements that only print, plot or save.
	Skipped []model.Pos

	host     Host
	scope    *scope
	base     *scope
	globals  map[string]*variable
	files    map[string]*Program
	saved    map[string]Value // what save would have written
	folder   string           // the present one
	paths    []string
	ends     []int // what end stands for in the subscripts at hand
	steps    int
	calls    int
	trying   int
	failures int
	halt     error

	savedUnknown bool // some save had arguments that are not known
}

// New returns a machine with an empty workspace.
func New(host Host) *Machine {
	m := &Machine{host: host, base: newScope(nil), globals: map[string]*variable{}, files: map[string]*Program{},
		saved: map[string]Value{}, paths: []string{"."}, folder: modelFolder}
	m.scope, m.base.base = m.base, true
	return m
}

// Run runs a program, until its end or an error.
func (m *Machine) Run(program *Program) error {
	m.base.program = program
	m.runWhole(program.body)
	return m.halt
}

// Halted returns the error that has stopped the run, if any.
func (m *Machine) Halted() error { return m.halt }

func (m *Machine) stop(err error) {
	if m.halt == nil {
		m.halt = err
	}
}

// Fail returns an unknown value that blames the statement at hand.
func (m *Machine) Fail(message string) Value {
	m.failures++
	m.Spend(10)
	return Doubtful(&model.Error{Pos: m.Pos, Message: message})
}

// refuse stops at a statement that could do anything.
func (m *Machine) refuse(message string, details ...string) {
	m.stop(&model.Error{Pos: m.Pos, Message: message, Kind: errRefused,
		Details: append(details, "it could change the results: take it out, or write what it does as plain assignments")})
}

// Spend counts work against the limit, and reports whether the run goes on.
func (m *Machine) Spend(steps int) bool {
	if m.steps += steps; m.steps > MaxSteps && m.halt == nil {
		m.halt = &model.Error{Pos: m.Pos, Message: fmt.Sprintf("the file's MATLAB takes more than %d steps, which is dsgo's limit", MaxSteps),
			Details: []string{"do long computations beforehand, and load their results from a .mat file"}}
	}
	return m.halt == nil
}

// room reports whether an array of this size may be made, and counts it.
func (m *Machine) room(rows, cols int) bool {
	return rows <= MaxElements && cols <= MaxElements && rows*cols <= MaxElements && m.Spend(rows*cols/8)
}

func (m *Machine) tooLarge() Value {
	return m.Fail(fmt.Sprintf("this array would have more than %d elements, which is dsgo's limit", MaxElements))
}

// Note adds labels to Origins.
func (m *Machine) Note(origins ...string) {
	for _, origin := range origins {
		if at, found := slices.BinarySearch(m.Origins, origin); !found {
			m.Origins = slices.Insert(slices.Clip(m.Origins), at, origin)
		}
	}
	m.Spend(len(origins))
}

func (m *Machine) table(name string) map[string]*variable {
	if m.scope.globals[name] {
		return m.globals
	}
	return m.scope.variables
}

func (m *Machine) hosted(name string) bool {
	return (m.scope.base || m.scope.globals[name]) && m.host.Owns(name)
}

func (m *Machine) isVariable(name string) bool { return m.table(name)[name] != nil || m.hosted(name) }

// Assign sets a variable.
func (m *Machine) Assign(name string, v Value) {
	if m.Doubt != nil {
		v = Doubtful(m.Doubt)
	}
	if m.hosted(name) {
		m.stop(m.host.Set(name, "", v))
		return
	}
	m.table(name)[name] = &variable{value: v, origins: m.Origins}
}

// Reference evaluates a name, which may be followed by fields, and then by arguments or subscripts if args is not nil.
func (m *Machine) Reference(path []string, args []Value) Value {
	n := &node{op: "name", name: path[0]}
	for _, field := range path[1:] {
		n = &node{op: ".", args: []*node{n, literal(Text(field))}}
	}
	if args != nil {
		n = &node{op: "()", args: []*node{n}}
		for _, arg := range args {
			n.args = append(n.args, literal(arg))
		}
	}
	return m.value(n)
}

// Has reports whether the file's workspace holds a variable.
func (m *Machine) Has(name string) bool { return m.base.variables[name] != nil }
