package kernel

import "math"

// uniforms holds a 16-bit random number for each lane, a byte at a time.
//
// The high byte is fresh for every move. The low one matters only when that ties with the
// threshold, once in 256 moves, so it walks from a fresh start by a fresh step through each chunk.
// Every move's number is uniform, and no lane shares a bit with another.
type uniforms struct{ high, low [noiseWords]uint64 }

type (
	fieldFunc  func(instructions []int32, total *fields) (rest []int32)
	acceptFunc func(total *fields, own uint64, random *uniforms) uint64
)

const byteSigns = 0x8080808080808080

// sweepWith makes each move in the instructions. A move's field is what setting its variable would cost;
// where the variable is set already, the move costs the negation.
func sweepWith(instructions []int32, spins, noise []uint64, field fieldFunc, accepted acceptFunc) {
	var total fields
	random, step := uniforms{low: [noiseWords]uint64(noise)}, [noiseWords]uint64(noise[noiseWords:])
	for noise = noise[2*noiseWords:]; len(instructions) > 0; noise = noise[noiseWords:] {
		own, swap := &spins[instructions[0]], instructions[1]
		total, random.high = fields{}, [noiseWords]uint64(noise)
		instructions = field(instructions[2:], &total)
		flips := accepted(&total, *own, &random)
		if swap != 0 {
			partner := &spins[swap>>1-1]
			flips &= *own ^ *partner ^ -uint64(swap&1)
			*partner ^= flips
		}
		*own ^= flips
		for i, low := range random.low { // adds byte by byte
			random.low[i] = (low&^byteSigns + step[i]&^byteSigns) ^ (low^step[i])&byteSigns
		}
	}
}

// cost returns the field, negated if the lowest bit of own is set, and cut to 0 … limit.
func cost(field int64, own uint64, limit int64) int64 {
	sign := -int64(own & 1)
	return min(max(field^sign-sign, 0), limit)
}

// sweepTable serves the formats table and tiers.
func sweepTable(instructions []int32, spins, noise, _ []uint64, accept *acceptance) {
	var thresholds [64]int64
	limit := int64(uint8(accept[maxCost]))
	for c := range limit + 1 {
		earlier := int64(0x8080)
		if c >= tierCosts {
			earlier = thresholds[c-tierCosts]
		}
		high, low := uint8(accept[tableHigh+c/4]>>(c%4*8)), uint8(accept[tableLow+c/4]>>(c%4*8))
		thresholds[c] = earlier ^ (int64(high)<<8 | int64(low))
	}
	field := func(instructions []int32, total *fields) []int32 {
		return addGroup[int8](instructions, spins, 8, &spread8, total)
	}
	sweepWith(instructions, spins, noise, field, func(total *fields, own uint64, random *uniforms) (mask uint64) {
		for word := range noiseWords {
			high, low := random.high[word]^byteSigns, random.low[word]^byteSigns
			for _, value := range total[8*word : 8*word+8] {
				uniform := int64(high&0xff<<8 | low&0xff)
				mask = mask>>1 | uint64(uniform-thresholds[cost(value, own, limit)&63])&(1<<63)
				high, low, own = high>>8, low>>8, own>>1
			}
		}
		return mask
	})
}

// onCurve returns the acceptance test of the formats without a table.
func onCurve(accept *acceptance) acceptFunc {
	value := func(field int) int64 { return int64(accept[field] & math.MaxUint16) }
	limit, Factor, shift := value(maxCost), value(lift)*value(slope), accept[narrowing]&63
	c0, c1, c2 := value(curve0), value(curve1), value(curve2)
	return func(total *fields, own uint64, random *uniforms) (mask uint64) {
		for eight, word := range [noiseWords]int{0, 2, 4, 6, 1, 3, 5, 7} { // the order in which vectors interleave
			high, low := random.high[word], random.low[word]
			for _, field := range total[8*eight : 8*eight+8] {
				exponent := cost(field>>shift, own, limit) * Factor >> 16
				fraction := exponent << (16 - fractionBits) & math.MaxUint16
				probability := (c0 - (c1-fraction*c2>>16)*fraction>>16) >> (exponent >> fractionBits & 63)
				mask = mask>>1 | uint64(int64(high&0xff<<7|low&0xff>>1)-probability)&(1<<63)
				high, low, own = high>>8, low>>8, own>>1
			}
		}
		return mask
	}
}

func sweepBytes(instructions []int32, spins, noise, _ []uint64, accept *acceptance) {
	sweepWith(instructions, spins, noise, func(instructions []int32, total *fields) []int32 {
		base, end := int16(instructions[0]), 2+int(instructions[1])
		for groups := instructions[2:end]; len(groups) > 0; {
			groups = addGroup[int8](groups, spins, 8, &spread8, total)
		}
		for lane, value := range total {
			total[lane] = int64(int16(value) + base)
		}
		return instructions[end:]
	}, onCurve(accept))
}

func sweepWords(instructions []int32, spins, noise, _ []uint64, accept *acceptance) {
	sweepWith(instructions, spins, noise, func(instructions []int32, total *fields) []int32 {
		return addGroup[int16](instructions, spins, 16, &spread16, total)
	}, onCurve(accept))
}

func sweepDwords(instructions []int32, spins, noise, _ []uint64, accept *acceptance) {
	sweepWith(instructions, spins, noise, func(instructions []int32, total *fields) []int32 {
		return addGroup[int32](instructions, spins, 32, &spread32, total)
	}, onCurve(accept))
}

func sweepLong(instructions []int32, spins, noise, _ []uint64, accept *acceptance) {
	sweepWith(instructions, spins, noise, func(instructions []int32, total *fields) []int32 {
		instructions = addGroup[int32](instructions, spins, 32, &spread32, total)
		ceiling := int64(accept[highCeiling])
		for lane, high := range total {
			total[lane] = min(max(high, -ceiling), ceiling) << accept[lowBits]
		}
		return addGroup[int32](instructions, spins, 32, &spread32, total)
	}, onCurve(accept))
}
