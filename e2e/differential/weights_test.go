package differential

import (
	"math"
	"math/big"
	"strconv"
)

// style is a way to draw weights, as whole multiples of a decimal place.
type style struct {
	places int
	scale  func(*drawing) *big.Int // a typical weight, drawn once for a model
	weight func(*drawing) *big.Int // a positive one

	// again gives a weight for a copy of a block. Only rounded floats have it.
	again func(*drawing, *big.Int) *big.Int
}

const floatPlaces = 20

// noise is more than rounding can add up to in any model here, and less than any true gap between its objectives.
func (s style) noise() *big.Int {
	if s.again == nil {
		return new(big.Int)
	}
	return power(10, floatPlaces-10)
}

var styles = dimension[style]{"weights", []row[style]{
	{"ones", 3, style{scale: fixed(number(1)), weight: multiple(1)}},
	{"small integers", 3, style{scale: fixed(number(1)), weight: multiple(4)}},
	{"decimals", 2, style{places: 2, scale: fixed(number(15)), weight: multiple(7)}},
	{"near ties", 3, style{places: 8, scale: fixed(power(10, 8)), weight: func(d *drawing) *big.Int {
		return plus(times(d.scale, oneOf(d, 0, 1, 1, 1, 1, 2)), number(d.between(1, 5)))
	}}},
	{"near ties of 14 to 19 digits", 2, style{scale: powers(10, 13, 18), weight: nearMultiple}},
	{"powers of two", 2, style{scale: fixed(number(8)), weight: func(d *drawing) *big.Int {
		d.drawn++
		return power(2, (d.drawn-1)%70)
	}}},
	{"near 2^31 or 2^62", 2, style{scale: func(d *drawing) *big.Int { return power(2, oneOf(d, 30, 31, 53, 61, 62, 63)) }, weight: nearMultiple}},
	{"up to 2^190 beside ones", 1, style{scale: powers(2, 64, 190), weight: func(d *drawing) *big.Int {
		return oneOf(d, number(1), nearMultiple(d))
	}}},
	{"floats that differ in the last digit", 3, style{places: floatPlaces, scale: anyFloat, again: lastDigitChanged, weight: func(d *drawing) *big.Int {
		return lastDigitChanged(d, times(d.scale, oneOf(d, 1, 1, 2, 3)))
	}}},
	{"unrelated floats", 1, style{places: floatPlaces, scale: anyFloat, again: lastDigitChanged, weight: anyFloat}},
}}

var wholeStyles = []string{"ones", "small integers", "near ties of 14 to 19 digits", "powers of two", "near 2^31 or 2^62", "up to 2^190 beside ones"}

func fixed(n *big.Int) func(*drawing) *big.Int { return func(*drawing) *big.Int { return n } }

func powers(base, low, high int) func(*drawing) *big.Int {
	return func(d *drawing) *big.Int { return power(base, d.between(low, high)) }
}

func multiple(most int) func(*drawing) *big.Int {
	return func(d *drawing) *big.Int { return times(d.scale, d.between(1, most)) }
}

func nearMultiple(d *drawing) *big.Int {
	return plus(times(d.scale, oneOf(d, 1, 1, 2)), number(d.between(-1, 1)))
}

func anyFloat(d *drawing) *big.Int {
	return lastDigitChanged(d, units(strconv.FormatFloat(0.2+2*d.Float64(), 'f', 18, 64), floatPlaces))
}

// lastDigitChanged returns what the float nearest to a weight prints as, or one of its two neighbours.
// It prefers those of many digits, since a short decimal is taken as exact.
func lastDigitChanged(d *drawing, weight *big.Int) *big.Int {
	nearest, _ := new(big.Rat).SetFrac(weight, power(10, floatPlaces)).Float64()
	for {
		value := math.Nextafter(nearest, oneOf(d, nearest, math.Inf(1), math.Inf(-1)))
		if len(strconv.FormatFloat(math.Abs(value), 'e', -1, 64)) >= len("1.23456789012345e+00") {
			return units(strconv.FormatFloat(value, 'f', -1, 64), floatPlaces)
		}
	}
}

func (d *drawing) weight() *big.Int { return d.style.weight(d) }

func (d *drawing) signedWeight() *big.Int { return times(d.weight(), oneOf(d, 1, -1)) }
