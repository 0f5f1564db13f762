// Package rounding finds out whether a file's numbers are rounded floats, and how far that can have split a tie.
package rounding

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"fairenum/internal/model"
)

// Numbers of significant digits and bits.
const (
	doubleBits, singleBits     = 53, 24
	doubleDigits, singleDigits = 15, 7 // from which a decimal is as fine as the float
	identifyingDigits          = 17    // tell any two doubles apart
	mostPrintedDigits          = 21    // numpy.savetxt prints 19, and %.20e this many

	// A double with this many bits or fewer is a power of two or what a difference left, not a widened float32.
	fewBits = 16
)

// Precision gathers, from the coefficients as a file spells them, whether they are rounded floats.
// Its zero value has seen none.
type Precision struct {
	doubles, singles int // rounded numbers with the bits of a float64, and of a float32
	finer            int // numbers that no float prints
	digits           int // of the longest rounded number
	sum, largest     float64
	lastBits         map[int]int // how many rounded numbers end at each power of two
}

// Note takes a coefficient that was printed, or that is the shortest decimal of a float64.
func (p *Precision) Note(d model.Decimal) {
	digits := d.Digits()
	if digits < doubleDigits || d.Exponent >= 0 {
		return
	}
	value := math.Abs(d.Float())
	if digits > mostPrintedDigits || value == 0 || math.IsInf(value, 0) || digits > identifyingDigits && !prints(value, d) {
		p.finer++
		return
	}
	_, exponent := math.Frexp(value)
	switch width := exponent - lastBit(value); {
	case width > fewBits && width <= singleBits:
		p.singles++
	case d.IsBinaryFraction():
		return
	case width > singleBits:
		p.doubles++
	}
	p.digits = max(p.digits, digits)
	p.add(value)
}

// NoteFloat takes the shortest decimal of a float of either width.
func (p *Precision) NoteFloat(d model.Decimal, width int) {
	if width != 32 {
		p.Note(d)
	} else if value := float64(float32(math.Abs(d.Float()))); d.Digits() >= singleDigits && !d.IsBinaryFraction() && value > 0 && !math.IsInf(value, 0) {
		p.singles++
		p.add(value)
	}
}

func (p *Precision) add(value float64) {
	if p.lastBits == nil {
		p.lastBits = map[int]int{}
	}
	p.lastBits[lastBit(value)]++
	p.sum, p.largest = p.sum+value, max(p.largest, value)
}

// prints reports whether d, but for its sign, is the value printed to as many digits as d has.
func prints(value float64, d model.Decimal) bool {
	var buffer [32]byte
	printed, err := model.ParseDecimal(strconv.AppendFloat(buffer[:0], value, 'e', d.Digits()-1, 64))
	return err == nil && (printed == d || printed == d.Neg())
}

// lastBit returns the exponent of the lowest set bit of a positive value.
func lastBit(value float64) int {
	fraction, exponent := math.Frexp(value)
	return exponent - doubleBits + bits.TrailingZeros64(uint64(math.Ldexp(fraction, doubleBits)))
}

// Rounded reports whether the file was written from floats. Among many numbers that are finer than
// any float, a few look like one by chance.
func (p *Precision) Rounded() bool {
	count := 0
	for _, numbers := range p.lastBits {
		count += numbers
	}
	return count > 0 && count >= p.finer
}

// floatKind describes the arithmetic that a file's numbers went through.
type floatKind struct {
	name         string
	bits, digits int
	roundings    float64 // that a coefficient may have gone through
}

func (p *Precision) kind() floatKind {
	// A float32 model has doubles too, where its sums were made after widening.
	if p.singles > 0 && 4*p.singles >= p.doubles {
		return floatKind{"float32", singleBits, singleDigits, 2} // the cast, and the shortest decimal
	}
	return floatKind{"float64", doubleBits, doubleDigits, 4}
}

// relativeError returns how far a coefficient may be from what was meant, as a share of itself.
func (p *Precision) relativeError() float64 {
	kind := p.kind()
	share := math.Ldexp(kind.roundings, -kind.bits)
	if p.digits > 0 && p.digits < identifyingDigits {
		share += 5 / math.Pow10(p.digits) // spreadsheets and R print 15 digits
	}
	return share
}

// operands sums, over the rounded numbers, the size of what they may have been computed from.
// A difference such as 100.1 − 100 keeps the last place of its operands, and so ends in zero bits.
func (p *Precision) operands(limit float64) (sum float64) {
	for _, last := range slices.Sorted(maps.Keys(p.lastBits)) {
		sum += float64(float64(p.lastBits[last]) * min(math.Ldexp(1, last+p.kind().bits), limit))
	}
	return sum
}

// BitsDecimal returns the shortest decimal for the bits of a float of four or eight bytes.
func BitsDecimal(bits uint64, size int) (model.Decimal, error) {
	if size == 4 {
		return floatDecimal(float64(math.Float32frombits(uint32(bits))), 32)
	}
	return floatDecimal(math.Float64frombits(bits), 64)
}

// floatDecimal returns the shortest decimal that identifies a float of the given width. A large
// whole number that no short decimal gives, such as 2^31, stays exact, so that its ties survive.
func floatDecimal(value float64, width int) (model.Decimal, error) {
	var buffer [32]byte
	text := strconv.AppendFloat(buffer[:0], value, 'e', -1, width)
	reliableDigits := 15
	if width == 32 {
		reliableDigits = 6
	}
	digits := bytes.IndexByte(bytes.TrimPrefix(text, []byte("-")), 'e') - len(".")
	if digits > reliableDigits && value == math.Trunc(value) && math.Abs(value) < 1<<100 {
		text = strconv.AppendFloat(buffer[:0], value, 'f', 0, 64)
	}
	decimal, err := model.ParseDecimal(text)
	if err != nil {
		return decimal, fmt.Errorf("%v %w", value, err)
	}
	return decimal, nil
}

// Unwiden turns the 0.10000000149011612 of a float32 model back into 0.1, and returns the width of the float.
func Unwiden(bias model.Decimal) (model.Decimal, int) {
	if value := bias.Float(); math.Abs(value) <= math.MaxFloat32 && float64(float32(value)) == value && value != 0 {
		if short, err := floatDecimal(value, 32); err == nil {
			return short, 32
		}
	}
	if bias.Digits() < doubleDigits {
		return bias, 32 // the writer has shortened it
	}
	return bias, 64
}
