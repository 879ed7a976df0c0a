// Package report shows the result of an estimation: as one HTML page that works offline, as plots and tables in files,
// and as a table for the terminal. It computes nothing about the model; all figures come from an [estimate.Result].
//
// If the chains have not converged, every page, plot and table says so.
package report
