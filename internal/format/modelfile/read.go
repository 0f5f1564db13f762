// Package modelfile reads models from the files that people have. It tells their formats apart, and
// hands each file to the package below that its row in the table of formats.go names.
//
// A reader never guesses a sign, an index base or a factor of two, and never passes over a line
// that looks like data. What it cannot be sure of is a [scan.Error] that names the line and the way out.
package modelfile

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Format names a format of model files, as --format spells it.
type Format = reader.Format

// Options say what a file does not. One that contradicts the file is an error.
type Options = reader.Options

// Parsed is one model of a file.
type Parsed = reader.Parsed

// ReadFile is [Read] for a path, where "-" is standard input.
func ReadFile(path string, options Options) ([]Parsed, error) {
	name, file, err := scan.OpenPath(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(name, file, options)
}

// Read returns the models in r, which may be packed. Every error is an [*scan.Error].
func Read(name string, r io.Reader, options Options) ([]Parsed, error) {
	parsed, err := read(name, r, options)
	if err != nil {
		return nil, scan.InFile(name, err)
	}
	for i := range parsed {
		if parsed[i].Name = name; len(parsed) > 1 {
			parsed[i].Name = fmt.Sprintf("%s#%d", name, i+1)
		}
	}
	return parsed, nil
}

func read(name string, r io.Reader, options Options) ([]Parsed, error) {
	if err := CheckOptions(options); err != nil {
		return nil, err
	}
	in, err := scan.Open(r)
	if err != nil {
		return nil, err
	}
	parsed, err := readAs(in, name, options)
	if err != nil && isQAPLIB(in) { // its numbers alone could be another format's, so that is tried first
		return nil, errors.New(qaplibAdvice)
	}
	return parsed, err
}

// CheckOptions says what is wrong with the options whatever the file, if anything.
func CheckOptions(o Options) error {
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return fmt.Errorf("--format must be one of %s, not %q", scan.List(Formats()), o.Format)
	}
	if o.Vartype != "" && o.Vartype != model.Spin && o.Vartype != model.Binary {
		return fmt.Errorf("--vartype must be spin or binary, not %q", o.Vartype)
	}
	return nil
}
