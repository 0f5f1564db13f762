package scan

import (
	"errors"
	"fmt"
)

// Error is a fault in a file, or in the options it was read with.
type Error struct {
	File string
	Line int // from 1; 0 when no one line is at fault
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", Printable(e.File), e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", Printable(e.File), e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// ErrorAt returns an error on a line of a file that InFile names later.
func ErrorAt(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

// OnLine gives err a line, unless it is nil or has one.
func OnLine(line int, err error) error {
	if _, located := errors.AsType[*Error](err); located || err == nil {
		return err
	}
	return &Error{Line: line, Err: err}
}

// InFile gives err the name of its file.
func InFile(name string, err error) error {
	if located, ok := errors.AsType[*Error](err); ok {
		return &Error{File: name, Line: located.Line, Err: located.Err}
	}
	return &Error{File: name, Err: err}
}
