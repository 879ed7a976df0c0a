// Package catalog lists Dynare's commands and options, and what dsgo does with each.
// The parser, the interpreter and the page docs/reference/dynare-commands.md are all driven by this one table.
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
	Ignored              // it changes no number that dsgo gives, for a stated Reason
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
	Reason   Reason // why an ignored command changes no number
	Options  Options
}

// Options holds a command's options, by status, as names set apart by spaces.
type Options struct {
	Supported, Refused string
	Ignored            Reasons
}

// A Reason says why something that dsgo ignores changes none of the numbers that it gives.
type Reason string

// The reasons. Each completes the sentence "It is ignored because ...".
const (
	Display     Reason = "it governs only Dynare's printing, windows and files"
	ExtraOutput Reason = "it asks for more output or for less, and nothing later reads that output"
	Algorithm   Reason = "it picks or tunes a way to the same result, and dsgo takes its own"
	Tolerance   Reason = "it says when a number counts as zero or as converged, for which dsgo has its own tests"
	Sampler     Reason = "it tunes Dynare's mode search, sampler or random numbers, and leaves the distribution as it is"
	HigherOrder Reason = "it acts only on an estimation above first order"
	Validation  Reason = "it only turns one of Dynare's checks of the file on or off"
	NeverRead   Reason = "Dynare accepts it, and then never reads it or overwrites it"
	OfRefused   Reason = "it acts only through a command or option that dsgo refuses"
	Derived     Reason = "Dynare fills it in from the file or from other options"
	Stops       Reason = "it lets Dynare go on from a partial solution, where dsgo stops with an error"
)

// Reasons holds ignored names, set apart by spaces, under the reason that applies to them.
type Reasons map[Reason]string

// Of gives the reason for which a name is ignored, and whether it is listed.
func (r Reasons) Of(name string) (Reason, bool) {
	for reason, names := range r {
		if has(names, name) {
			return reason, true
		}
	}
	return "", false
}

func has(list, name string) bool { return slices.Contains(strings.Fields(list), name) }

// Status tells what dsgo does with an option, and whether it knows it at all.
func (o Options) Status(name string) (Status, bool) {
	switch {
	case has(o.Supported, name):
		return Supported, true
	case has(o.Refused, name):
		return RefusedOutput, true
	}
	_, listed := o.Ignored.Of(name)
	return Ignored, listed || has(DisplayOptions, name) || name == "nograph" // which acts in every command, with no binding
}

// with adds to the options of another command.
func (o Options) with(supported string, ignored Reasons) Options {
	for reason, names := range o.Ignored {
		ignored[reason] = strings.TrimSpace(ignored[reason] + " " + names)
	}
	return Options{strings.TrimSpace(o.Supported + " " + supported), o.Refused, ignored}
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
