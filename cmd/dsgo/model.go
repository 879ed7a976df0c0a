package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"dsgo/data"
	"dsgo/estimate"
	"dsgo/internal/modlang/source"
	"dsgo/model"
	"dsgo/model/modfile"
)

// modelFlags are those of every command that takes a MODEL.
type modelFlags struct {
	macros      []string
	settings    settingsValue
	values      valuesValue
	data        string
	dataOptions data.Options
}

// add adds -D, --set and --values.
func (f *modelFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVarP(&f.macros, "define", "D", nil, "define a macro variable, as `NAME=VALUE`")
	cmd.Flags().Var(&f.settings, "set", "give a parameter, stderr_e or corr_a_b a value where the file assigns it")
	f.values.settings = &f.settings
	cmd.Flags().Var(&f.values, "values", "--set each value in a file that calibrate --out wrote")
}

// addData adds --data and the flags of its reader.
func (f *modelFlags) addData(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.data, "data", "", "a data `FILE` or recipe, in place of the one that the model names")
	addReaderFlags(cmd, &f.dataOptions)
}

// load reads the model that a MODEL argument names.
func (f *modelFlags) load(_ *cobra.Command, argument string) (*modfile.File, error) {
	files := source.New(nil)
	path, err := files.Model(argument)
	if err != nil {
		return nil, err
	}
	return modfile.Load(path, modfile.Options{Macros: f.macros, Set: f.settings, ReadFile: files.Read})
}

// input is what estimate.Load needs for a MODEL argument.
func (f *modelFlags) input(argument string) estimate.Input {
	return estimate.Input{Model: argument, Data: f.data, DataOptions: f.dataOptions, Macros: f.macros, Set: f.settings}
}

func printNotes(cmd *cobra.Command, notes []*model.Error) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
}

type settingsValue []modfile.Setting

func (s *settingsValue) String() string { return "" }
func (s *settingsValue) Type() string   { return "NAME=VALUE" }

func (s *settingsValue) Set(text string) error {
	name, number, _ := strings.Cut(text, "=")
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if name = strings.TrimSpace(name); err != nil || name == "" || math.IsNaN(value) || math.IsInf(value, 0) {
		return errors.New("give a name and a number, such as beta=0.99")
	}
	*s = append(*s, modfile.Setting{Name: name, Value: value})
	return nil
}
