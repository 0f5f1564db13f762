package frontier

import (
	"math/bits"
	"slices"

	"fairenum/internal/model"
)

// step is the coming of one variable.
type step struct {
	variable int
	bit      uint64
	ending   []check // the terms whose last variable it is
	doomed   []check // the constraints that it may break before they end
	kept     uint64  // the bits of the next frontier
	least    int64   // that the terms which end later can add
}

// layout is an order of the variables.
type layout struct {
	steps   []step
	places  []int // by variable: its step
	leaving []int // by variable: the last step that needs it
	values  []int // by variable: those of its group
	ends    []int // by term: the step of its last variable

	ways []float64 // by step: the settings that the groups allow the frontier after it
}

// arrange returns nil if a frontier does not fit a word.
func arrange(terms []term, order []int32, groups [][]int32, variables int) *layout {
	l := &layout{places: make([]int, variables), values: make([]int, variables), ends: make([]int, len(terms))}
	groupOf := make([]int32, variables)
	for _, g := range order {
		for _, v := range groups[g] {
			l.places[v], l.values[v], groupOf[v], l.steps = len(l.steps), max(len(groups[g]), 2), g, append(l.steps, step{variable: int(v)})
		}
	}
	l.leaving = slices.Clone(l.places)
	for i, t := range terms {
		for _, v := range t.variables {
			l.ends[i] = max(l.ends[i], l.places[v])
		}
		for _, v := range t.variables {
			l.leaving[v] = max(l.leaving[v], l.ends[i])
		}
	}
	var frontier []int // in the order of coming, so a group's members are together
	var used uint64
	for i := range l.steps {
		s := &l.steps[i]
		if s.bit = 1 << bits.TrailingZeros64(^used); s.bit == 0 {
			return nil
		}
		frontier = slices.DeleteFunc(append(frontier, s.variable), func(v int) bool { return l.leaving[v] == i })
		ways, members := 1.0, 0
		used = 0
		for at, v := range frontier {
			used |= l.steps[l.places[v]].bit
			if members++; at+1 == len(frontier) || groupOf[frontier[at+1]] != groupOf[v] {
				ways, members = float64(ways*float64(min(members+1, l.values[v]))), 0
			}
		}
		s.kept, l.ways = used, append(l.ways, ways)
	}
	return l
}

// foresee returns about how many settings all steps have. Each hard clause within a frontier is taken to rule out its share, whatever the others do.
func (l *layout) foresee(terms []term, hard int64) (settings float64) {
	changes := slices.Repeat([]float64{1}, len(l.steps))
	for i, t := range terms {
		if t.weight != hard || len(t.monomials) != 1 || t.low != 0 || t.high != 0 || len(t.variables) < 2 {
			continue
		}
		broken, until := 1.0, len(l.steps)
		for _, literal := range t.monomials[0].Literals {
			chance := 1 / float64(l.values[literal.Variable()])
			if until = min(until, l.leaving[literal.Variable()]); !literal.Value() {
				chance = 1 - chance
			}
			broken = float64(broken * chance)
		}
		changes[l.ends[i]] *= 1 - broken
		changes[until] /= 1 - broken
	}
	share := 1.0
	for i, ways := range l.ways {
		share *= changes[i]
		settings += max(1, float64(ways*share))
	}
	return settings
}

// compile gives the steps their terms.
func (l *layout) compile(terms []term) []step {
	steps := l.steps
	for i, t := range terms {
		end := l.ends[i]
		if steps[end].ending = append(steps[end].ending, l.checkAt(&t, end)); end > 0 {
			steps[end-1].least += min(t.weight, 0)
		}
		for _, v := range t.variables {
			if at := l.places[v]; at < end && len(t.monomials) > 1 && !t.parity {
				steps[at].doomed = append(steps[at].doomed, l.checkAt(&t, at))
			}
		}
	}
	for i := len(steps) - 2; i >= 0; i-- {
		steps[i].least += steps[i+1].least
	}
	return steps
}

func (l *layout) checkAt(t *term, at int) check {
	c := check{low: t.low, high: t.high, parity: t.parity, weight: t.weight}
	for _, m := range t.monomials {
		if slices.ContainsFunc(m.Literals, func(literal model.Literal) bool { return l.places[literal.Variable()] > at }) {
			c.low, c.high = c.low-max(m.Weight, 0), c.high-min(m.Weight, 0)
			continue
		}
		p := pattern{weight: m.Weight}
		for _, literal := range m.Literals {
			bit := l.steps[l.places[literal.Variable()]].bit
			if p.mask |= bit; literal.Value() {
				p.bits |= bit
			}
		}
		c.patterns = append(c.patterns, p)
	}
	return c
}
