package forecast

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dsgo/internal/files/text"
	"dsgo/internal/infer"
	"dsgo/internal/series/recipe"
	"dsgo/model"
	"dsgo/model/modfile"
)

// A definition is a formula as written, with all that it refers to.
type definition struct {
	infer.Label
	pos                   model.Pos            // in the model file, if it stands there
	steps                 []*recipe.Definition // the definitions that it needs, and last its own
	variables, parameters []int
}

func (d *definition) own() *recipe.Definition { return d.steps[len(d.steps)-1] }

func (d *definition) fault(err error) error { return fmt.Errorf("the formula %s: %w", d.Name, err) }

const mostFormulas = 200

var showLine = regexp.MustCompile(`^\s*(?://|%)\s*dsgo:\s*show\s+(.*)`)

// definitions collects formulas. A later one may use the earlier ones, and replaces any of the model file's that has its name.
type definitions struct {
	model    *model.Model
	all      []*definition
	order    []*recipe.Definition
	warnings []infer.Note
}

// readDefinitions takes the model file's formulas and then the given ones.
func readDefinitions(m *model.Model, sources []modfile.Source, show []string) (*definitions, error) {
	ds := &definitions{model: m}
	for _, source := range sources {
		if !bytes.Contains(source.Content, []byte("dsgo:")) {
			continue
		}
		for i, line := range strings.Split(text.Decode(source.Content), "\n") {
			if match, pos := showLine.FindStringSubmatch(line), (model.Pos{File: source.Path, Line: i + 1}); match != nil {
				if err := ds.add(match[1], pos); err != nil {
					ds.leaveOut(pos, err)
				}
			}
		}
	}
	for _, line := range show {
		if err := ds.add(line, model.Pos{}); err != nil {
			return nil, err
		}
	}
	return ds, nil
}

// leaveOut warns of a fault in the model file. It is no error, since a run's copy of that file cannot be mended.
func (ds *definitions) leaveOut(pos model.Pos, err error) {
	ds.warnings = append(ds.warnings, infer.Note{Warning: true, Message: fmt.Sprintf("The formula at %v is left out.", pos),
		Details: strings.Split(err.Error(), "\n  ")})
}

func (ds *definitions) index(name string) int {
	return slices.IndexFunc(ds.all, func(d *definition) bool { return d.Name == name })
}

func (ds *definitions) add(line string, pos model.Pos) error {
	own, err := recipe.ParseDefinition(line)
	if err != nil {
		return fmt.Errorf("cannot read the formula %s: %w", text.Quote(line), err)
	}
	d, m, again := &definition{Label: infer.Label{Name: own.Name, LongName: own.Title}, pos: pos}, ds.model, ds.index(own.Name)
	switch {
	case slices.Concat(m.Variables, m.Shocks, m.Parameters).Index(d.Name) >= 0:
		return d.fault(errors.New("the model has that name already\n  give the formula a name of its own"))
	case again >= 0 && ds.all[again].pos.Line == 0:
		return d.fault(errors.New("it is defined twice"))
	case len(ds.all) >= mostFormulas:
		return d.fault(fmt.Errorf("it is past dsgo's limit of %d formulas", mostFormulas))
	}
	if err := ds.resolve(d, own); err != nil {
		return d.fault(err)
	}
	if again >= 0 {
		ds.all = slices.Delete(ds.all, again, again+1)
	}
	ds.all, ds.order = append(ds.all, d), append(ds.order, own)
	return nil
}

// resolve finds what a formula's names stand for.
func (ds *definitions) resolve(d *definition, own *recipe.Definition) error {
	m, needed := ds.model, map[*recipe.Definition]bool{}
	for _, name := range own.Names() {
		switch v, p, earlier := m.Variables.Index(name), m.Parameters.Index(name), ds.index(name); {
		case v >= 0:
			d.variables = append(d.variables, v)
		case p >= 0:
			d.parameters = append(d.parameters, p)
		case earlier >= 0:
			e := ds.all[earlier]
			d.variables, d.parameters = append(d.variables, e.variables...), append(d.parameters, e.parameters...)
			for _, step := range e.steps {
				needed[step] = true
			}
		case own.Called(name): // working it out lists the functions
		case m.Shocks.Index(name) >= 0:
			return fmt.Errorf("%s is a shock, and a formula takes variables and parameters", name)
		default:
			known := slices.Concat(m.Variables.Names(), infer.Map(ds.all, func(d *definition) string { return d.Name }), m.Parameters.Names())
			_, err := text.Find("variable", []string{name}, known)
			return err
		}
	}
	if d.variables == nil && !own.Helper {
		return errors.New("it uses none of the model's variables\n  write 'let' before it to use it in other formulas only")
	}
	slices.Sort(d.variables)
	slices.Sort(d.parameters)
	d.variables, d.parameters = slices.Compact(d.variables), slices.Compact(d.parameters)
	d.steps = append(slices.DeleteFunc(slices.Clone(ds.order), func(step *recipe.Definition) bool { return !needed[step] }), own)
	return nil
}

// yearlyMean defines the year's mean of a variable or a formula, under the same label.
func (ds *definitions) yearlyMean(l infer.Label) (*definition, error) {
	d := &definition{Label: l}
	own, err := recipe.ParseDefinition(fmt.Sprintf("%s = yearly(%[1]s)", l.Name))
	if err == nil {
		err = ds.resolve(d, own)
	}
	return d, err
}
