package scan

import (
	"bufio"
	"bytes"
	"fmt"

	"fairenum/internal/model"
)

// Python writes NaN and Infinity, which JSON lacks. Valid JSON of the same length stands in for them,
// so that a member which nobody reads may hold them.
const (
	nanStandIn      = `"!"`
	infinityStandIn = "1e999999"
)

var errNotFinite = fmt.Errorf("NaN or Infinity %w", model.ErrNotFinite)

// nonFiniteFilter puts in the stand-ins.
type nonFiniteFilter struct {
	source            *bufio.Reader
	inString, escaped bool
	pending           string // the rest of a stand-in
}

func (f *nonFiniteFilter) Read(p []byte) (int, error) {
	n, err := f.source.Read(p)
	for i, c := range p[:n] {
		switch {
		case f.pending != "":
			p[i], f.pending = f.pending[0], f.pending[1:]
		case f.escaped:
			f.escaped = false
		case c == '"':
			f.inString = !f.inString
		case f.inString:
			f.escaped = c == '\\'
		case c == 'N' && f.follows(p[i:n], "NaN"):
			p[i], f.pending = nanStandIn[0], nanStandIn[1:]
		case c == 'I' && f.follows(p[i:n], "Infinity"):
			p[i], f.pending = infinityStandIn[0], infinityStandIn[1:]
		}
	}
	return n, err
}

// follows reports whether the word starts at the given bytes, which end where the source goes on.
func (f *nonFiniteFilter) follows(read []byte, word string) bool {
	if len(read) >= len(word) {
		return bytes.HasPrefix(read, []byte(word))
	}
	rest, _ := f.source.Peek(len(word) - len(read))
	return string(read)+string(rest) == word
}
