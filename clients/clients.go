// Package clients holds the programs that call dsgo from other languages. It has nothing for Go programs.
package clients

import (
	_ "embed"

	"dsgo/internal/modlang/matlab"
)

// A model file's own MATLAB may call simult_ too. Only a package in this folder can embed it.
//
//go:embed matlab/functions/simult_.m
var simult string

func init() { matlab.Library["simult_.m"] = simult }
