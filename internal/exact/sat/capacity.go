package sat

import (
	"cmp"
	"encoding/binary"
	"slices"

	"fairenum/internal/exact/method"
)

// mostPaired is the most literals of which "at most one" is written as clauses of two.
const mostPaired = 24

// capacity says that the weights of the literals that hold add up to no more than a limit.
type capacity struct {
	loads []load // heaviest first
	limit int64
}

// load is a literal with a weight above 0.
type load struct {
	literal literal
	weight  int64
}

// capacityStore follows the capacities along the trail.
type capacityStore struct {
	rooms   []int64  // by capacity
	carried [][]load // by capacity: what holds, in the order of the trail
	loaded  int      // so many literals of the trail are counted
	counts  []int32  // by variable: how many carried loads forced it
}

// loadUse is a literal's place in a capacity.
type loadUse struct {
	capacity int32
	weight   int64
}

// sidesOf returns the upper and the lower bound of a linear constraint. No state breaks both.
func sidesOf(t *method.Term) [2]capacity {
	upper := capacity{limit: t.High}
	for _, monomial := range t.Monomials {
		if l := monomial.Literals[0]; monomial.Weight > 0 {
			upper.loads = append(upper.loads, load{l, monomial.Weight})
		} else {
			upper.loads, upper.limit = append(upper.loads, load{l ^ 1, -monomial.Weight}), upper.limit-monomial.Weight
		}
	}
	return [2]capacity{upper, upper.atLeast(upper.limit - (t.High - t.Low))}
}

func (c capacity) total() (total int64) {
	for _, l := range c.loads {
		total += l.weight
	}
	return total
}

// atLeast returns the capacity of the opposite literals which says that these weigh at least so much.
func (c capacity) atLeast(least int64) capacity {
	opposite := capacity{limit: c.total() - least}
	for _, l := range c.loads {
		opposite.loads = append(opposite.loads, load{l.literal ^ 1, l.weight})
	}
	return opposite
}

// provided returns the capacity that binds only where a literal holds.
func (c capacity) provided(condition literal) capacity {
	total := c.total()
	return capacity{append(slices.Clone(c.loads), load{condition, total - c.limit}), total}
}

// addConstraint adds a linear constraint, with an indicator for each of its sides if it may be broken.
// It reports which of those it uses.
func (f *formula) addConstraint(t *method.Term, threshold int64, indicator int32) (used [2]bool) {
	for i, side := range sidesOf(t) {
		switch violated := positive(indicator + int32(i)); {
		case side.limit >= side.total():
		case side.limit < 0:
			f.base += t.Weight
		case t.Weight > threshold:
			f.addCapacity(side)
		default:
			f.weights[violated], used[i] = t.Weight, true
			f.addCapacity(side.provided(violated ^ 1))
			f.addCapacity(side.atLeast(side.limit + 1).provided(violated))
		}
	}
	return used
}

// addCapacity adds one that some states keep and some do not, as clauses if those are few.
func (f *formula) addCapacity(c capacity) {
	slices.SortStableFunc(c.loads, func(a, b load) int { return cmp.Compare(b.weight, a.weight) })
	opposites, n := make([]literal, len(c.loads)), len(c.loads)
	for i, l := range c.loads {
		opposites[i] = l.literal ^ 1
	}
	switch lightest := c.loads[n-1].weight; {
	case c.total()-lightest <= c.limit:
		f.addHard(opposites)
	case n <= mostPaired && c.loads[0].weight <= c.limit && lightest+c.loads[n-2].weight > c.limit:
		for i, a := range opposites {
			for _, b := range opposites[:i] {
				f.addHard([]literal{a, b})
			}
		}
	default:
		if f.loadUses == nil {
			f.loadUses = make([][]loadUse, 2*f.variables)
		}
		for _, l := range c.loads {
			if f.loadUses[l.literal] = append(f.loadUses[l.literal], loadUse{int32(len(f.capacities)), l.weight}); l.weight > c.limit {
				f.units = append(f.units, l.literal^1)
			}
		}
		f.capacities = append(f.capacities, c)
	}
	f.loads += n
}

func newCapacityStore(f *formula) (c capacityStore) {
	if len(f.capacities) > 0 {
		c.carried, c.counts = make([][]load, len(f.capacities)), make([]int32, f.variables)
	}
	for _, capacity := range f.capacities {
		c.rooms = append(c.rooms, capacity.limit)
	}
	return c
}

// propagateCapacities counts the literals that are new on the trail, and denies those that no longer
// fit. It reports false, and sets conflict, if a capacity is exceeded.
func (s *solver) propagateCapacities() bool {
	for end := len(s.trail); s.loaded < end; {
		l := s.trail[s.loaded]
		s.loaded++
		for _, use := range s.loadUses[l] {
			s.rooms[use.capacity] -= use.weight
			s.carried[use.capacity] = append(s.carried[use.capacity], load{l, use.weight})
		}
		for _, use := range s.loadUses[l] {
			i, room := use.capacity, s.rooms[use.capacity]
			if s.work += 15; room < 0 {
				s.conflict = s.appendCarried(s.conflict[:0], i, len(s.carried[i]), 0)
				return false
			}
			for _, other := range s.capacities[i].loads {
				if other.weight <= room {
					break
				}
				if s.work += 2; s.values[other.literal] == unassigned {
					s.counts[other.literal>>1] = int32(len(s.carried[i]))
					s.assign(other.literal^1, because(byCapacity, i))
				}
			}
		}
	}
	return true
}

// unload takes back the literals of the trail beyond so many.
func (s *solver) unload(kept int) {
	for ; s.loaded > kept; s.loaded-- {
		for _, use := range s.loadUses[s.trail[s.loaded-1]] {
			s.rooms[use.capacity] += use.weight
			s.carried[use.capacity] = s.carried[use.capacity][:len(s.carried[use.capacity])-1]
		}
	}
}

// appendCarried appends the opposites of enough of a capacity's first count loads to exceed it with extra.
func (s *solver) appendCarried(clause []literal, i int32, count int, extra int64) []literal {
	loads, excess := s.carried[i][:count], extra-s.capacities[i].limit
	for _, l := range loads {
		excess += l.weight
	}
	for _, l := range slices.Backward(loads) {
		if l.weight < excess {
			excess -= l.weight
		} else {
			clause = append(clause, l.literal^1)
		}
	}
	s.work += 3 * count
	return clause
}

// capacityAntecedents appends the false literals by which a capacity forced a true one.
func (s *solver) capacityAntecedents(clause []literal, l literal, i int32) []literal {
	uses := s.loadUses[l^1]
	at := slices.IndexFunc(uses, func(use loadUse) bool { return use.capacity == i })
	return s.appendCarried(clause, i, int(s.counts[l>>1]), uses[at].weight)
}

// gatherCapacities is gather's step for the capacities of one variable, and returns the longer queue.
func (s *search) gatherCapacities(queue []int32, v int32) []int32 {
	p := &s.splitter
	for _, uses := range s.loadUses[2*v:][:2] {
		for _, use := range uses {
			i := use.capacity
			if s.work += 2; p.capacityStamps[i] == p.stamp {
				continue
			}
			p.capacityStamps[i] = p.stamp
			loads, left := s.capacities[i].loads, int64(0)
			for _, l := range loads {
				left += l.weight * int64(^s.values[l.literal]&1)
			}
			if s.work += 10 + 4*len(loads); left <= s.rooms[i] {
				continue
			}
			p.keys = binary.AppendUvarint(p.keys, uint64(s.long.Len()+1+2*s.parities.Len()+int(i)))
			p.keys = binary.AppendUvarint(p.keys, uint64(s.rooms[i]))
			for _, l := range loads {
				if s.values[l.literal] == unassigned {
					queue = p.link(queue, l.literal^1, 1+int64(pairLink*float64(l.weight)/float64(left)))
				}
			}
		}
	}
	return queue
}
