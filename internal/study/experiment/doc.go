// Package experiment runs policy experiments on any model file, and measures them against the baseline.
//
// A Scenario is a few statements, such as "g += 1 in 1:8" and "b by tau". They become a perfect-foresight
// problem of a model with some more equations, which switch between a variable's path and the model's own rule.
// The results are plain data, which other packages show.
package experiment
