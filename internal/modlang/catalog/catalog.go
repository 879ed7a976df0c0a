// Package catalog lists Dynare's commands and options, and what dsgo does with each.
// The parser, the interpreter and the page docs/reference/language.md are all driven by this one table.
package catalog

import (
	"slices"
	"strings"
)

// Status is what dsgo does with a command or option.
type Status uint8

// The statuses. The kinds of refusal differ in how far the thing refused reaches.
const (
	Supported     Status = iota
	Ignored              // it changes no number that dsgo gives
	RefusedOutput        // dsgo does not compute it, but later commands do not depend on it
	RefusedFilter        // it changes only the filtering of data that follows it
	RefusedOnward        // it changes what follows it
	RefusedFile          // it changes the model itself, wherever it stands
)

// A Command is a keyword of the language, or a function of Dynare's that files call like one.
type Command struct {
	Name     string
	Status   Status
	Block    bool   // runs to "end;"
	Function bool   // reaches Dynare as a line of MATLAB
	Topic    string // of a refusal, such as "optimal policy"
	Options  Options
}

// Options holds a command's options, by status, as names set apart by spaces.
type Options struct{ Supported, Ignored, Refused string }

// Status tells what dsgo does with an option, and whether it knows it at all.
func (o Options) Status(name string) (Status, bool) {
	has := func(list string) bool { return slices.Contains(strings.Fields(list), name) }
	switch {
	case has(o.Supported):
		return Supported, true
	case has(o.Refused):
		return RefusedOutput, true
	}
	return Ignored, has(o.Ignored) || has(Display)
}

var byName = func() map[string]*Command {
	index := map[string]*Command{}
	for i := range Commands {
		index[Commands[i].Name] = &Commands[i]
	}
	return index
}()

// Find returns the command with this lower-case name, or nil.
func Find(name string) *Command { return byName[name] }

// like makes a command for each name in a list.
func like(pattern Command, names string) []Command {
	var commands []Command
	for name := range strings.FieldsSeq(names) {
		pattern.Name = name
		commands = append(commands, pattern)
	}
	return commands
}
