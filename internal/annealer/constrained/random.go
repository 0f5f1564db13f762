package constrained

import (
	"math"
	"math/bits"
)

const (
	fractionBits = 10

	// One move in this many is refused whatever it gains, or flips in a fixed order would cycle on a flat model.
	refusals = 32
)

// random is a wyrand generator, which costs one multiplication.
type random uint64

func (r *random) next() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// below returns a number from 0 to n − 1.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

// two returns a number below each bound.
func (r *random) two(first, second int) (int, int) {
	drawn := r.next()
	return int((drawn >> 32) * uint64(first) >> 32), int((drawn & math.MaxUint32) * uint64(second) >> 32)
}

func (r *random) shuffle(list []int32) {
	for i := len(list) - 1; i > 0; i-- {
		j := r.below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}

// logFractions holds −ln u for u spread evenly over (½, 1), and −∞ in one place out of refusals.
var logFractions = func() (table [1 << fractionBits]float64) {
	for i := range table {
		table[i] = portable(-math.Log(0.5 + (float64(i)+0.5)/(2<<fractionBits)))
		if i%refusals == refusals/2 {
			table[i] = math.Inf(-1)
		}
	}
	return table
}()

// allowance returns the rise in energy that a move must stay below to be taken, by the Metropolis rule.
func (r *random) allowance(temperature float64) float64 {
	drawn := r.next()
	return float64(temperature * (float64(float64(bits.LeadingZeros64(drawn))*math.Ln2) + logFractions[drawn%(1<<fractionBits)]))
}

// portable keeps 24 bits of a result whose last bit may depend on the processor.
func portable(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(float64(float32(fraction)), exponent)
}
