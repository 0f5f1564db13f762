package model

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Decimal is the exact number Mantissa × 10^Exponent. Its zero value is 0.
type Decimal struct {
	Mantissa Int
	Exponent int
}

var powersOfTen = func() (powers [76]Int) {
	powers[0] = NewInt(1)
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1].Mul(NewInt(10))
	}
	return powers
}()

// NewDecimal returns the whole number v.
func NewDecimal(v int64) Decimal { return Decimal{Mantissa: NewInt(v)} }

// DecimalFromBig returns mantissa × 10^exponent, as a database driver holds it.
func DecimalFromBig(mantissa *big.Int, exponent int) (Decimal, error) {
	if value, fits := intFromBig(mantissa); fits {
		return Decimal{value, exponent}, nil
	}
	quotient, remainder := new(big.Int).QuoRem(mantissa, big.NewInt(10), new(big.Int))
	if remainder.Sign() != 0 {
		return Decimal{}, ErrTooManyDigits
	}
	return DecimalFromBig(quotient, exponent+1)
}

// Sign returns −1, 0 or 1.
func (d Decimal) Sign() int { return d.Mantissa.Sign() }

// Neg returns −d.
func (d Decimal) Neg() Decimal { return Decimal{d.Mantissa.Neg(), d.Exponent} }

// Half returns d / 2, for any d that ParseDecimal returns.
func (d Decimal) Half() Decimal {
	if small, fits := d.Mantissa.Int64(); fits && small%2 == 0 {
		return Decimal{NewInt(small / 2), d.Exponent}
	}
	return Decimal{d.Mantissa.Mul(NewInt(5)), d.Exponent - 1}
}

// Double returns 2d, for any d that ParseDecimal returns.
func (d Decimal) Double() Decimal { return Decimal{d.Mantissa.Lsh(1), d.Exponent} }

// Mul returns d × other.
func (d Decimal) Mul(other Decimal) (Decimal, error) {
	if d.Digits()+other.Digits()-1 > MaxDigits {
		return Decimal{}, ErrTooManyDigits
	}
	return Decimal{d.Mantissa.Mul(other.Mantissa), d.Exponent + other.Exponent}, nil
}

// Cmp returns −1, 0 or 1 as d is below, equal to or above other.
func (d Decimal) Cmp(other Decimal) int {
	exponent := min(d.Exponent, other.Exponent)
	a, _ := d.floorAt(exponent)
	b, _ := other.floorAt(exponent)
	return a.Cmp(b)
}

// Int64 returns d, and whether it is a whole number that fits.
func (d Decimal) Int64() (int64, bool) {
	if d.Exponent >= 0 && d.Exponent <= 18 && d.Digits() <= 19 {
		return d.Mantissa.Mul(powersOfTen[d.Exponent]).Int64()
	}
	value, whole := d.floorAt(0)
	return value.Int64(), whole && value.IsInt64()
}

// floorAt returns ⌊d / 10^exponent⌋, and whether nothing was cut off.
func (d Decimal) floorAt(exponent int) (*big.Int, bool) {
	value, shift := d.Mantissa.Big(), d.Exponent-exponent
	if shift == 0 {
		return value, true
	}
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(shift, -shift))), nil)
	if shift > 0 {
		return value.Mul(value, power), true
	}
	_, remainder := value.DivMod(value, power, new(big.Int))
	return value, remainder.Sign() == 0
}

// Reduced returns d without zeros at the end of its mantissa, as ParseDecimal does.
func (d Decimal) Reduced() Decimal {
	for d.Sign() != 0 {
		quotient, whole := d.Mantissa.Divide(powersOfTen[1])
		if !whole {
			break
		}
		d = Decimal{quotient, d.Exponent + 1}
	}
	return d
}

// IsBinaryFraction reports whether d is a whole number divided by a power of two, such as 3 or 0.375.
func (d Decimal) IsBinaryFraction() bool {
	if small, fits := d.Mantissa.Int64(); fits && small%5 != 0 {
		return d.Exponent >= 0
	}
	for mantissa, places := d.Mantissa, -d.Exponent; places > 0; places-- {
		var whole bool
		if mantissa, whole = mantissa.Divide(NewInt(5)); !whole {
			return false
		}
	}
	return true
}

// Digits returns the number of digits in the mantissa.
func (d Decimal) Digits() int {
	if small, fits := d.Mantissa.Int64(); fits && small != math.MinInt64 {
		return countDigits(uint64(max(small, -small)))
	}
	magnitude := d.Mantissa.Abs()
	return int(magnitude.bits.Log10()) + 1
}

// Float returns d, rounded. It is infinite when d is too large for a float64.
func (d Decimal) Float() float64 {
	text := strconv.AppendInt(append(d.appendMantissa(make([]byte, 0, 32)), 'e'), int64(d.Exponent), 10)
	value, _ := strconv.ParseFloat(string(text), 64)
	return value
}

func (d Decimal) appendMantissa(text []byte) []byte {
	if small, fits := d.Mantissa.Int64(); fits {
		return strconv.AppendInt(text, small, 10)
	}
	return d.Mantissa.Big().Append(text, 10)
}

// String writes d exactly, as a JSON number, with an exponent only where zeros would pile up.
func (d Decimal) String() string {
	if d.Sign() == 0 {
		return "0"
	}
	all := strings.TrimPrefix(string(d.appendMantissa(nil)), "-")
	digits := strings.TrimRight(all, "0")
	point := len(all) + d.Exponent
	var text string
	switch {
	case point < -20 || point-len(digits) > 20:
		text = strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(point-1)
	case point <= 0:
		text = "0." + strings.Repeat("0", -point) + digits
	case point >= len(digits):
		text = digits + strings.Repeat("0", point-len(digits))
	default:
		text = digits[:point] + "." + digits[point:]
	}
	if d.Sign() < 0 {
		return "-" + text
	}
	return text
}

// MarshalJSON writes d as an exact JSON number.
func (d Decimal) MarshalJSON() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalJSON reads a JSON number exactly.
func (d *Decimal) UnmarshalJSON(text []byte) error {
	value, err := ParseDecimal(text)
	if err != nil {
		return fmt.Errorf("%.40s %w", text, err)
	}
	*d = value
	return nil
}
