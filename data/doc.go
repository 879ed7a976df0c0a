// Package data reads time series, as statistical offices and spreadsheets write them, into a dated table.
//
// [Open] tells the format from a file's content, then looks for the time axis, the names and the values.
// What a file leaves in doubt is an error that names the option that settles it. A recipe, a small text file
// of formulas that builds observables from other files, opens like any data file.
package data
