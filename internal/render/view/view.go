// Package view has the parts from which pages about estimates are built: wording, bands, densities, responses and long tables.
// Package report builds a run's page from them, and the packages below this one build those of the studies.
package view

import (
	"dsgo/internal/render/bundle"
)

// A Folder is a bundle, with the choice of what gets files in it.
type Folder struct {
	*bundle.Bundle
	Chosen Choice
}

// NewFolder returns an empty folder whose figures all carry the warning.
func NewFolder(format string, threads int, warning string) (*Folder, error) {
	b, err := bundle.New(format, threads)
	b.Warning = warning
	return &Folder{Bundle: b}, err
}
