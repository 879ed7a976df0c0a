// Package identify tells which estimated parameters the observables pin down, and how firmly.
//
// [Run] needs no data: it gives ranks, the groups that cannot be told apart, standard errors at a sample's length
// and the worth of each observable, at one point or over the prior. [NewProfile], [NewSurface] and [Movements]
// ask the same of the data at hand, after an estimation.
package identify
