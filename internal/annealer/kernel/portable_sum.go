package kernel

// fields holds one number for each lane.
type fields = [Lanes]int64

// spread8 and its kin move each bit of their index into a lane of that many bits, so one
// multiplication adds a weight to several lanes at once.
var spread8, spread16, spread32 = spreadTable(8), spreadTable(16), spreadTable(32)

func spreadTable(width int) (spread [256]uint64) {
	for index := range spread {
		for lane := range 64 / width {
			spread[index] |= uint64(index>>lane&1) << (lane * width)
		}
	}
	return spread
}

// nextProduct returns the lanes in which the first product's literals all hold, and the instructions after it.
func nextProduct(instructions []int32, spins []uint64) (mask uint64, rest []int32) {
	end := 6 + int(instructions[1])
	mask = ^uint64(0)
	for i := 2; i < end; i += 2 {
		mask &= spins[instructions[i]] ^ uint64(int64(instructions[i+1]))
	}
	return mask, instructions[end:]
}

// nextParity is nextProduct for the lanes in which an odd number of variables is set.
func nextParity(instructions []int32, spins []uint64) (mask uint64, rest []int32) {
	end := 4 + int(instructions[1])
	for _, variable := range instructions[2:end] {
		mask ^= spins[variable]
	}
	return mask, instructions[end:]
}

// splitGroup returns a group's parts. Its products are parities for as long as more than plain words of them are left.
func splitGroup(instructions []int32) (base int32, edges, products []int32, plain int, rest []int32) {
	middle := 3 + int(instructions[1])
	end := middle + int(instructions[2])
	if end > middle {
		products = instructions[middle+1 : end]
		plain = len(products) - int(instructions[middle])
	}
	return instructions[0], instructions[3:middle], products, plain, instructions[end:]
}

// addGroup adds one group's sum to each lane of total, and returns the instructions after the group.
// Lanes start half way up their range, so that they never borrow from one another.
func addGroup[T int8 | int16 | int32](instructions []int32, spins []uint64, width uint, spread *[256]uint64, total *fields) []int32 {
	base, edges, products, plain, rest := splitGroup(instructions)
	perWord, half := 64/width, uint64(1)<<(width-1)
	var buffer [32]uint64
	packed := buffer[:width]
	for i := range packed {
		packed[i] = spread[255] * (half + uint64(T(base)))
	}
	for ; len(edges) >= 4; edges = edges[4:] {
		first, second := spins[edges[0]], spins[edges[2]]
		firstWeight, secondWeight := uint64(T(edges[1])), uint64(T(edges[3]))
		for i := range packed {
			packed[i] += spread[uint8(first)]*firstWeight + spread[uint8(second)]*secondWeight
			first, second = first>>(perWord&63), second>>(perWord&63)
		}
	}
	for len(products) > 0 {
		weight := uint64(T(products[0]))
		var mask uint64
		if len(products) > plain {
			mask, products = nextParity(products, spins)
		} else {
			mask, products = nextProduct(products, spins)
		}
		for i := range packed {
			packed[i] += spread[uint8(mask)] * weight
			mask >>= perWord & 63
		}
	}
	addPacked[T](packed, width, total)
	return rest
}

func addPacked[T int8 | int16 | int32](packed []uint64, width uint, total *fields) {
	lane, half := 0, uint64(1)<<(width-1)
	for _, word := range packed {
		for range 64 / width {
			total[lane&63] += int64(T(word ^ half))
			word >>= width & 63
			lane++
		}
	}
}

// sum adds up one group of 32-bit terms in each lane.
func sum(instructions []int32, spins []uint64, sums *[Lanes]int32) {
	var total fields
	addGroup[int32](instructions, spins, 32, &spread32, &total)
	for lane, value := range total {
		sums[lane] = int32(value)
	}
}
