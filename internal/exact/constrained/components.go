package constrained

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// component is free variables that couplings and undecided rules link to each other, and to no others.
// Its energy is that of its fields and couplings.
type component struct {
	variables []int32 // ascending
	rules     []int32 // the undecided ones
	hidden    bool    // the projection shows none of its variables, so one lowest setting is enough
	coupled   bool    // it may have couplings
	costless  bool    // all of its settings have the energy 0
}

// splitter is scratch space for finding components. A stamp numbers one component of one split.
type splitter struct {
	stamp                      int64
	variableStamps, ruleStamps []int64
	queue                      []int32
	key                        []byte
}

// split returns the components of the free ones among the variables, smallest first. If asked, it joins them in one.
func (s *search) split(variables []int32, join bool) (components []component) {
	first, left := s.stamp+1, 0
	for _, v := range variables {
		if s.values[v] == free {
			left++
		}
	}
	if join {
		s.stamp++
		components = append(components, component{hidden: true, costless: true})
	}
	for _, v := range variables {
		if s.values[v] != free {
			continue
		}
		if s.variableStamps[v] < first {
			if !join {
				s.stamp++
				components = append(components, component{hidden: true, costless: true})
			}
			left -= s.gather(&components[len(components)-1], v, left)
		}
		c, coupled := &components[s.variableStamps[v]-first], len(s.neighbours[v]) > 0
		c.variables, c.hidden = append(c.variables, v), c.hidden && !s.shows(v)
		c.coupled, c.costless = c.coupled || coupled, c.costless && !coupled && s.fields[v] == 0
	}
	s.work += 100 + 150*len(components) + 8*len(variables)
	slices.SortStableFunc(components, func(a, b component) int { return cmp.Compare(len(a.variables), len(b.variables)) })
	return components
}

func (s *search) shows(v int32) bool {
	return int(v) < s.originals && s.problem.Projection.Shows(int(v))
}

// gather stamps the variables that are linked to one, of so many that have no stamp yet, and returns their number.
func (s *search) gather(c *component, start int32, left int) int {
	queue := s.queue[:0]
	link := func(v int32) {
		if s.values[v] == free && s.variableStamps[v] != s.stamp {
			s.variableStamps[v], queue = s.stamp, append(queue, v)
		}
	}
	link(start)
	for i := 0; i < len(queue); i++ { //nolint:intrange // link lengthens the queue
		for _, u := range s.uses[queue[i]] {
			if s.work += 2; s.ruleStamps[u.rule] == s.stamp {
				continue
			}
			s.ruleStamps[u.rule] = s.stamp
			if kept, broken := s.outcome(u.rule); kept || broken {
				continue
			}
			if c.rules = append(c.rules, u.rule); len(queue) == left {
				continue
			}
			rule := &s.rules[u.rule]
			for _, e := range rule.entries {
				link(e.variable)
			}
			if s.work += 10 + 3*len(rule.entries); rule.indicator != none {
				link(rule.indicator)
			}
		}
		if len(queue) < left {
			for _, n := range s.neighbours[queue[i]] {
				link(n.variable)
			}
			s.work += 2 * len(s.neighbours[queue[i]])
		}
	}
	s.queue = queue
	return len(queue)
}

// keyOf returns a text that determines a component's rules and energies. It is valid until the next call.
func (s *search) keyOf(c *component) []byte {
	key, previous := binary.AppendUvarint(s.key[:0], uint64(len(c.variables))), int32(0)
	for _, v := range c.variables {
		if key, previous = binary.AppendUvarint(key, uint64(v-previous)), v; len(s.neighbours[v]) > 0 {
			key = binary.AppendVarint(key, s.fields[v])
		}
	}
	for _, r := range c.rules {
		rule, sum := &s.rules[r], s.sums[r]
		key = binary.AppendUvarint(key, 3*uint64(r)+uint64(s.indication(r)+1))
		if rule.parity {
			key = append(key, byte(sum.least&1))
		} else {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(max(0, rule.low-sum.least))), uint64(max(0, sum.most-rule.high)))
		}
	}
	s.key, s.work = key, s.work+150+3*len(key)
	return key
}

// plainRange bounds the energy of a component without regard to its rules.
func (s *search) plainRange(c *component) (lowest, highest int64) {
	for _, v := range c.variables {
		lowest, highest = lowest+min(s.fields[v], 0), highest+max(s.fields[v], 0)
		for _, n := range s.neighbours[v] {
			if n.variable > v && s.values[n.variable] == free {
				lowest, highest = lowest+min(n.weight, 0), highest+max(n.weight, 0)
			}
		}
		s.work += 2 + len(s.neighbours[v])
	}
	return lowest, highest
}
