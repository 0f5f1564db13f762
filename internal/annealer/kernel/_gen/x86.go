package main

import (
	. "github.com/mmcloughlin/avo/build"
)

// x86 is what AVX2 and AVX-512 do alike.
type x86 struct{ *machine }

func (x86) multiplyHigh(factor, v vector)             { VPMULHUW(factor, v, v) }
func (s x86) fractionOf(exponent vector)              { s.ShiftLeft(2, 6, exponent, exponent) }
func (x86) timesFraction(fraction, values, to vector) { VPMULHUW(fraction, values, to) }

func (x86) shiftDwordsLeft(counts vector, values lanes) {
	for _, v := range values {
		VPSLLVD(counts, v, v)
	}
}

func (x86) shiftDwordsRight(counts vector, values lanes) {
	for _, v := range values {
		VPSRAVD(counts, v, v)
	}
}

// thresholds uses that a look-up below its tier gives zero, and one above it wraps round.
// So each tier holds its difference from the one before.
func (s x86) thresholds(tiers int) func(costs lanes) (highs, lows lanes) {
	var tables [][2]source
	for tier := range tiers {
		table := func(offset int) source {
			return s.constant(func() vector { return s.Table(at(s.accept, offset+16*tier)) })
		}
		tables = append(tables, [2]source{table(tableHigh), table(tableLow)})
	}
	var sixteen source
	if tiers > 1 {
		sixteen = s.parameter(tierSize)
	}
	return func(costs lanes) (highs, lows lanes) {
		var found [2]lanes
		for tier, pair := range tables {
			if tier > 0 {
				step := sixteen()
				for _, cost := range costs {
					s.Subtract(1, step, cost, cost)
				}
			}
			for part, table := range pair {
				entries, earlier := table(), found[part]
				found[part] = s.eachVector(1, func(i int) vector {
					entry := s.LookUp(costs[i], entries)
					if tier > 0 {
						s.Xor(earlier[i], entry, entry)
					}
					return entry
				})
			}
		}
		return found[0], found[1]
	}
}

// pairSumInWords adds two low bytes at a time as one word, and the second of them alone, which tells them apart again
// at the end. That is cheaper than widening them. inOrder interleaves the even and the odd lanes.
func (s x86) pairSumInWords(inOrder func(even, odd vector) [2]vector) pairSum {
	both, odds, highs := s.zeroLanes(1), s.zeroLanes(1), s.zeroLanes(1)
	return pairSum{
		add: func(i int, low, high vector) {
			s.Add(1, high, highs[i], highs[i])
			s.Add(2, low, both[i], both[i])
			s.ShiftRight(2, 8, low, low)
			s.Add(2, low, odds[i], odds[i])
		},
		words: func() (words lanes) {
			for i, even := range both {
				carried := s.Vector()
				s.Subtract(2, odds[i], highs[i], carried)
				s.ShiftLeft(2, 8, carried, carried)
				s.Add(2, carried, even, even)
				s.ShiftRight(2, 8, highs[i], highs[i])
				s.ShiftLeft(2, 8, highs[i], highs[i])
				s.Add(2, highs[i], odds[i], odds[i])
				ordered := inOrder(even, odds[i])
				words = append(words, ordered[:]...)
			}
			return words
		},
	}
}
