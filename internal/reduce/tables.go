package reduce

import (
	"math/bits"
	"slices"
)

// mostInputs bounds the variables whose settings are gone through one by one.
const mostInputs = 8

// A table has an entry for each setting of some inputs. Bit i of the entry's place says whether input i holds.

// pattern is the places of a table that have the given bits under a mask.
type pattern struct{ mask, bits int }

func patternOf(literals, inputs []literal) (p pattern) {
	for _, l := range literals {
		bit := 1 << slices.Index(inputs, l|1)
		p.mask, p.bits = p.mask|bit, p.bits|bit*oneIf(l.Value())
	}
	return p
}

func (p pattern) has(place int) bool { return place&p.mask == p.bits }

// literals undoes patternOf.
func (p pattern) literals(inputs []literal) (literals []literal) {
	for i, l := range inputs {
		if p.mask>>i&1 == 1 {
			literals = append(literals, l^literal(^p.bits>>i&1))
		}
	}
	return literals
}

// tabulate returns where a term is charged. The inputs are positive, and include its variables.
func (s *system) tabulate(t *term, inputs []literal) []bool {
	charged := make([]bool, 1<<len(inputs))
	s.steps += 4 + len(charged)
	if t.shape != row {
		p := patternOf(t.literals, inputs)
		for place := range charged {
			if charged[place] = p.has(place); t.shape == parity {
				charged[place] = bits.OnesCount(uint(place&p.mask))%2 == 0 == t.even
			}
		}
		return charged
	}
	sums := make([]int64, len(charged))
	for _, m := range t.sum.monomials {
		s.steps += len(sums)
		p := patternOf(m.literals, inputs)
		for place := range sums {
			sums[place] += m.weight * int64(oneIf(p.has(place)))
		}
	}
	for place, total := range sums {
		charged[place] = total < t.sum.low || total > t.sum.high
	}
	return charged
}

// forbid returns hard terms of which some is charged at just the forbidden places: one parity, or clauses that cannot be shortened.
func (s *system) forbid(forbidden []bool, inputs []literal) (terms []*term) {
	if len(inputs) > 1 {
		t := &term{shape: parity, hard: true, even: forbidden[0], literals: slices.Clone(inputs)}
		if slices.Equal(s.tabulate(t, inputs), forbidden) {
			return []*term{t}
		}
	}
	all := len(forbidden) - 1
	within := func(p pattern, visit func(place int) bool) bool {
		for free, rest := all&^p.mask, all&^p.mask; ; rest = (rest - 1) & free {
			if s.steps++; !visit(p.bits | rest) {
				return false
			} else if rest == 0 {
				return true
			}
		}
	}
	covered := make([]bool, len(forbidden))
	for place := range forbidden {
		if !forbidden[place] || covered[place] {
			continue
		}
		p := pattern{all, place}
		for i := range inputs {
			if wider := (pattern{p.mask &^ (1 << i), p.bits &^ (1 << i)}); within(wider, func(other int) bool { return forbidden[other] }) {
				p = wider
			}
		}
		within(p, func(other int) bool {
			covered[other] = true
			return true
		})
		terms = append(terms, &term{hard: true, literals: p.literals(inputs)})
	}
	return terms
}

// asLiteral returns the constant or the input that has the table's values, except at places that are ignored. Those may be nil.
func (s *system) asLiteral(values, ignored []bool, inputs []literal) (l literal, found bool) {
	for i := -1; i < len(inputs); i++ {
		same, opposite := true, true
		for place := 0; place < len(values) && (same || opposite); place++ {
			if holds := i < 0 || place>>i&1 == 1; ignored == nil || !ignored[place] {
				same, opposite = same && values[place] == holds, opposite && values[place] != holds
			}
		}
		if l = s.truth(); i >= 0 {
			l = inputs[i]
		}
		if same || opposite {
			return l ^ literal(oneIf(!same)), true
		}
	}
	return 0, false
}
