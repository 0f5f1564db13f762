package annealer

import "math"

// sweepWith makes each move in code. A move's field is what setting its variable would cost;
// where the variable is set already, the move costs the negation.
func sweepWith(
	code []int32, spins, noise []uint64,
	field func(code []int32, total *fields) (rest []int32),
	accepted func(total *fields, own uint64, noise *[noiseWords]uint64) uint64,
) {
	var total fields
	for ; len(code) > 0; noise = noise[noiseWords:] {
		variable, partner, whenEqual := code[0], code[1], uint64(int64(code[2]))
		total = fields{}
		code = field(code[3:], &total)
		first, second := spins[variable], spins[partner]
		flips := accepted(&total, first, (*[noiseWords]uint64)(noise)) & (first ^ second ^ whenEqual)
		spins[partner], spins[variable] = second^flips, first^flips
	}
}

// cost returns the field, negated if the lowest bit of own is set, and cut to 0 … limit.
func cost(field int64, own uint64, limit int64) int64 {
	sign := -int64(own & 1)
	return min(max(field^sign-sign, 0), limit)
}

func sweepTable(code []int32, spins, noise []uint64, accept *acceptance) {
	var thresholds [tableCosts]int64
	for c := range thresholds {
		high, low := uint8(accept[tableHigh+c/4]>>(c%4*8)), uint8(accept[tableLow+c/4]>>(c%4*8))
		thresholds[c] = int64(high^0x80)<<8 | int64(low^0x80)
	}
	field := func(code []int32, total *fields) []int32 { return addGroup[int8](code, spins, 8, &spread8, total) }
	sweepWith(code, spins, noise, field, func(total *fields, own uint64, noise *[noiseWords]uint64) (mask uint64) {
		const signs = 0x8080808080808080
		for word := range 8 {
			high, low := noise[word]^signs, noise[8+word]^signs
			for _, value := range total[8*word : 8*word+8] {
				uniform := int64(high&0xff<<8 | low&0xff)
				mask = mask>>1 | uint64(uniform-thresholds[cost(value, own, tableCosts-1)&15])&(1<<63)
				high, low, own = high>>8, low>>8, own>>1
			}
		}
		return mask
	})
}

// onCurve returns the acceptance test of every format but table.
func onCurve(accept *acceptance) func(total *fields, own uint64, noise *[noiseWords]uint64) uint64 {
	value := func(field int) int64 { return int64(accept[field] & math.MaxUint16) }
	limit, factor, shift := value(maxCost), value(lift)*value(slope), accept[narrowing]&63
	c0, c1, c2 := value(curve0), value(curve1), value(curve2)
	return func(total *fields, own uint64, noise *[noiseWords]uint64) (mask uint64) {
		for word, random := range noise {
			for _, field := range total[4*word : 4*word+4] {
				exponent := cost(field>>shift, own, limit) * factor >> 16
				fraction := exponent << (16 - fractionBits) & math.MaxUint16
				probability := (c0 - (c1-fraction*c2>>16)*fraction>>16) >> (exponent >> fractionBits & 63)
				mask = mask>>1 | uint64(int64(random&math.MaxUint16>>1)-probability)&(1<<63)
				random, own = random>>16, own>>1
			}
		}
		return mask
	}
}

func sweepBytes(code []int32, spins, noise []uint64, accept *acceptance) {
	sweepWith(code, spins, noise, func(code []int32, total *fields) []int32 {
		base, end := int16(code[0]), 2+int(code[1])
		for groups := code[2:end]; len(groups) > 0; {
			groups = addGroup[int8](groups, spins, 8, &spread8, total)
		}
		for lane, value := range total {
			total[lane] = int64(int16(value) + base)
		}
		return code[end:]
	}, onCurve(accept))
}

func sweepWords(code []int32, spins, noise []uint64, accept *acceptance) {
	sweepWith(code, spins, noise, func(code []int32, total *fields) []int32 {
		return addGroup[int16](code, spins, 16, &spread16, total)
	}, onCurve(accept))
}

func sweepDwords(code []int32, spins, noise []uint64, accept *acceptance) {
	sweepWith(code, spins, noise, func(code []int32, total *fields) []int32 {
		return addGroup[int32](code, spins, 32, &spread32, total)
	}, onCurve(accept))
}

func sweepLong(code []int32, spins, noise []uint64, accept *acceptance) {
	sweepWith(code, spins, noise, func(code []int32, total *fields) []int32 {
		code = addGroup[int32](code, spins, 32, &spread32, total)
		ceiling := int64(accept[highCeiling])
		for lane, high := range total {
			total[lane] = min(max(high, -ceiling), ceiling) << accept[lowBits]
		}
		return addGroup[int32](code, spins, 32, &spread32, total)
	}, onCurve(accept))
}
