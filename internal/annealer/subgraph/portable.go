package subgraph

import "math"

// forward defines what every kernel computes.
func forward(instructions []int32, spins, noise []uint64, rows []row, decisions []uint64, nearness, curvature, spread int) {
	for ; len(instructions) > 0; noise = noise[noiseWords:] {
		entries, children, links := int(instructions[0]), instructions[1], int(instructions[2])
		var cost, sum, thresholds row
		instructions = sumBonds(instructions[3:], spins, &cost)
		for link := range links {
			instructions = sumBonds(instructions, spins, &sum)
			steps := (*[2]row)(rows[firstLinkRow+2*link:])
			for lane, value := range &sum {
				cost[lane], steps[0][lane], steps[1][lane] = cost[lane]+value, 2*value, -2*value
			}
		}
		for lane := range thresholds {
			thresholds[lane] = int16(int(logistic(uint16(noise[lane/4]>>(lane%4*16)))) * spread >> 16)
		}
		for entry := range entries {
			result, step, child := &rows[instructions[0]/rowBytes], &rows[instructions[1]/rowBytes], rows[instructions[2]/rowBytes:]
			kept, flipped := &child[0], &child[1]
			if children > 1 {
				kept, flipped = sumChildren(instructions[2:2+children], rows, new(row), new(row))
			}
			var keeps uint64
			for lane := range result {
				cost[lane] += step[lane]
				difference := int(flipped[lane] - kept[lane] + cost[lane])
				sign := difference >> 31
				near := nearness - (difference ^ sign - sign)
				near &^= near >> 31
				result[lane] = kept[lane] + int16(difference&sign-near*curvature*near*curvature>>16*near>>16)
				keeps = keeps>>1 | uint64(int(thresholds[lane])-difference)&(1<<63)
			}
			decisions[entry], instructions = keeps, instructions[2+children:]
		}
		decisions = decisions[entries:]
	}
}

func sumBonds(instructions []int32, spins []uint64, sum *row) (rest []int32) {
	for lane := range sum {
		sum[lane] = int16(instructions[0])
	}
	end := 2 + instructions[1]
	for bonds := instructions[2:end]; len(bonds) > 0; bonds = bonds[3:] {
		differ, weight := spins[bonds[0]]^spins[bonds[1]], int16(bonds[2])
		for lane := range sum {
			sum[lane], differ = sum[lane]+weight&-int16(differ&1), differ>>1
		}
	}
	return instructions[end:]
}

func sumChildren(offsets []int32, rows []row, kept, flipped *row) (_, _ *row) {
	for _, offset := range offsets {
		child := (*[2]row)(rows[offset/rowBytes:])
		for lane := range kept {
			kept[lane] += child[0][lane]
			flipped[lane] += child[1][lane]
		}
	}
	return kept, flipped
}

// logistic returns about 2^11 log2(u / (1 − u)) for a uniform u. The bits of a float stand in for its logarithm.
func logistic(uniform uint16) int32 {
	return int32(math.Float32bits(float32(uniform|1))-math.Float32bits(float32(^uniform|1))) >> 12
}
