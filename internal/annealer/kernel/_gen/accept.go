package main

import "github.com/mmcloughlin/avo/reg"

// Byte offsets in kernel.acceptance.
const (
	maxCost = 4 * iota
	lift
	slope
	curve0
	curve1
	curve2
	mostNegative
	narrowing
	lowBits
	highCeiling
	highFloor
	tierSize
	tableHigh
	tableLow = tableHigh + 48
)

// An acceptor returns the mask of the lanes that take a move. Costs are not negative, and high and low are the bytes of uniform numbers.
type acceptor func(costs lanes, high Mem, low lanes) reg.GPVirtual

func (m *machine) raiseAll(width int, floor source, values lanes) {
	bound := floor()
	for _, v := range values {
		m.Raise(width, bound, v)
	}
}

func (m *machine) lowerAll(width int, ceiling source, values lanes) {
	bound := ceiling()
	for _, v := range values {
		m.Lower(width, bound, v)
	}
}

// table accepts 8-bit costs with a probability that is looked up. They are cut off if they may lie beyond the table.
func (m *machine) table(tiers int, cutOff bool) acceptor {
	lookUp, below := m.thresholds(tiers), m.bytePairsBelow()
	var limit source
	if cutOff {
		limit = m.parameter(maxCost)
	}
	return func(costs lanes, high Mem, low lanes) reg.GPVirtual {
		if cutOff {
			m.lowerAll(1, limit, costs)
		}
		highs, lows := lookUp(costs)
		return below(high, low, highs, lows)
	}
}

// curve accepts 16-bit costs with a probability that is computed in fixed point.
func (m *machine) curve() acceptor {
	limit, lifted, sloped := m.parameter(maxCost), m.parameter(lift), m.parameter(slope)
	c0, c1, c2 := m.parameter(curve0), m.parameter(curve1), m.parameter(curve2)
	halve, below := m.halvings(), m.wordsBelow()
	return func(costs lanes, high Mem, low lanes) reg.GPVirtual {
		m.lowerAll(2, limit, costs)
		factor := lifted()
		for _, x := range costs {
			m.MultiplyWords(factor, x, x)
		}
		factor = sloped()
		for _, x := range costs {
			m.multiplyHigh(factor, x)
		}
		constant, linear, square := c0(), c1(), c2()
		wholes := m.eachVector(2, func(i int) vector {
			x, whole, drop := costs[i], m.Vector(), m.Vector()
			m.ShiftRight(2, 10, x, whole)
			m.fractionOf(x)
			m.timesFraction(x, square, drop)
			m.Subtract(2, drop, linear, drop)
			m.timesFraction(x, drop, drop)
			m.Subtract(2, drop, constant, x)
			return whole
		})
		halve(wholes, costs)
		highs := m.LoadVectors(high, len(low))
		return below(m.eachVector(2, func(i int) vector {
			uniform := m.Interleave(1, i/len(low), highs[i%len(low)], low[i%len(low)])
			m.ShiftRight(2, 1, uniform, uniform)
			return uniform
		}), costs)
	}
}
