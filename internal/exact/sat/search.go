package sat

import (
	"math"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model/diagram"
)

// search is one call's work on a part.
type search struct {
	*solver
	limits limits
	slack  int64
	offset int64 // the problem's energies are higher than the formula's by so much
	found  *method.Collector

	began, allowed int64 // work

	path    path
	stopped bool // the budget has run out, and path is what is left
	cubes   int  // that have been begun
	scope   []int32
	depths  func() []int32

	// byCube says that each cube is offered by itself, once the path has decided every costly literal:
	// one diagram holds neither states of several energies nor a step on an indicator.
	byCube bool

	// scattered says that the search starts from any witness and improves each component by itself,
	// since to meet the threshold at once it would have to be lucky in all of them.
	scattered bool

	witness  []literal // by variable: a state of the formula, unless energy is above the bound
	energy   int64
	improved bool // the witness has become cheaper, so what is being compiled is not wanted

	compiler
}

// states is a node that covers the variables which are not on the path, and its energy.
type states struct {
	node   diagram.Node
	energy int64
}

// newSearch sets up the search of a part, or returns nil if that plainly holds no wanted state.
func (e enumerator) newSearch(start part, found *method.Collector, b *budget) *search {
	var offset int64
	for _, weight := range e.problem.Linear {
		offset += min(weight, 0)
	}
	bound := min(found.Threshold()-offset, start.ceiling)
	f, given := newFormula(e.problem, bound, start.path), start.path[:start.path.firstOpen()].literals()
	s := &search{
		limits: e.limits, depths: e.depths, slack: e.problem.Slack, offset: offset, found: found, path: slices.Clone(start.path), began: b.spent(),
		allowed: e.limits.allowance(b.meter.Left(), int64(f.setUpWork()), start.grant),
		witness: make([]literal, f.variables), energy: math.MaxInt64,
	}
	for v := range s.witness {
		s.witness[v] = literal(2 * v)
	}
	if len(f.costly) > 0 && s.descend(e.problem, f, bound, given, b) {
		bound = s.energy + s.slack
		f = newFormula(e.problem, bound, start.path)
	}
	b.until = s.began + s.allowed
	if s.solver = newSolver(f, bound, given, start.lemmas, b, e.limits); s.solver == nil {
		return nil
	}
	s.scope, s.compiler = s.relevant(), newCompiler(f)
	s.byCube = s.slack > 0 && len(f.costly) > 0 || start.path.goesBeyond(f.originals)
	if s.energy <= bound {
		copy(s.phases, s.witness)
	} else if s.scattered = !s.byCube && s.costIsScattered(); s.scattered {
		s.solver = newSolver(f, method.NoThreshold, given, lemmas{}, b, e.limits)
		s.scope = s.relevant()
	}
	return s
}

// costIsScattered reports whether no component has most of the costly literals.
func (s *search) costIsScattered() bool {
	if len(s.costly) == 0 {
		return false
	}
	var total, most int
	for _, c := range s.split(s.scope) {
		count := 0
		for _, v := range c.variables {
			if s.weights[2*v]+s.weights[2*v+1] > 0 {
				count++
			}
		}
		total, most = total+count, max(most, count)
	}
	return 3*most < 2*total
}

// relevant returns the variables, without the indicators that are clear from the start.
func (s *solver) relevant() (variables []int32) {
	for v := range int32(s.variables) {
		if int(v) < s.originals || s.values[positive(v)] != fails {
			variables = append(variables, v)
		}
	}
	return variables
}

func (f *formula) costOf(variables []int32, state []literal) (cost int64) {
	if len(f.costly) > 0 {
		for _, v := range variables {
			cost += f.weights[state[v]]
		}
	}
	return cost
}

// follow searches the states of the path, whose first depth steps are assumed.
func (s *search) follow(depth int) states {
	if depth == len(s.path) {
		if result, halved := s.searchCube(); !halved {
			return result
		}
	}
	first := s.path[depth]
	var sides [2]states
	sides[first.literal&1] = s.followStep(depth)
	if first.open && !s.stopped {
		s.path = append(s.path[:depth], step{literal: first.literal ^ 1})
		sides[first.literal&1^1] = s.followStep(depth)
	}
	var joined states
	for i, side := range sides {
		if side.node != diagram.Empty && side.energy <= s.bound {
			joined.energy = side.energy
		} else {
			sides[i].node = diagram.Empty
		}
	}
	joined.node = s.builder.Decide(first.literal.Variable(), sides[0].node, sides[1].node)
	return joined
}

func (s *search) followStep(depth int) states {
	defer s.retract()
	if !s.assume(s.path[depth].literal) {
		return states{}
	}
	return s.follow(depth + 1)
}

// searchCube searches the states that have every literal of the path, or adds a step that halves them.
func (s *search) searchCube() (result states, halved bool) {
	if s.cubes++; s.cubes > 1 && s.exhausted() {
		s.stopped = true
		return states{}, false
	}
	for depth := len(s.path); ; s.path, s.improved = s.path[:depth], false {
		result, halved = s.tryCube()
		if !s.improved {
			return result, halved
		}
	}
}

func (s *search) tryCube() (result states, halved bool) {
	defer s.retract()
	if !s.assume() {
		return states{}, false
	}
	s.work += 2 * len(s.path)
	if s.energy > s.bound || slices.ContainsFunc(s.path, func(at step) bool { return s.witness[at.literal>>1] != at.literal }) {
		switch found, half := s.attempt(s.scope); found {
		case satisfied:
			s.energy = s.base + s.costOf(s.scope, s.witness)
		case unsettled:
			s.path = append(s.path, step{half, true})
			return states{}, true
		default:
			s.stopped = found == interrupted
			return states{}, false
		}
	}
	if s.improved = s.energy+s.slack < s.bound; s.improved {
		s.bound = s.energy + s.slack
		return states{}, false
	}
	if !s.byCube {
		return states{s.compile(s.offPath()), s.energy}, false
	}
	if l, found := s.undecidedCost(); found {
		s.path = append(s.path, step{l, true})
		return states{}, true
	}
	s.offer(states{s.compile(s.scope), s.energy})
	s.bound = min(s.bound, s.found.Threshold()-s.offset) // which falls by itself where the lowest objectives are asked for
	s.renewBuilder()
	return states{}, false
}

// undecidedCost returns the witness's side of an unassigned costly literal. One that the witness
// pays comes first, since paying it lets the bound decide others.
func (s *search) undecidedCost() (side literal, found bool) {
	s.work += 2 * len(s.costly)
	for _, l := range s.costly[s.hardened:] {
		if s.values[l] != unassigned {
			continue
		}
		if s.witness[l>>1] == l {
			return l, true
		}
		if !found {
			side, found = l^1, true
		}
	}
	return side, found
}

// offPath returns the variables in scope that the path does not decide.
func (s *search) offPath() []int32 {
	for _, at := range s.path {
		s.analysis.mark(at.literal, covered)
	}
	defer s.analysis.clearMarks()
	return slices.DeleteFunc(slices.Clone(s.scope), func(v int32) bool { return s.analysis.marks[v] != unmarked })
}
