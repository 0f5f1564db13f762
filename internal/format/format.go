// Package format reads models and recorded reads from the files that people have, and writes
// states in the formats of their tools.
//
// A reader never guesses a sign, an index base or a factor of two, and never passes over a line
// that looks like data. What it cannot be sure of is an [Error] that names the line and the way out.
package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"fairenum/internal/model"
)

// Format names a format of model files.
type Format string

// The formats, as --format spells them.
const (
	COO     Format = "coo"
	QBSolv  Format = "qbsolv"
	BQM     Format = "bqm"
	BQPJSON Format = "bqpjson"
	MaxCut  Format = "maxcut"
	BiqMac  Format = "biqmac"
	ORLib   Format = "orlib"
	Clique  Format = "clique"
	CNF     Format = "cnf"
	WCNF    Format = "wcnf"
	CSV     Format = "csv"
)

// Formats returns every format of model files.
func Formats() []Format {
	return []Format{COO, QBSolv, BQM, BQPJSON, MaxCut, BiqMac, ORLib, Clique, CNF, WCNF, CSV}
}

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
		return fmt.Errorf("--format must be one of %s, not %q", list(Formats()), o.Format)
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
	Warnings []Warning
	Account  string // how the file was understood, in plain words
}

// Error is a fault in a file, or in the options it was read with.
type Error struct {
	File string
	Line int // from 1; 0 when no one line is at fault
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", printable(e.File), e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", printable(e.File), e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// ReadFile is [Read] for a path, where "-" is standard input.
func ReadFile(path string, options Options) ([]Problem, error) {
	name, file, err := openPath(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Read(name, file, options)
}

// Read returns the problems in r, which may be gzipped. Every error is an [*Error].
func Read(name string, r io.Reader, options Options) ([]Problem, error) {
	problems, err := read(name, r, options)
	if err != nil {
		return nil, inFile(name, err)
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
	in, err := open(r)
	if err != nil {
		return nil, err
	}
	return readAs(in, name, options)
}

// errorAt returns an error on a line of a file that inFile names later.
func errorAt(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

// onLine gives err a line, unless it is nil or has one.
func onLine(line int, err error) error {
	if _, located := errors.AsType[*Error](err); located || err == nil {
		return err
	}
	return &Error{Line: line, Err: err}
}

func inFile(name string, err error) error {
	if located, ok := errors.AsType[*Error](err); ok {
		return &Error{File: name, Line: located.Line, Err: located.Err}
	}
	return &Error{File: name, Err: err}
}

func list[T ~string](names []T) string {
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = string(name)
	}
	return strings.Join(words, ", ")
}
