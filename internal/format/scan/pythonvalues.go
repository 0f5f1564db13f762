package scan

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"fairenum/internal/model"
)

// scalarType matches what NumPy 2, and Python's decimal module, print around a number or a name.
var scalarType = regexp.MustCompile(`^((np|numpy)\.(float(32|64)|u?int\d+|str_)|Decimal)$`)

// AtText reports whether a string follows.
func (p *Python) AtText() bool {
	c := p.Peek()
	return c == '"' || c == '\''
}

// Text reads a string in either kind of quotes.
func (p *Python) Text() (string, error) {
	if !p.AtText() {
		return "", p.Unexpected("a string")
	}
	mark, escapes := p.next(), false
	p.word = p.word[:0]
	for c := p.next(); c != mark; c = p.next() {
		switch c {
		case 0:
			return "", p.Unexpected("a closing quote")
		case '\n', '\r':
			return "", errors.New("a quote opens on this line and is never closed")
		case '\\':
			p.keep(c)
			c, escapes = p.next(), true
		}
		p.keep(c)
	}
	switch {
	case !utf8.Valid(p.word):
		return "", errors.New("the text is in an unknown encoding; save the file as UTF-8")
	case escapes:
		return unescape(string(p.word), mark)
	}
	return string(p.word), nil
}

func unescape(escaped string, mark byte) (text string, err error) {
	if mark == '"' && json.Unmarshal([]byte(`"`+escaped+`"`), &text) == nil { // only JSON has surrogate pairs
		return text, nil
	}
	var runes []rune
	for rest := escaped; rest != ""; {
		var r rune
		if r, _, rest, err = strconv.UnquoteChar(rest, mark); err != nil {
			return "", fmt.Errorf("%s has an unknown escape", Quote(escaped))
		}
		runes = append(runes, r)
	}
	return string(runes), nil
}

// Scalar is a number or a string as Python prints it.
type Scalar struct {
	Text   []byte // valid until the next value is read
	Quoted bool
	Type   string // such as np.float32, if one stood around it
}

// Scalar reads a number or a string.
func (p *Python) Scalar() (s Scalar, err error) {
	if s, err = p.bareScalar(); err != nil || s.Quoted || StartsLikeNumber(s.Text) || !p.Accept('(') {
		return s, err
	}
	name := string(s.Text)
	if !scalarType.MatchString(name) {
		return s, fmt.Errorf("%s is no plain number or name, and nothing in a file is evaluated; convert it with float() or str() before saving", Quote(name+"(…)"))
	}
	s, err = p.bareScalar()
	s.Type = name
	return s, cmp.Or(err, p.Expect(')'))
}

func (p *Python) bareScalar() (Scalar, error) {
	if p.AtText() {
		text, err := p.Text()
		return Scalar{Text: []byte(text), Quoted: true}, err
	}
	if word := p.Word(); len(word) > 0 {
		return Scalar{Text: word}, nil
	}
	return Scalar{}, p.Unexpected("a number or a name")
}

// Number reads a number, and returns the bits of the float that it is printed from: 32 if it says so, or else 64.
func (p *Python) Number() (value model.Decimal, width int, err error) {
	s, err := p.Scalar()
	if err != nil {
		return value, 0, err
	}
	return s.Number()
}

// Number is [Python.Number] for a scalar that has been read.
func (s Scalar) Number() (value model.Decimal, width int, err error) {
	value, mark, err := ParseNumber(s.Text)
	if mark == ',' && err == nil {
		err = fmt.Errorf("%s %w", Quote(s.Text), model.ErrNotANumber)
	}
	if strings.HasSuffix(s.Type, "float32") {
		return value, 32, err
	}
	return value, 64, err
}

// Label reads a number, a string or a tuple of them, and spells it as the JSON of dimod would.
func (p *Python) Label() (model.Label, error) {
	if c := p.Peek(); c == '(' || c == '[' {
		label := []byte{'['}
		err := p.Items(c, func() error {
			part, err := p.Label()
			if label = append(append(label, part...), ','); len(label) > MaxLineBytes {
				return errors.New("the label is too long")
			}
			return err
		})
		return model.Label(strings.TrimSuffix(string(label), ",") + "]"), err
	}
	s, err := p.Scalar()
	switch index, whole := ParseInteger(s.Text); {
	case err != nil:
		return "", err
	case s.Quoted:
		return model.NameLabel(string(s.Text)), nil
	case whole:
		return model.IndexLabel(index), nil
	}
	value, _, err := s.Number()
	if errors.Is(err, model.ErrNotANumber) {
		err = fmt.Errorf("the name %s needs quotes", Quote(s.Text))
	}
	return model.Label(value.String()), err
}
