// Package model describes a DSGE model: its variables, shocks, parameters and equations, with
// exact derivatives compiled once. It knows no file syntax; package modfile reads a model from
// a Dynare file.
//
// A Model never changes, so goroutines may share it. The numbers that go with it are a Calibration.
package model
