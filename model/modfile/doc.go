// Package modfile reads Dynare's .mod files, as they are: macros, declarations, blocks, and the plain MATLAB between
// them. A file either yields what Dynare would compute with, or is turned down with the line and the reason.
//
// Load builds the model. A .mod file is also a script, whose values change from line to line, so the methods of
// File run it up to the command that they are asked about.
package modfile
