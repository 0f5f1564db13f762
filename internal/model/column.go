package model

import (
	"fmt"
	"math"
)

// span tracks the decimal places that a model's coefficients cover.
type span struct {
	used      bool
	low, high int // the exponent of the finest digit, and one past the coarsest
}

func (s *span) include(d Decimal) error {
	if d.Sign() == 0 {
		return nil
	}
	low, high := d.Exponent, d.Exponent+d.digits()
	if high > MaxExponent+2 || high < -MaxExponent-2 { // a format may double or halve what it parsed
		return fmt.Errorf("the coefficient %w", ErrExponent)
	}
	if s.used {
		low, high = min(low, s.low), max(high, s.high)
	}
	if high-low > MaxDigits {
		return fmt.Errorf("the coefficients span %d decimal places, from 1e%d down to 1e%d, and exact energies allow %d; "+
			"round away the smallest", high-low, high-1, low, MaxDigits)
	}
	*s = span{true, low, high}
	return nil
}

// decimalColumn keeps coefficients in ten bytes each until their common scale is known.
type decimalColumn struct {
	mantissas []int64
	exponents []int16
	wide      []Decimal // those too long for an int64; mantissas then holds a place in this list
}

const wideMark = math.MinInt16

func (c *decimalColumn) add(d Decimal) {
	mantissa, fits := d.Mantissa.Int64()
	exponent := int16(d.Exponent)
	if !fits {
		mantissa, exponent = int64(len(c.wide)), wideMark
		c.wide = append(c.wide, d)
	}
	c.mantissas, c.exponents = append(c.mantissas, mantissa), append(c.exponents, exponent)
}

// scaled returns coefficient i in units of 10^exponent.
func (c *decimalColumn) scaled(i, exponent int) Int {
	d := Decimal{NewInt(c.mantissas[i]), int(c.exponents[i])}
	if d.Exponent == wideMark {
		d = c.wide[c.mantissas[i]]
	}
	if d.Sign() == 0 || d.Exponent == exponent {
		return d.Mantissa
	}
	return d.Mantissa.Mul(powersOfTen[d.Exponent-exponent])
}
