package scan

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"fairenum/internal/model"
)

// Token is the sort of a piece of algebra.
type Token int

// The sorts of token.
const (
	EndOfFile Token = iota
	Name
	Numeral
	Relation // a run of <, > and =
	Symbol   // any other single character, or ->
)

// Dialect is what differs between the formats that write sums and inequalities.
type Dialect struct {
	Comment         byte   // starts a comment that ends with its line
	CommentAnywhere bool   // otherwise only where a line starts, or after a semicolon
	Symbols         string // the characters that end a name, besides blanks and relations
	InNames         string // those of them that may stand inside a name after all
}

// Algebra takes sums and inequalities apart into tokens, whose lines may break anywhere between them.
type Algebra struct {
	lines              *Lines
	dialect            Dialect
	isSymbol, endsName [256]bool
	comment            func(words []byte) error
	failure            error // of the first comment that had one
	lineLength         int

	Token      Token
	Text       []byte // of the token, valid until the next is read
	Rest       []byte // of its line, without blanks in front
	Column     int    // of the token, in bytes from 0
	Joined     bool   // no blank stands between the token and the rest
	StartsLine bool
}

var plainRelations = strings.NewReplacer("≤", "<=", "≥", ">=")

// NewAlgebra returns a reader that stands on the first token of the lines. It calls comment with the text of each comment.
func NewAlgebra(lines *Lines, dialect Dialect, comment func(words []byte) error) *Algebra {
	a := &Algebra{lines: lines, dialect: dialect, comment: comment}
	for c := range a.endsName {
		a.isSymbol[c] = c <= ' ' || strings.IndexByte(dialect.Symbols+"<>=", byte(c)) >= 0
		a.endsName[c] = a.isSymbol[c] && strings.IndexByte(dialect.InNames, byte(c)) < 0
	}
	a.Next()
	return a
}

// Line returns the number of the token's line.
func (a *Algebra) Line() int { return a.lines.Number }

// Next moves to the next token.
func (a *Algebra) Next() {
	a.StartsLine = false
	for mayComment := a.dialect.CommentAnywhere || a.Is(';'); len(a.Rest) == 0 || mayComment && a.Rest[0] == a.dialect.Comment; mayComment = true {
		if len(a.Rest) > 0 && a.failure == nil {
			a.failure = OnLine(a.Line(), a.comment(a.Rest[1:]))
		}
		if a.StartsLine = true; !a.lines.Next() {
			a.Token, a.Text, a.Rest = EndOfFile, nil, nil
			return
		}
		if a.Rest = a.lines.Text; !IsASCII(a.Rest) {
			a.Rest = []byte(plainRelations.Replace(string(Plain(a.Rest))))
		}
		a.lineLength, a.Rest = len(bytes.TrimRightFunc(a.Rest, unicode.IsSpace)), bytes.TrimSpace(a.Rest)
	}
	var length int
	a.Token, length = a.measure(a.Rest)
	a.Column, a.Text, a.Rest = a.lineLength-len(a.Rest), a.Rest[:length], a.Rest[length:]
	for a.Joined = len(a.Rest) > 0; len(a.Rest) > 0 && (a.Rest[0] == ' ' || a.Rest[0] == '\t'); {
		a.Rest, a.Joined = a.Rest[1:], false
	}
}

func (a *Algebra) measure(text []byte) (token Token, length int) {
	switch c := text[0]; {
	case isDigit(c) || c == '.':
		return Numeral, numeralLength(text)
	case c == '<' || c == '>' || c == '=':
		return Relation, len(text) - len(bytes.TrimLeft(text, "<>="))
	case c == '-' && len(text) > 1 && text[1] == '>':
		return Symbol, 2
	case a.isSymbol[c] || c == '/':
		return Symbol, 1
	}
	for depth := 0; length < len(text); length++ { // Gurobi writes x[1,-2]
		switch c := text[length]; {
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case c <= ' ' || depth == 0 && a.endsName[c]:
			return Name, length
		}
	}
	return Name, length
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// numeralLength includes commas and further points, so that 1,5 is refused as a whole.
func numeralLength(text []byte) (length int) {
	for length < len(text) && (isDigit(text[length]) || text[length] == '.' || text[length] == ',') {
		length++
	}
	end := length + 1
	if end >= len(text) || text[length]|' ' != 'e' {
		return length
	}
	if text[end] == '+' || text[end] == '-' {
		end++
	}
	for ; end < len(text) && isDigit(text[end]); end++ {
		length = end + 1
	}
	return length
}

// Is reports whether the token is the given character.
func (a *Algebra) Is(symbol byte) bool {
	return a.Token == Symbol && len(a.Text) == 1 && a.Text[0] == symbol
}

// Following returns the text of the next token, if it is on this line.
func (a *Algebra) Following() []byte {
	if len(a.Rest) == 0 {
		return nil
	}
	_, length := a.measure(a.Rest)
	return a.Rest[:length]
}

// UpToBlank reads the token and all that is joined to it.
func (a *Algebra) UpToBlank() string {
	word := string(a.Text)
	if a.Joined {
		end := bytes.IndexAny(a.Rest, " \t")
		if end < 0 {
			end = len(a.Rest)
		}
		word, a.Rest = word+string(a.Rest[:end]), bytes.TrimSpace(a.Rest[end:])
	}
	a.Next()
	return word
}

// Accept moves on if the token is the given character.
func (a *Algebra) Accept(symbol byte) bool {
	if !a.Is(symbol) {
		return false
	}
	a.Next()
	return true
}

// AtLabel reports whether the token has a colon after it.
func (a *Algebra) AtLabel() bool {
	return (a.Token == Name || a.Token == Numeral) && len(a.Rest) > 0 && a.Rest[0] == ':'
}

// Signs reads any run of + and -.
func (a *Algebra) Signs() (negative, found bool) {
	for ; a.Is('+') || a.Is('-'); a.Next() {
		negative, found = negative != a.Is('-'), true
	}
	return negative, found
}

// Number reads a number that has no sign.
func (a *Algebra) Number() (model.Decimal, error) {
	if a.Token != Numeral {
		return model.Decimal{}, a.Unexpected("a number")
	}
	value, err := model.ParseDecimal(a.Text)
	if errors.Is(err, model.ErrNotANumber) {
		return value, fmt.Errorf("%s %w; write it like 1234.5, with a decimal point and without thousands separators", Quote(a.Text), err)
	} else if err != nil {
		return value, fmt.Errorf("%s %w", Quote(a.Text), err)
	}
	a.Next()
	return value, nil
}

// Unexpected returns an error that shows what stands where something else should.
func (a *Algebra) Unexpected(wanted string) error {
	if a.Token == EndOfFile {
		return fmt.Errorf("the file looks truncated: it ends where %s should follow", wanted)
	}
	return fmt.Errorf("expected %s, but found %s", wanted, Quote(bytes.TrimSpace(fmt.Appendf(nil, "%s %.80s", a.Text, a.Rest))))
}

// Locate puts a reader's error, if any, on the token's line. A failure of the input or of a comment goes first.
func (a *Algebra) Locate(err error) error {
	return cmp.Or(a.failure, a.lines.Err(), OnLine(a.Line(), err))
}
