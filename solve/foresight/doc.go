// Package foresight computes deterministic paths: how the economy moves from a given history to given terminal
// values when everyone knows all future shocks from the first period on.
//
// The equations of all periods are solved together by Newton's method. Time and memory are linear in the horizon.
// A model.Scenario states the problem; package modfile builds one from a Dynare file.
package foresight
