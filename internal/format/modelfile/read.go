// Package modelfile reads models from the files that people have. A format is one file here,
// and one row in the table of formats.go.
//
// A reader never guesses a sign, an index base or a factor of two, and never passes over a line
// that looks like data. What it cannot be sure of is a [scan.Error] that names the line and the way out.
package modelfile

import (
	"fmt"
	"io"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Options say what a file does not. One that contradicts the file is an error.
type Options struct {
	Format      Format        // empty detects it from the content
	Vartype     model.Vartype // empty takes it from the file
	Maximize    bool
	Independent bool // a graph's independent sets instead of its cliques
}

// Validate says what is wrong with the options whatever the file, if anything.
func (o Options) Validate() error {
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return fmt.Errorf("--format must be one of %s, not %q", scan.List(Formats()), o.Format)
	}
	if o.Vartype != "" && o.Vartype != model.Spin && o.Vartype != model.Binary {
		return fmt.Errorf("--vartype must be spin or binary, not %q", o.Vartype)
	}
	return nil
}

// Problem is one model of a file.
type Problem struct {
	Name     string // the file's, with "#2" and so on where it holds several
	Format   Format
	Model    *model.Model
	Warnings []scan.Warning
	Account  string // how the file was understood, in plain words

	// Rounding is how far the rounding of the coefficients can have moved the gap between two states.
	// It is nil if they are exact.
	Rounding *model.Decimal

	// Shown holds the variables that the file asks to project on, ascending. It is nil if the file names
	// none, and empty if it names an empty list.
	Shown []int32
}

// ReadFile is [Read] for a path, where "-" is standard input.
func ReadFile(path string, options Options) ([]Problem, error) {
	name, file, err := scan.OpenPath(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(name, file, options)
}

// Read returns the problems in r, which may be packed. Every error is an [*scan.Error].
func Read(name string, r io.Reader, options Options) ([]Problem, error) {
	problems, err := read(name, r, options)
	if err != nil {
		return nil, scan.InFile(name, err)
	}
	for i := range problems {
		problems[i].Name = name
		if len(problems) > 1 {
			problems[i].Name = fmt.Sprintf("%s#%d", name, i+1)
		}
	}
	return problems, nil
}

func read(name string, r io.Reader, options Options) ([]Problem, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	in, err := scan.Open(r)
	if err != nil {
		return nil, err
	}
	return readAs(in, name, options)
}
