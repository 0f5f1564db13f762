package diagram

import (
	"math"
	"math/bits"
)

// number is a stand-in of fixed size for a count. Its zero value is zero.
type number[T any] interface {
	plus(T) T
	times(T) T
}

// weigh returns for each node the sum of the weights of its settings. A setting weighs the product
// of the weights of its set variables, or one if there are no weights.
func weigh[T number[T]](d *Diagram, one T, weights []T) []T {
	sums := make([]T, len(d.nodes))
	sums[Unit] = one
	for at := Unit + 1; at <= d.root; at++ {
		n := d.nodes[at]
		switch first, second := sums[n.children[0]], sums[n.children[1]]; {
		case n.variable == product:
			sums[at] = first.times(second)
		case weights == nil:
			sums[at] = first.plus(second)
		default:
			sums[at] = first.plus(second.times(weights[n.variable]))
		}
	}
	return sums
}

// weighByValue adds to sums[v][b] the weights of the states in which variable v has the bit b.
func weighByValue[T number[T]](d *Diagram, one T, weights []T, sums [][2]T) {
	within := weigh(d, one, weights)
	around := make([]T, len(d.nodes)) // the weight of all ways to complete a node's setting
	around[d.root] = one
	for at := d.root; at > Unit; at-- {
		n := d.nodes[at]
		for bit, child := range n.children {
			outer := around[at]
			if n.variable == product {
				outer = outer.times(within[n.children[1-bit]])
			} else {
				if bit == 1 && weights != nil {
					outer = outer.times(weights[n.variable])
				}
				sums[n.variable][bit] = sums[n.variable][bit].plus(outer.times(within[child]))
			}
			around[child] = around[child].plus(outer)
		}
	}
}

// magnitude is a float64 with an exponent that cannot overflow. It is exact up to 2^53, and zero only for zero.
type magnitude struct {
	fraction float64
	exponent int
}

func magnitudeOf(n int) magnitude { return scaled(float64(n), 0) }

func scaled(value float64, exponent int) magnitude {
	fraction, more := math.Frexp(value)
	if fraction == 0 {
		return magnitude{}
	}
	return magnitude{fraction, exponent + more}
}

func (a magnitude) plus(b magnitude) magnitude {
	if a.exponent < b.exponent {
		a, b = b, a
	}
	return scaled(a.fraction+float64(math.Ldexp(b.fraction, b.exponent-a.exponent)), a.exponent)
}

func (a magnitude) times(b magnitude) magnitude {
	return scaled(float64(a.fraction*b.fraction), a.exponent+b.exponent)
}

func (a magnitude) over(b magnitude) float64 {
	return math.Ldexp(a.fraction/b.fraction, a.exponent-b.exponent)
}

// residue is a number modulo a prime.
type residue uint64

// prime is 2^63 − 25. Modulo a Mersenne prime, the powers of two would repeat too soon.
const prime = 1<<63 - 25

func (a residue) plus(b residue) residue { return (a + b) % prime }

func (a residue) times(b residue) residue {
	high, low := bits.Mul64(uint64(a), uint64(b))
	_, remainder := bits.Div64(high, low, prime)
	return residue(remainder)
}
