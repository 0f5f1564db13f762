package scan

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Python takes apart what Python prints for dicts, tuples, lists, strings and numbers, and JSON of the
// same shapes. It never evaluates anything.
type Python struct {
	source *bufio.Reader
	err    error // of the source
	word   []byte
	depth  int

	Line int
}

const maxPythonDepth = 32

// NewPython returns a reader of the literals in r.
func NewPython(r io.Reader) *Python { return &Python{source: bufio.NewReader(r), Line: 1} }

// Reset starts again on other text.
func (p *Python) Reset(r io.Reader) {
	p.source.Reset(r)
	p.err, p.depth, p.Line = nil, 0, 1
}

// next returns the next byte, or 0 at the end.
func (p *Python) next() byte {
	if p.err != nil {
		return 0
	}
	c, err := p.source.ReadByte()
	if p.err = err; err == nil && c == 0 {
		p.err = errors.New("it holds a zero byte, so it is damaged")
	}
	return c
}

// Peek passes over blanks and comments, and returns the next byte without reading it, or 0 at the end.
func (p *Python) Peek() byte {
	for comment, afterCR := false, false; ; {
		c := p.next()
		switch {
		case c == 0:
			return 0
		case c == '\r' || c == '\n':
			if comment = false; c == '\r' || !afterCR {
				p.Line++
			}
		case c == '#':
			comment = true
		case !comment && c > ' ':
			_ = p.source.UnreadByte()
			return c
		}
		afterCR = c == '\r'
	}
}

// Accept reads the next byte if it is c.
func (p *Python) Accept(c byte) bool { return p.Peek() == c && p.next() == c }

// Expect fails unless the next byte is c.
func (p *Python) Expect(c byte) error {
	if p.Accept(c) {
		return nil
	}
	return p.Unexpected(fmt.Sprintf("%q", c))
}

// Unexpected returns an error that shows what stands where something else should.
func (p *Python) Unexpected(wanted string) error {
	switch {
	case p.Peek() != 0:
		ahead, _ := p.source.Peek(20)
		found, _, _ := strings.Cut(string(ahead), "\n")
		return fmt.Errorf("expected %s, but found %s", wanted, Quote(strings.TrimSpace(found)))
	case errors.Is(p.err, io.EOF):
		return fmt.Errorf("the file is truncated: it ends where %s should follow", wanted)
	}
	return p.err
}

// End fails unless the input has ended cleanly.
func (p *Python) End() error {
	if p.Peek() == 0 && errors.Is(p.err, io.EOF) {
		return nil
	}
	return p.Unexpected("the end of the file")
}

// Items reads a bracket, and calls item for each item up to the bracket's partner. Commas separate
// the items; between square brackets blanks will do, as NumPy prints them.
func (p *Python) Items(opening byte, item func() error) error {
	if err := p.Expect(opening); err != nil {
		return err
	}
	if p.depth++; p.depth > maxPythonDepth {
		return fmt.Errorf("brackets nest deeper than the limit of %d", maxPythonDepth)
	}
	closing := ")]}"[strings.IndexByte("([{", opening)]
	for !p.Accept(closing) {
		if err := item(); err != nil {
			return err
		}
		if !p.Accept(',') && p.Peek() != closing && opening != '[' {
			return p.Unexpected(fmt.Sprintf("a comma or %q", closing))
		}
	}
	p.depth--
	return nil
}

// Members reads a dict whose keys are strings. Member reads the value.
func (p *Python) Members(member func(name string) error) error {
	return p.Items('{', func() error {
		name, err := p.Text()
		if err == nil {
			err = p.Expect(':')
		}
		if err != nil {
			return err
		}
		return member(name)
	})
}

var endsWord = func() (ends [256]bool) {
	for c := range ends {
		ends[c] = c <= ' ' || strings.IndexByte(`,:=#()[]{}<>'"`, byte(c)) >= 0
	}
	return ends
}()

// Word reads a number or a name, which is valid until the next is read. It is empty if neither follows.
func (p *Python) Word() []byte {
	p.word = p.word[:0]
	p.Peek()
	for c := p.next(); c != 0; c = p.next() {
		if endsWord[c] {
			_ = p.source.UnreadByte()
			break
		}
		p.keep(c)
	}
	return p.word
}

func (p *Python) keep(c byte) {
	if p.word = append(p.word, c); len(p.word) > MaxLineBytes {
		p.err = fmt.Errorf("a value is longer than the limit of %d MiB", MaxLineBytes>>20)
	}
}

// Skip passes over one value.
func (p *Python) Skip() (err error) {
	switch c := p.Peek(); {
	case c == '(' || c == '[' || c == '{':
		return p.Items(c, func() error {
			if err := p.Skip(); err != nil || !p.Accept(':') {
				return err
			}
			return p.Skip()
		})
	case p.AtText():
		_, err = p.Text()
	case c == '<': // <class 'int'>, and the like
		for c = p.next(); c != 0 && (c != '>' || p.Peek() != ','); {
			c = p.next()
		}
	case len(p.Word()) == 0:
		err = p.Unexpected("a value")
	case p.Peek() == '(':
		err = p.Skip()
	}
	return err
}
