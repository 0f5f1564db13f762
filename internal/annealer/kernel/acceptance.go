package kernel

import "math"

// eagerness is the chance of taking a move that costs nothing, and a factor on every other, so
// detailed balance holds. At 1, sweeps in a fixed order would be periodic on flat models.
const eagerness = 63.0 / 64

// acceptance tells a kernel how likely a move of each cost is. Each field before the tables
// holds its value in every lane of 32 bits, ready to be broadcast.
type acceptance = [36]uint32

const (
	maxCost = iota // where costs are cut off
	lift           // cost × lift × slope / 2^16 is −log2 of the probability, with 10 bits of fraction
	slope
	curve0 // curve0 − f (curve1 − f curve2) is 2^−f for 0 ≤ f < 1, to 0.3%, in 15 bits
	curve1
	curve2
	mostNegative
	narrowing   // bits that a field drops on its way to 16
	lowBits     // of a long field
	highCeiling // where its high part is cut off, far beyond any cost that is ever accepted
	highFloor
	tierSize
	tableHigh                             // by cost, the high byte of a 16-bit probability less 128, XORed with that of 16 costs before
	tableLow  = tableHigh + 3*tierCosts/4 // the low byte likewise
)

const (
	tierCosts    = 16
	fractionBits = 10
	neverAt      = 15 << fractionBits // the exponent at which a 15-bit probability is 0
)

// repeated returns value in every lane of the given width in bytes.
func repeated(value int64, width int) uint32 {
	switch width {
	case 1:
		return uint32(uint8(value)) * 0x01010101
	case 2:
		return uint32(uint16(value)) * 0x00010001
	}
	return uint32(value)
}

// newAcceptance takes the rate at which a move gets unlikely: β times the unit of cost.
func newAcceptance(e encoding, rate float64) (accept acceptance) {
	if costs := e.tableCosts(); costs > 0 {
		var probabilities [3 * tierCosts]uint32
		chance, ratio := 65536*eagerness, math.Exp(-rate)
		for cost := range costs {
			probabilities[cost], chance = uint32(chance+0.5)^0x8080, float64(chance*ratio)
			entry := probabilities[cost]
			if cost >= tierCosts {
				entry ^= probabilities[cost-tierCosts]
			}
			accept[tableHigh+cost/4] |= entry >> 8 << (cost % 4 * 8)
			accept[tableLow+cost/4] |= entry & 0xff << (cost % 4 * 8)
		}
		accept[maxCost], accept[tierSize] = repeated(int64(costs-1), 1), repeated(tierCosts, 1)
		return accept
	}
	perCost := min(max(rate/math.Ln2*(1<<fractionBits), 1e-18), neverAt)
	for e.format >= dwords && perCost*math.MaxInt16 < neverAt && accept[narrowing] < 16 {
		accept[narrowing]++
		perCost *= 2
	}
	lifted := 1.0
	for lifted <= perCost {
		lifted *= 2
	}
	accept[maxCost] = repeated(int64(min(math.Ceil(neverAt/perCost), math.MaxInt16)), 2)
	accept[lift] = repeated(int64(lifted), 2)
	accept[slope] = repeated(int64(min(math.Ceil(perCost/lifted*65536), math.MaxUint16)), 2)
	for i, coefficient := range []float64{1, 0.6699, 0.1699} {
		accept[curve0+i] = repeated(int64(math.Round(32768*eagerness*coefficient)), 2)
	}
	ceiling := int32(1) << (30 - e.lowBits)
	accept[lowBits], accept[highCeiling], accept[highFloor] = uint32(e.lowBits), uint32(ceiling), uint32(-ceiling)
	accept[mostNegative] = repeated(-math.MaxInt16, 2)
	return accept
}
