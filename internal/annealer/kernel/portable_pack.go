package kernel

// wide holds one bit for each replica of the packing kernel.
type wide = [packWords]uint64

// chance returns a mask whose bits are set with the probability that digits spells in
// binary, last digit first, and the noise that is left.
func chance(digits []int32, noise []uint64) (mask wide, rest []uint64) {
	for _, digit := range digits {
		for i, random := range (*wide)(noise) {
			mask[i] = mask[i]&random | uint64(int64(digit))&(mask[i]|random)
		}
		noise = noise[packWords:]
	}
	return mask, noise
}

// pack visits each vertex in the instructions. A chosen vertex may leave; a vertex with no chosen rival
// joins unless it waits; and one with a single chosen rival may swap places with it.
func pack(instructions []int32, spins, noise []uint64, leave, wait, swap []int32) {
	for len(instructions) > 0 {
		vertex, rivals := (*wide)(spins[instructions[0]:]), instructions[2:2+instructions[1]]
		instructions = instructions[2+len(rivals):]
		var leaving, waiting, swapping wide
		leaving, noise = chance(leave, noise)
		waiting, noise = chance(wait, noise)
		swapping, noise = chance(swap, noise)
		for i := 0; i < packWords; i += 2 { // two words at a time stay in registers
			var some0, some1, several0, several1 uint64
			for _, rival := range rivals {
				present := (*[2]uint64)(spins[int(rival)+i:])
				several0, several1 = several0|some0&present[0], several1|some1&present[1]
				some0, some1 = some0|present[0], some1|present[1]
			}
			swap0, swap1 := swapping[i]&some0&^several0, swapping[i+1]&some1&^several1
			vertex[i] = swap0 | ^(vertex[i]&leaving[i] | waiting[i]&^vertex[i] | some0)
			vertex[i+1] = swap1 | ^(vertex[i+1]&leaving[i+1] | waiting[i+1]&^vertex[i+1] | some1)
			for _, rival := range rivals {
				present := (*[2]uint64)(spins[int(rival)+i:])
				present[0], present[1] = present[0]&^swap0, present[1]&^swap1
			}
		}
	}
}
