// Package calibrate chooses a model's parameters so that it hits targets: expressions in its steady state, moments
// and impulse responses, set to numbers or to the data's own values.
//
// With as many unknowns as targets, Solve hits them exactly; with more targets, it minimises a weighted distance.
// An unknown acts as a modfile.Setting does, so the values that the file derives from it follow.
package calibrate
