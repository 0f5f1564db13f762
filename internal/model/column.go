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
	low, high := d.Exponent, d.Exponent+d.Digits()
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

// DecimalColumn is a list of parsed numbers in ten bytes each, for coefficients whose common
// scale or whose variables are not known yet. Its zero value is empty.
type DecimalColumn struct {
	mantissas []int64
	exponents []int16
	wide      wideDecimals
}

// Add appends d.
func (c *DecimalColumn) Add(d Decimal) {
	mantissa, exponent := c.wide.pack(d)
	c.mantissas, c.exponents = append(c.mantissas, mantissa), append(c.exponents, exponent)
}

// Len returns the length of the list.
func (c *DecimalColumn) Len() int { return len(c.mantissas) }

// At returns number i.
func (c *DecimalColumn) At(i int) Decimal { return c.wide.unpack(c.mantissas[i], c.exponents[i]) }

// wideDecimals holds the few numbers that do not fit in ten bytes. Their place stands in for their mantissa.
type wideDecimals []Decimal

const wideMark = math.MinInt16

func (w *wideDecimals) pack(d Decimal) (mantissa int64, exponent int16) {
	if mantissa, fits := d.Mantissa.Int64(); fits && d.Exponent > wideMark && d.Exponent <= math.MaxInt16 {
		return mantissa, int16(d.Exponent)
	}
	*w = append(*w, d)
	return int64(len(*w) - 1), wideMark
}

func (w *wideDecimals) unpack(mantissa int64, exponent int16) Decimal {
	if exponent == wideMark {
		return (*w)[mantissa]
	}
	return Decimal{NewInt(mantissa), int(exponent)}
}

// scaled returns d in units of 10^exponent, the low end of a span that includes d.
func (d Decimal) scaled(exponent int) Int {
	if d.Sign() == 0 || d.Exponent == exponent {
		return d.Mantissa
	}
	return d.Mantissa.Mul(powersOfTen[d.Exponent-exponent])
}
