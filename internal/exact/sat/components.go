package sat

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// component is unassigned variables that undecided clauses, parities and capacities link to each other, and to no others.
type component struct {
	variables []int32 // ascending
	branch    int32   // the one to decide first
	cost      int64   // of the witness's values
	hidden    bool    // it has no variable that tells states apart, so one cheapest setting is enough

	// key determines what is left of the clauses. It lists the long ones that have lost a literal,
	// the parities and capacities with what is left of them, and then the variables, which imply all the others.
	key string
}

// splitter is scratch space for finding components. A stamp numbers one component of one split.
type splitter struct {
	stamp          int64
	variableStamps []int64
	clauseStamps   []int64
	parityStamps   []int64
	capacityStamps []int64
	links          []int64 // by literal: the weight of its undecided clauses
	queue          []int32
	layerEnds      []int // where the distance from the first variable of the queue grows
	keys           []byte
	keyEnds        []int
	key            []byte
}

func newSplitter(f *formula) splitter {
	return splitter{
		variableStamps: make([]int64, f.variables), clauseStamps: make([]int64, f.long.Len()), links: make([]int64, 2*f.variables),
		parityStamps: make([]int64, f.parities.Len()), capacityStamps: make([]int64, len(f.capacities)),
	}
}

// split returns the components of the unassigned ones among the variables, smallest first.
func (s *search) split(variables []int32) (components []component) {
	p := &s.splitter
	first := p.stamp + 1
	p.keys, p.keyEnds = p.keys[:0], append(p.keyEnds[:0], 0)
	for _, v := range variables {
		if s.values[positive(v)] != unassigned {
			continue
		}
		if p.variableStamps[v] < first {
			s.gather(v)
			hidden := s.projection != nil && !slices.ContainsFunc(p.queue, s.shows)
			components = append(components, component{variables: make([]int32, 0, len(p.queue)), branch: s.chooseBranch(), hidden: hidden})
			p.keyEnds = append(p.keyEnds, len(p.keys))
		}
		c := &components[p.variableStamps[v]-first]
		c.variables = append(c.variables, v)
	}
	for i := range components {
		c := &components[i]
		p.key = append(append(p.key[:0], p.keys[p.keyEnds[i]:p.keyEnds[i+1]]...), 0)
		var previous int32
		for _, v := range c.variables {
			p.key, previous = binary.AppendUvarint(p.key, uint64(v-previous)), v
		}
		c.key, c.cost = string(p.key), s.costOf(c.variables, s.witness)
		s.work += 200 + 25*len(c.variables)
	}
	s.work += 50 + 5*len(variables)
	slices.SortStableFunc(components, func(a, b component) int { return cmp.Compare(len(a.variables), len(b.variables)) })
	return components
}

// gather puts a variable's component into the queue, breadth first, and its shortened clauses into the keys.
func (s *search) gather(start int32) {
	p, values, refuting := &s.splitter, s.values, s.mostlyRefuting()
	p.stamp++
	stamp, stamps, links := p.stamp, p.variableStamps, p.links
	queue, work := p.queue[:0], 0
	queue = append(queue, start)
	stamps[start], links[2*start], links[2*start+1] = stamp, 0, 0
	link := func(l literal, weight int64) {
		if v := l >> 1; stamps[v] != stamp {
			stamps[v], links[l], links[l^1], queue = stamp, weight, 0, append(queue, int32(v))
		} else {
			links[l] += weight
		}
	}
	p.layerEnds = append(p.layerEnds[:0], 0)
	for i := 0; i < len(queue); i++ { // link lengthens the queue
		if i == p.layerEnds[len(p.layerEnds)-1] {
			p.layerEnds = append(p.layerEnds, len(queue))
		}
		both := 2 * queue[i] // the lists of a variable's two literals are adjacent
		implied := s.implied.Items[s.implied.Starts[both]:s.implied.Starts[both+2]]
		for _, l := range implied {
			if values[l] == unassigned {
				link(l, pairLink)
			}
		}
		occurring := s.occurring.Items[s.occurring.Starts[both]:s.occurring.Starts[both+2]]
		work += 3*len(implied) + 3*len(occurring)
		for _, c := range occurring {
			if p.clauseStamps[c] == stamp {
				continue
			}
			p.clauseStamps[c] = stamp
			clause := s.long.At(c)
			work += 8 + 2*len(clause)
			left := s.unassignedIn(clause)
			if left == 0 {
				continue
			}
			if left < len(clause) {
				p.keys = binary.AppendUvarint(p.keys, uint64(c)+1)
			}
			weight := int64(pairLink)
			if !refuting {
				weight = int64(1 + pairLink/((left-1)*(left-1)))
			}
			for _, l := range clause {
				if values[l] == unassigned {
					link(l, weight)
				}
			}
			work += 4 * len(clause)
		}
		if len(p.parityStamps) > 0 {
			queue = s.gatherParities(queue, queue[i])
		}
		if len(p.capacityStamps) > 0 {
			queue = s.gatherCapacities(queue, queue[i])
		}
	}
	p.queue = queue
	s.work += work
}

// link adds a weight to a literal, and its variable to the queue if that lacks it.
func (p *splitter) link(queue []int32, l literal, weight int64) []int32 {
	if v := l >> 1; p.variableStamps[v] != p.stamp {
		p.variableStamps[v], p.links[l], p.links[l^1], queue = p.stamp, 0, 0, append(queue, int32(v))
	}
	p.links[l] += weight
	return queue
}

// gatherParities is gather's step for the parities of one variable, and returns the longer queue.
func (s *search) gatherParities(queue []int32, v int32) []int32 {
	p := &s.splitter
	for _, i := range s.inParities.At(int32(positive(v))) {
		if s.work += 2; p.parityStamps[i] == p.stamp {
			continue
		}
		p.parityStamps[i] = p.stamp
		variables, left, set := s.parities.At(i), 0, 0
		for _, other := range variables {
			value := s.values[positive(other)]
			left, set = left+int(^value&1), set+int(value+1)>>1
		}
		p.keys = binary.AppendUvarint(p.keys, uint64(s.long.Len()+1+2*int(i)+set&1))
		weight := int64(1 + pairLink/max(1, (left-1)*(left-1)))
		for _, other := range variables {
			if l := positive(other); s.values[l] == unassigned {
				queue = p.link(p.link(queue, l, weight), l^1, weight)
			}
		}
		s.work += 10 + 4*len(variables)
	}
	return queue
}

// unassignedIn counts the unassigned literals of a clause, or returns 0 if one holds.
func (s *solver) unassignedIn(clause []literal) (count int) {
	for _, l := range clause {
		value := s.values[l]
		if value == holds {
			return 0
		}
		count += 1 + int(value)
	}
	return count
}
