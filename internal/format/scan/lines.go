package scan

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode"

	"fairenum/internal/model"
)

// Lines reads text a line at a time, whether lines end in LF, CRLF or CR.
type Lines struct {
	scanner  *bufio.Scanner
	searched int // bytes of the coming line that are known to hold no ending

	Number int    // of the current line, from 1
	Text   []byte // valid until the next line is read
}

// NewLines returns a reader of the lines in r.
func NewLines(r io.Reader) *Lines {
	l := &Lines{scanner: bufio.NewScanner(r)}
	l.scanner.Buffer(make([]byte, 16<<10), MaxLineBytes)
	l.scanner.Split(l.cutLine)
	return l
}

func (l *Lines) cutLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := l.searched + lineEnd(data[l.searched:])
	l.searched = 0
	switch {
	case end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n':
		return end + 2, data[:end], nil
	case end+1 < len(data), end < len(data) && (atEOF || data[end] == '\n'):
		return end + 1, data[:end], nil
	case atEOF && end > 0:
		return end, bytes.TrimSuffix(data, []byte("\x1a")), nil // DOS ends a file with Ctrl-Z
	}
	l.searched = end
	return 0, nil, nil
}

// lineEnd returns the place of the first LF or CR, or the length. It searches a piece at a time,
// or a file without any LF would be searched to its end for each line.
func lineEnd(data []byte) int {
	const piece = 128
	for start := 0; start < len(data); start += piece {
		part := data[start:min(start+piece, len(data))]
		lf := bytes.IndexByte(part, '\n')
		if lf >= 0 {
			part = part[:lf]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			return start + cr
		} else if lf >= 0 {
			return start + lf
		}
	}
	return len(data)
}

// Next moves to the next line. After a failed read it stops, as the line may be cut short.
func (l *Lines) Next() bool {
	if !l.scanner.Scan() || l.scanner.Err() != nil {
		return false
	}
	l.Number++
	l.Text = l.scanner.Bytes()
	return true
}

// Each calls visit on every line, and puts its error on that line.
func (l *Lines) Each(visit func() error) error {
	for l.Next() {
		if err := CheckFields(l.Text); err != nil {
			return OnLine(l.Number, err)
		} else if err := visit(); err != nil {
			return OnLine(l.Number, err)
		}
	}
	return l.Err()
}

// maxFields leaves room for a row with a column for each variable.
const maxFields = model.MaxVariables + 100

// CheckFields refuses a line with too many fields before it is split, which takes 24 bytes for each.
func CheckFields(line []byte) error {
	if len(line) <= maxFields {
		return nil
	}
	fields, inField := 0, false
	for _, c := range string(line) {
		separator, blank := c == ',' || c == ';' || c == '|' || c == '\t', unicode.IsSpace(c)
		if separator || blank && inField {
			fields++
		}
		if inField = !separator && !blank; fields >= maxFields {
			return fmt.Errorf("the line has more than the limit of %d fields", maxFields)
		}
	}
	return nil
}

// Err returns why the lines stopped early, if they did.
func (l *Lines) Err() error {
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = fmt.Errorf("the line is longer than the limit of %d MiB", MaxLineBytes>>20)
	}
	return OnLine(l.Number+1, err)
}
