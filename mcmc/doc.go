// Package mcmc draws from any log density with parallel Metropolis chains.
//
// [Run] starts the chains spread around the modes that it is given, learns
// its proposals in a warm-up, freezes them, and samples until every parameter
// has a rank-normalised split R-hat below [MaxRHat] and bulk and tail
// effective sample sizes of at least [MinESS].
//
// The draws depend on the problem, the seed, the method and the number of
// chains. They never depend on the number of threads or on timing, and a run
// resumed from a checkpoint equals an unbroken one bit for bit.
package mcmc
