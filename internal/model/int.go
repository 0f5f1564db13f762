package model

import (
	"math"
	"math/big"

	"github.com/holiman/uint256"
)

// Int is a signed 256-bit integer. It is comparable with ==, and its zero value is 0.
// The limits that Builder enforces keep every energy far inside its range.
type Int struct{ bits uint256.Int }

// NewInt returns v as an Int.
func NewInt(v int64) Int {
	sign := uint64(v >> 63)
	return Int{uint256.Int{uint64(v), sign, sign, sign}}
}

// Add returns a + b.
func (a Int) Add(b Int) Int {
	a.bits.Add(&a.bits, &b.bits)
	return a
}

// Sub returns a − b.
func (a Int) Sub(b Int) Int {
	a.bits.Sub(&a.bits, &b.bits)
	return a
}

// Mul returns a × b.
func (a Int) Mul(b Int) Int {
	a.bits.Mul(&a.bits, &b.bits)
	return a
}

// Divide returns a / b rounded towards zero, and whether nothing was left over.
func (a Int) Divide(b Int) (quotient Int, whole bool) {
	quotient.bits.SDiv(&a.bits, &b.bits)
	return quotient, quotient.Mul(b) == a
}

// Neg returns −a.
func (a Int) Neg() Int { return Int{}.Sub(a) }

// Abs returns |a|.
func (a Int) Abs() Int {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Lsh returns a × 2^n.
func (a Int) Lsh(n uint) Int {
	a.bits.Lsh(&a.bits, n)
	return a
}

// Sign returns −1, 0 or 1.
func (a Int) Sign() int { return a.bits.Sign() }

// Cmp returns −1, 0 or 1 as a is below, equal to or above b.
func (a Int) Cmp(b Int) int { return a.Sub(b).Sign() }

// Lower returns the lower of a and b.
func Lower(a, b Int) Int {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

// Higher returns the higher of a and b.
func Higher(a, b Int) Int { return Lower(a.Neg(), b.Neg()).Neg() }

// Int64 returns a, and whether it fits.
func (a Int) Int64() (int64, bool) {
	v := int64(a.bits[0])
	return v, a == NewInt(v)
}

// Float returns a, rounded.
func (a Int) Float() float64 {
	if v, fits := a.Int64(); fits {
		return float64(v)
	}
	magnitude := a.Abs()
	return math.Copysign(magnitude.bits.Float64(), float64(a.Sign()))
}

// Big returns a as a new big.Int.
func (a Int) Big() *big.Int {
	magnitude := a.Abs()
	b := magnitude.bits.ToBig()
	if a.Sign() < 0 {
		b.Neg(b)
	}
	return b
}

// intFromBig converts b, and reports whether it leaves room for a sign and a few additions.
func intFromBig(b *big.Int) (Int, bool) {
	var a Int
	a.bits.SetFromBig(b)
	return a, b.BitLen() <= 250
}

func (a Int) String() string { return a.Big().String() }

// MarshalText writes a in decimal.
func (a Int) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (a *Int) UnmarshalText(text []byte) error {
	var b big.Int
	if err := b.UnmarshalText(text); err != nil {
		return err
	}
	value, fits := intFromBig(&b)
	if !fits {
		return ErrTooManyDigits
	}
	*a = value
	return nil
}
