// Package priors holds the prior distributions of DSGE estimation, given as
// economists give them: by mean and standard deviation, with Dynare's
// conventions.
//
// [New] turns a [Spec] into a [Prior], which is immutable and safe for
// concurrent use. An [Interval] maps a prior's support to the real line, where
// optimisers and samplers need not know of bounds.
package priors
