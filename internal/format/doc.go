// Package format holds what reads and writes people's files, and the tests that cross its parts:
//
//   - modelfile reads models, through a package for each family of formats.
//   - statefile reads recorded reads and known sets, and writes states.
//   - scan is what they share: unpacking, encodings, lines, fields, numbers, JSON, errors and warnings.
package format
