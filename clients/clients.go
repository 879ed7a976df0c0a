// Package clients holds the programs that call dsgo from other languages.
package clients

import _ "embed"

// Simult is the source of the MATLAB client's simult_, which a model file's own MATLAB may call too. It serves dsgo's own packages.
//
//go:embed matlab/functions/simult_.m
var Simult string
