package model

import (
	"bytes"
	"errors"
	"fmt"
	"math/bits"
	"strconv"
)

// Errors of ParseDecimal. They read as the end of a sentence about the number.
var (
	ErrNotANumber    = errors.New("is not a number")
	ErrNotFinite     = errors.New("is not a finite number")
	ErrTooManyDigits = fmt.Errorf("has more than %d significant digits", MaxDigits)
	ErrExponent      = fmt.Errorf("is outside the supported magnitudes, 1e-%d to 1e%d", MaxExponent, MaxExponent)
)

// ParseDecimal reads a number such as -12, .5, 3. or +1.5E-7 without rounding it.
func ParseDecimal(text []byte) (Decimal, error) {
	negative := len(text) > 0 && text[0] == '-'
	if negative || len(text) > 0 && text[0] == '+' {
		text = text[1:]
	}
	d, digits, rest, err := parseDigits(text)
	if err != nil {
		return Decimal{}, err
	}
	exponent, err := parseExponent(rest)
	if err != nil || digits == 0 {
		return Decimal{}, err
	}
	d.Exponent += exponent
	if magnitude := d.Exponent + digits - 1; magnitude > MaxExponent || magnitude < -MaxExponent {
		return Decimal{}, ErrExponent
	}
	if negative {
		d = d.Neg()
	}
	return d, nil
}

// parseDigits reads digits with an optional point, and counts the significant ones.
func parseDigits(text []byte) (d Decimal, digits int, rest []byte, err error) {
	if d, digits, rest, ok := parseShort(text); ok {
		return d, digits, rest, nil
	}
	zeros, point, seen := 0, false, false
	for rest = text; len(rest) > 0; rest = rest[1:] {
		c := rest[0]
		if c == '.' && !point {
			point = true
			continue
		}
		if c < '0' || c > '9' {
			break
		}
		seen = true
		if point {
			d.Exponent--
		}
		if c == '0' {
			zeros += min(digits, 1) // held back, so that trailing zeros go to the exponent
			continue
		}
		shift := zeros + 1
		zeros = 0
		if digits += shift; digits > MaxDigits {
			return d, 0, nil, ErrTooManyDigits
		}
		d.Mantissa = d.Mantissa.Mul(powersOfTen[shift]).Add(NewInt(int64(c - '0')))
	}
	if !seen {
		return d, 0, nil, classifyWord(text)
	}
	d.Exponent += zeros
	return d, digits, rest, nil
}

// parseShort is parseDigits for the usual number, whose digits fit in a machine word.
func parseShort(text []byte) (d Decimal, digits int, rest []byte, ok bool) {
	var value uint64
	end, point := 0, -1
	for ; end < len(text); end++ {
		if digit := text[end] - '0'; digit <= 9 {
			if value >= 1e18 {
				return d, 0, nil, false
			}
			value = value*10 + uint64(digit)
		} else if text[end] == '.' && point < 0 {
			point = end
		} else {
			break
		}
	}
	if point >= 0 {
		d.Exponent = point + 1 - end
	}
	if value == 0 {
		return d, 0, nil, false
	}
	for ; value%10 == 0; value /= 10 {
		d.Exponent++
	}
	d.Mantissa.bits.SetUint64(value)
	return d, countDigits(value), text[end:], true
}

func countDigits(value uint64) int {
	digits := bits.Len64(value) * 1233 >> 12 // times log10(2), which is at most one short
	if value >= powersOfTen[digits].bits[0] || value == 0 {
		digits++
	}
	return digits
}

func classifyWord(text []byte) error {
	for _, word := range []string{"nan", "inf", "infinity", "∞"} {
		if bytes.EqualFold(text, []byte(word)) {
			return ErrNotFinite
		}
	}
	return ErrNotANumber
}

func parseExponent(text []byte) (int, error) {
	if len(text) == 0 {
		return 0, nil
	}
	if text[0] != 'e' && text[0] != 'E' {
		return 0, ErrNotANumber
	}
	exponent, err := strconv.ParseInt(string(text[1:]), 10, 32)
	if errors.Is(err, strconv.ErrRange) {
		return 0, ErrExponent
	}
	if err != nil {
		return 0, ErrNotANumber
	}
	return int(exponent), nil
}
