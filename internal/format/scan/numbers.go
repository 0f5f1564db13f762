package scan

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"fairenum/internal/model"
)

// thousands matches a number whose one mark could as well group its digits.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// Numbers parses the numbers of one file, which has either decimal points or decimal commas.
type Numbers struct {
	mark       byte // the decimal mark, once a number has had one
	markLine   int
	semicolons bool  // that line has semicolons, as is usual where the mark is a comma
	Doubt      error // set while every mark so far could be a thousands separator
}

// Parse reads a field of the current line.
func (n *Numbers) Parse(field []byte, in *Lines) (model.Decimal, error) {
	value, mark, err := ParseNumber(field)
	if err != nil || mark == 0 || mark == n.mark && n.Doubt == nil {
		return value, err
	}
	if n.mark != 0 && mark != n.mark {
		return value, fmt.Errorf("%s has %q where line %d has %q; use one decimal mark, and no thousands separators",
			Quote(field), mark, n.markLine, n.mark)
	}
	if n.mark == 0 {
		n.semicolons = bytes.IndexByte(in.Text, ';') >= 0
	}
	if expected := (mark == ',') == n.semicolons; expected || !thousands.Match(field) {
		n.Doubt = nil
	} else if n.mark == 0 {
		n.Doubt = ErrorAt(in.Number, "%s is ambiguous, as %q may mark decimals or thousands; write %s0 or %s",
			Quote(field), mark, field, bytes.ReplaceAll(field, []byte{mark}, nil))
	}
	if n.mark == 0 {
		n.mark, n.markLine = mark, in.Number
	}
	return value, nil
}

// Whole reads a whole number, also in the spellings 3.0 and 3e+00 of numerical tools.
func (n *Numbers) Whole(field []byte, in *Lines) (int64, error) {
	if value, ok := ParseInteger(field); ok {
		return value, nil
	}
	number, err := n.Parse(field, in)
	if err != nil {
		return 0, err
	}
	if number.Exponent < 0 {
		return 0, fmt.Errorf("%s is not a whole number", Quote(field))
	}
	value, fits := number.Int64()
	if !fits {
		return 0, fmt.Errorf("%s is out of range", Quote(field))
	}
	return value, nil
}

// ParseNumber reads a number with either decimal mark, and returns the mark it has, if any.
func ParseNumber(field []byte) (value model.Decimal, mark byte, err error) {
	value, err = model.ParseDecimal(field)
	if err == nil {
		if bytes.IndexByte(field, '.') >= 0 {
			mark = '.'
		}
		return value, mark, nil
	}
	text := Plain(field)
	if i := bytes.IndexAny(text, ".,"); i >= 0 {
		mark = text[i]
	}
	value, err = model.ParseDecimal(bytes.Replace(text, []byte(","), []byte("."), 1))
	switch {
	case err == nil:
		return value, mark, nil
	case len(field) == 0:
		return value, 0, errors.New("a number is missing")
	case errors.Is(err, model.ErrNotANumber) && StartsLikeNumber(text):
		return value, 0, fmt.Errorf("%s %w; write it like -1234.5 or 1e-3, without units or thousands separators", Quote(field), err)
	}
	return value, 0, fmt.Errorf("%s %w", Quote(field), err)
}

// ParseInteger is the quick way for up to 18 digits with an optional minus.
func ParseInteger(field []byte) (value int64, ok bool) {
	sign := int64(1)
	if len(field) > 0 && field[0] == '-' {
		sign, field = -1, field[1:]
	}
	for _, c := range field {
		if c < '0' || c > '9' {
			return 0, false
		}
		value = value*10 + int64(c-'0')
	}
	return sign * value, len(field) > 0 && len(field) <= 18
}

// IsNumber reports whether a field is spelled as a number, even one that we refuse, such as NaN.
func IsNumber(field []byte) bool {
	_, _, err := ParseNumber(field)
	return len(field) > 0 && !errors.Is(err, model.ErrNotANumber)
}

// StartsLikeNumber reports whether a digit follows any sign and point.
func StartsLikeNumber(field []byte) bool {
	for _, c := range field {
		if c != '-' && c != '+' && c != '.' {
			return c >= '0' && c <= '9'
		}
	}
	return false
}
