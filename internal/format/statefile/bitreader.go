package statefile

import (
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// bitReader reads the values of variables, which are 0 and 1 or −1 and +1 throughout a file.
type bitReader struct{ zero, minus bool }

func (b *bitReader) read(field []byte) (set bool, err error) {
	value, ok := scan.ParseInteger(field)
	switch {
	case ok:
	case scan.Is(field, "true") || scan.Is(field, "+"):
		value, ok = 1, true
	case scan.Is(field, "false"):
		value, ok = 0, true
	case scan.Is(field, "-"):
		value, ok = -1, true
	default:
		if number, _, err := scan.ParseNumber(field); err == nil {
			value, ok = number.Int64()
		}
	}
	if !ok {
		return false, fmt.Errorf("the value must be 0, 1 or -1, not %s", scan.Quote(field))
	}
	return b.take(value)
}

func (b *bitReader) take(value int64) (set bool, err error) {
	if value < -1 || value > 1 {
		return false, fmt.Errorf("the value must be 0, 1 or -1, not %d", value)
	}
	if b.zero, b.minus = b.zero || value == 0, b.minus || value == -1; b.zero && b.minus {
		return false, errors.New("both 0 and -1 occur; the variables must be all spins or all binary")
	}
	return value == 1, nil
}

// readWord fills s from one word such as 0110 or -++-.
func (b *bitReader) readWord(s model.State, word []byte, n int) error {
	if len(word) != n {
		return fmt.Errorf("%s has %s, but the model has %s", scan.Quote(word), scan.Plural(len(word), "character"), scan.Plural(n, "variable"))
	}
	clear(s)
	for i := range word {
		if set, err := b.read(word[i : i+1]); err != nil {
			return err
		} else if set {
			s.Flip(i)
		}
	}
	return nil
}
