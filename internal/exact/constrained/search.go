package constrained

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

const entryBytes = 150 // of the cache, apart from the key and the lines

// search is one call's work on a part. Its functions return the wanted lines up to the energy
// `highest`. If they stop, they return those that the path no longer names.
type search struct {
	assignment
	splitter
	problem *method.Problem
	limits  limits
	linear  linearBound

	meter          *method.Meter
	began, allowed int64
	until          int64 // 0 until the search is back at the end of its path

	path       path
	depth      int  // so many of its steps are assumed
	stopped    bool // the work has run out, and the path is what is left
	overflowed bool // lines were lost, so that no result can be trusted

	cache      map[string]solved
	cacheBytes int
	saved      float64 // the work that the cache has spared
	wasted     int64   // the work that every piece of what is left must do again
}

// solved is all the wanted lines of a component up to an energy.
type solved struct {
	lines   []line
	highest int64
	work    float64 // that it would take without the cache
}

func (e enumerator) newSearch(start part, meter *method.Meter) *search {
	const unlimited = 1 << 58
	return &search{
		assignment: newAssignment(e.system), problem: e.problem, limits: e.limits, linear: newLinearBound(e.system),
		splitter: splitter{variableStamps: make([]int64, e.system.variables), ruleStamps: make([]int64, len(e.system.rules))},
		meter:    meter, began: meter.Spent(), allowed: min(max(meter.Left(), start.grant), unlimited),
		path: slices.Clone(start.path), depth: start.path.shared(), cache: map[string]solved{},
	}
}

func (s *search) spent() int64 { return s.meter.Spent() - s.began + int64(s.work) }

// report passes the work so far, and some more, to the meter. The result says whether the search has been cancelled.
func (s *search) report(more int) (cancelled bool) {
	s.meter.Spend(s.work + more)
	s.work = 0
	return s.meter.Cancelled()
}

func (s *search) exhausted() bool {
	s.report(0)
	if s.until == 0 {
		s.until = max(s.allowed, s.limits.replays*s.spent(), 1)
	}
	return s.spent() >= s.until || s.meter.Cancelled() || s.overflowed
}

// replaying reports whether the path has the next decision already.
func (s *search) replaying() bool { return s.depth < len(s.path) }

// run searches the whole path.
func (s *search) run(threshold int64) []line {
	var given []literal
	all := make([]int32, s.variables)
	for v, cost := range s.costs {
		if all[v] = int32(v); cost > 0 && s.floor+cost > threshold {
			given = append(given, model.NewLiteral(v, false))
		}
	}
	for _, at := range s.path[:s.depth] {
		given = append(given, at.literal)
	}
	for r := range int32(len(s.rules)) {
		if !s.check(r) {
			return nil
		}
	}
	if !s.propagate(0) || !s.assume(given...) {
		return nil
	}
	return s.extend(s.combine(all, threshold-s.energy, nil), s.trail, s.energy)
}

// restrict searches the settings of some variables that have the literals. With `decision`, the one literal is left out of them.
func (s *search) restrict(variables []int32, highest int64, m *matrix, decision bool, literals ...literal) []line {
	first, before := len(s.trail), s.energy
	defer s.undo(first)
	if !s.assume(literals...) {
		return nil
	}
	paid := s.energy - before
	lines, assigned := s.combine(variables, highest-paid, m), s.trail[first:]
	if decision {
		assigned = assigned[1:]
	}
	return s.extend(lines, assigned, paid)
}

// combine searches the free ones among the variables, component by component.
func (s *search) combine(variables []int32, highest int64, m *matrix) []line {
	replaying := s.replaying()
	components := s.split(variables, replaying)
	floors := make([]int64, len(components)+1) // of the components from each on
	for i := len(components) - 1; i > 0; i-- {
		lowest, _ := s.plainRange(&components[i])
		floors[i], m = floors[i+1]+lowest, nil
	}
	all, began := []line{{0, unit}}, s.spent()
	for i := range components {
		c, before := &components[i], s.spent()
		lines := s.recall(c, highest-floors[i+1]-all[0].energy, m)
		// Some settings of one factor are of use only if the others are whole.
		if s.stopped && !replaying && (i < len(components)-1 || c.hidden) {
			s.abandon(s.spent() - began)
			return nil
		}
		if s.stopped {
			s.wasted += before - began
		}
		if all = s.multiply(all, lines, highest-floors[i+1]); len(all) == 0 {
			return nil
		}
	}
	return upTo(all, highest)
}

// abandon takes the path back to the present depth. If no later call can be longer, it keeps one step, so as to come to an end.
func (s *search) abandon(wasted int64) {
	if s.wasted = wasted; s.allowed < s.limits.mostGrant {
		s.path = s.path[:s.depth]
		return
	}
	s.path = append(s.path[:s.depth], step{literal: s.path[s.depth].literal, open: true, ways: 2})
}

// recall is solve, with a cache.
func (s *search) recall(c *component, highest int64, m *matrix) []line {
	if s.replaying() {
		return s.solve(c, highest, m)
	}
	if c.costless {
		highest = min(highest, 0)
	}
	if known, found := s.cache[string(s.keyOf(c))]; found && highest <= known.highest {
		s.saved += known.work
		return upTo(known.lines, highest)
	}
	key, began, saved := string(s.key), s.spent(), s.saved
	lines := s.solve(c, highest, m)
	if s.stopped {
		return lines
	}
	if s.ceiling(lines) <= highest || len(lines) > 0 && c.hidden {
		highest = method.NoThreshold
	}
	if s.cacheBytes += entryBytes*(1+len(lines)) + len(key); s.cacheBytes > s.limits.cacheBytes {
		s.cache, s.cacheBytes = map[string]solved{}, 0
	}
	s.cache[key], s.work = solved{lines, highest, min(float64(s.spent()-began)+(s.saved-saved), mostEstimate)}, s.work+200
	return lines
}

// solve bounds a component's energy, and goes on with the literals that the bound forces, or else with a decision.
func (s *search) solve(c *component, highest int64, m *matrix) []line {
	b := s.bound(c, highest, m)
	if b.room < 0 || s.meter.Cancelled() {
		return nil
	}
	if forced := s.forced(c, b.room); len(forced) > 0 {
		return s.restrict(c.variables, highest, b.matrix, false, forced...)
	}
	if s.replaying() {
		return s.decide(c, highest, b.matrix, false)
	}
	if s.path, s.stopped = append(s.path, s.choose(c, b.room)), s.exhausted(); s.stopped {
		return nil
	}
	return s.decide(c, highest, b.matrix, c.hidden)
}

// decide searches what the next step leaves, and takes it off the path. With `single`, one lowest setting is enough.
func (s *search) decide(c *component, highest int64, m *matrix, single bool) []line {
	at, first := s.depth, s.path[s.depth]
	s.depth++
	v, value := int32(first.literal.Variable()), first.literal&1
	wasFree := s.values[v] == free
	var sides [2][]line
	m.keep(first.open)
	sides[value] = s.restrict(c.variables, highest, m, wasFree, first.literal)
	if first.open && !s.stopped {
		if highest = min(highest, s.ceiling(sides[value])); single && len(sides[value]) > 0 {
			highest = sides[value][0].energy - 1
		}
		s.path = append(s.path[:at], step{literal: first.literal.Negated(), ways: first.ways})
		m.keep(false)
		sides[value^1] = s.restrict(c.variables, highest, m, wasFree, first.literal.Negated())
	}
	if s.depth = at; !s.stopped {
		s.path = s.path[:at]
	}
	lines := s.join(v, wasFree && int(v) < s.originals, sides)
	if single {
		return lines[:min(len(lines), 1)]
	}
	return lines
}
