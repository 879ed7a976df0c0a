// Package models holds the model files that ship with dsgo, and their data.
package models

import (
	"embed"
	"path/filepath"
	"strings"
)

//go:embed */*
var files embed.FS

// A Model is a shipped .mod file.
type Model struct {
	Name   string // what commands take in place of a path
	Title  string
	Credit string // the paper and the data's publishers
}

// All lists the shipped models.
func All() []Model {
	return []Model{{
		Name:  "hubert3",
		Title: "The Czech Ministry of Finance's small open economy model, with Czech data",
		Credit: "Aliyev, Bobkova and Stork (2014), Ministry of Finance of the Czech Republic, Working Paper 1/2014. " +
			"Data: Eurostat, Czech Statistical Office, Czech National Bank, European Central Bank.",
	}, {
		Name:  "hubert3-fiscal",
		Title: "The same model for forecasts, with taxes, benefits and debt, on Czech data through 2025",
		Credit: "After Aliyev, Bobkova and Stork (2014). Data: Eurostat, Czech Statistical Office, Czech National Bank, " +
			"European Central Bank, European Commission (AMECO), OECD.",
	}, {
		Name:   "castanheira",
		Title:  "A small open economy in which public and private consumption are complements, under a peg or a float",
		Credit: "Castanheira (2015), Fiscal multipliers and non-separable preferences in a small open economy model, ISCTE-IUL.",
	}, {
		Name:   "baby-makro",
		Title:  "A small version of the Danish Ministry of Finance's model, with 75 overlapping generations and search frictions",
		Credit: "Druedahl (2023), Baby-MAKRO, note of 6 March 2023.",
	}, {
		Name:   "norway",
		Title:  "A fiscal model of mainland Norway, with its oil fund, taxes and public employment; its dynamics rest on placeholders",
		Credit: "Frankovic, Kanik and Saxegaard (2019), A microfounded model for fiscal policy analysis, Norwegian Ministry of Finance.",
	}, {
		Name:  "drautzburg-uhlig",
		Title: "Fiscal stimulus in the United States, with distortionary taxes and the lower bound; its values are not the authors' estimates",
		Credit: "Drautzburg and Uhlig (2011), Fiscal Stimulus and Distortionary Taxation, NBER Working Paper 17111. Most values: " +
			"Smets and Wouters (2007).",
	}}
}

// Lookup finds a shipped model by name.
func Lookup(name string) (Model, bool) {
	for _, m := range All() {
		if m.Name == name {
			return m, true
		}
	}
	return Model{}, false
}

// Path is the name under which ReadFile finds the model's .mod file.
// Dynare takes no hyphen in a file's name.
func (m Model) Path() string { return m.Name + "/" + strings.ReplaceAll(m.Name, "-", "_") + ".mod" }

// ReadFile reads a shipped file, such as "hubert3/observables.csv".
func ReadFile(path string) ([]byte, error) { return files.ReadFile(filepath.ToSlash(path)) }
