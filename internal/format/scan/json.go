package scan

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"fairenum/internal/model"
)

// JSON streams JSON without rounding its numbers, and knows the line it is on.
type JSON struct {
	decoder  *jsontext.Decoder
	source   nonFiniteFilter
	bytes    int64 // given to the decoder so far
	newlines int   // among them
}

// NewJSON returns a reader of the JSON in r.
func NewJSON(r io.Reader) *JSON {
	j := &JSON{source: nonFiniteFilter{source: bufio.NewReaderSize(r, 32<<10)}}
	j.decoder = jsontext.NewDecoder(j)
	return j
}

// IsJSON reports whether the content starts like a JSON object.
func (in *Input) IsJSON() bool { return bytes.HasPrefix(bytes.TrimSpace(in.Head), []byte("{")) }

// Read feeds the decoder in small pieces, so that Line has few unread bytes to search.
func (j *JSON) Read(p []byte) (int, error) {
	if j.bytes-j.decoder.InputOffset() > MaxLineBytes {
		return 0, fmt.Errorf("a value is longer than the limit of %d MiB", MaxLineBytes>>20)
	}
	n, err := j.source.Read(p[:min(len(p), 2<<10)])
	j.bytes += int64(n)
	j.newlines += bytes.Count(p[:n], []byte("\n"))
	return n, err
}

// Line returns the line on which the last token ended.
func (j *JSON) Line() int {
	return 1 + j.newlines - bytes.Count(j.decoder.UnreadBuffer(), []byte("\n"))
}

// Document reads an object that is all of the input, and that has the required members.
func (j *JSON) Document(member func(name string) error, required ...string) error {
	required = slices.Clone(required)
	err := j.Object(func(text []byte) error {
		name := string(text)
		required = slices.DeleteFunc(required, func(wanted string) bool { return wanted == name })
		return member(name)
	})
	if err == nil && j.More() {
		err = errors.New("more follows the JSON object; a file holds one")
	}
	if err == nil {
		err = j.End()
	}
	if err != nil {
		return j.Locate(err)
	}
	if len(required) > 0 {
		return fmt.Errorf("the JSON object lacks %s", List(required))
	}
	return nil
}

// More reports whether another value follows.
func (j *JSON) More() bool { return j.decoder.PeekKind() != 0 }

// End fails unless the input has ended cleanly.
func (j *JSON) End() error {
	if _, err := j.decoder.ReadToken(); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// Locate puts an error on its line and member, and words the decoder's errors for people.
func (j *JSON) Locate(err error) error {
	line, where := j.Line(), j.decoder.StackPointer()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		unread := j.decoder.UnreadBuffer()
		at := min(max(0, int(syntax.ByteOffset-j.decoder.InputOffset())), len(unread))
		line, where = line+bytes.Count(unread[:at], []byte("\n")), syntax.JSONPointer
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF):
			err = errors.New("the file is truncated: the JSON ends too early")
		case strings.Contains(syntax.Err.Error(), "UTF-8"):
			err = errors.New("the text is in an unknown encoding; save the file as UTF-8")
		default:
			err = fmt.Errorf("invalid JSON: %w", syntax.Err)
		}
	} else if errors.Is(err, io.EOF) {
		err = errors.New("it is empty")
	}
	if where != "" {
		err = fmt.Errorf("%w (at %s)", err, Printable(Shorten(string(where))))
	}
	return OnLine(line, err)
}

func (j *JSON) expect(kind jsontext.Kind, what string) error {
	token, err := j.decoder.ReadToken()
	if err == nil && token.Kind() != kind {
		if token.String() == strings.Trim(nanStandIn, `"`) {
			return errNotFinite
		}
		return fmt.Errorf("expected %s, but found %s", what, Quote(token.String()))
	}
	return err
}

// Object calls member for each name, which is valid until member reads the value.
func (j *JSON) Object(member func(name []byte) error) error {
	if err := j.expect('{', "a JSON object"); err != nil {
		return err
	}
	for j.decoder.PeekKind() != '}' {
		name, err := j.decoder.ReadValue()
		if err != nil {
			return err
		}
		if bytes.IndexByte(name, '\\') < 0 {
			name = name[1 : len(name)-1]
		} else if name, err = jsontext.AppendUnquote(nil, name); err != nil {
			return err
		}
		if err := member(name); err != nil {
			return err
		}
	}
	return j.expect('}', "}")
}

// Array calls item for each item of a list.
func (j *JSON) Array(item func() error) error {
	if err := j.expect('[', "a list"); err != nil {
		return err
	}
	for j.decoder.PeekKind() != ']' {
		if err := item(); err != nil {
			return err
		}
	}
	return j.expect(']', "]")
}

// Skip passes over one value.
func (j *JSON) Skip() error { return j.decoder.SkipValue() }

func (j *JSON) number() ([]byte, error) {
	if j.decoder.PeekKind() != '0' {
		return nil, j.expect('0', "a number")
	}
	text, err := j.decoder.ReadValue()
	if string(bytes.TrimPrefix(text, []byte("-"))) == infinityStandIn {
		return nil, errNotFinite
	}
	return text, err
}

// Decimal reads a number exactly.
func (j *JSON) Decimal() (model.Decimal, error) {
	text, err := j.number()
	if err != nil {
		return model.Decimal{}, err
	}
	value, _, err := ParseNumber(text)
	return value, err
}

// Integer reads a whole number from low to high.
func (j *JSON) Integer(low, high int64) (int64, error) {
	text, err := j.number()
	if err != nil {
		return 0, err
	}
	value, whole := ParseInteger(text)
	if !whole {
		number, _, err := ParseNumber(text)
		if err != nil {
			return 0, err
		}
		value, whole = number.Int64()
	}
	if !whole || value < low || value > high {
		return 0, fmt.Errorf("%s is out of range: it must be a whole number from %d to %d", Shorten(string(text)), low, high)
	}
	return value, nil
}

// Text reads a string.
func (j *JSON) Text() (string, error) {
	if j.decoder.PeekKind() != '"' {
		return "", j.expect('"', "a string")
	}
	token, err := j.decoder.ReadToken()
	if err != nil {
		return "", err
	}
	return token.String(), nil
}

// Boolean reads true or false.
func (j *JSON) Boolean() (bool, error) {
	if j.decoder.PeekKind() == 't' {
		return true, j.Skip()
	}
	return false, j.expect('f', "true or false")
}

// Peek returns the kind of the next token without reading it.
func (j *JSON) Peek() jsontext.Kind { return j.decoder.PeekKind() }
