package format

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"fairenum/internal/model"
)

// thousands matches a number whose one mark could as well group its digits.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// numbers parses the numbers of one file, which has either decimal points or decimal commas.
type numbers struct {
	mark       byte // the decimal mark, once a number has had one
	markLine   int
	semicolons bool  // separate that number from others, as they do where the mark is a comma
	doubt      error // set while every mark so far could be a thousands separator
}

// parse reads a field of the current line.
func (n *numbers) parse(field []byte, in *lines) (model.Decimal, error) {
	value, mark, err := parseNumber(field)
	if err != nil || mark == 0 || mark == n.mark && n.doubt == nil {
		return value, err
	}
	if n.mark != 0 && mark != n.mark {
		return value, fmt.Errorf("%s has %q where line %d has %q; use one decimal mark, and no thousands separators",
			quote(field), mark, n.markLine, n.mark)
	}
	if n.mark == 0 {
		n.semicolons = bytes.IndexByte(in.text, ';') >= 0
	}
	if expected := (mark == ',') == n.semicolons; expected || !thousands.Match(field) {
		n.doubt = nil
	} else if n.mark == 0 {
		n.doubt = errorAt(in.number, "%s is ambiguous, as %q may mark decimals or thousands; write %s0 or %s",
			quote(field), mark, field, bytes.ReplaceAll(field, []byte{mark}, nil))
	}
	if n.mark == 0 {
		n.mark, n.markLine = mark, in.number
	}
	return value, nil
}

// whole reads a whole number, also in the spellings 3.0 and 3e+00 of numerical tools.
func (n *numbers) whole(field []byte, in *lines) (int64, error) {
	if value, ok := parseInteger(field); ok {
		return value, nil
	}
	number, err := n.parse(field, in)
	if err != nil {
		return 0, err
	}
	if number.Exponent < 0 {
		return 0, fmt.Errorf("%s is not a whole number", quote(field))
	}
	value, fits := number.Int64()
	if !fits {
		return 0, fmt.Errorf("%s is out of range", quote(field))
	}
	return value, nil
}

// parseNumber reads a number with either decimal mark, and returns the mark it has, if any.
func parseNumber(field []byte) (value model.Decimal, mark byte, err error) {
	value, err = model.ParseDecimal(field)
	if err == nil {
		if bytes.IndexByte(field, '.') >= 0 {
			mark = '.'
		}
		return value, mark, nil
	}
	text := plain(field)
	if i := bytes.IndexAny(text, ".,"); i >= 0 {
		mark = text[i]
	}
	value, err = model.ParseDecimal(bytes.Replace(text, []byte(","), []byte("."), 1))
	switch {
	case err == nil:
		return value, mark, nil
	case len(field) == 0:
		return value, 0, errors.New("a number is missing")
	case errors.Is(err, model.ErrNotANumber) && startsLikeNumber(text):
		return value, 0, fmt.Errorf("%s %w; write it like -1234.5 or 1e-3, without units or thousands separators", quote(field), err)
	}
	return value, 0, fmt.Errorf("%s %w", quote(field), err)
}

// parseInteger is the quick way for up to 18 digits with an optional minus.
func parseInteger(field []byte) (value int64, ok bool) {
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

// isNumber reports whether a field is spelled as a number, be it one that we refuse.
func isNumber(field []byte) bool {
	_, _, err := parseNumber(field)
	return len(field) > 0 && !errors.Is(err, model.ErrNotANumber)
}

func startsLikeNumber(field []byte) bool {
	for _, c := range field {
		if c != '-' && c != '+' && c != '.' {
			return c >= '0' && c <= '9'
		}
	}
	return false
}
