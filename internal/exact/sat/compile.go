package sat

import (
	"slices"

	"fairenum/internal/model/diagram"
)

const (
	nodeWork   = 40
	entryBytes = 80 // of the cache, apart from the key
)

// compiler is what turns components into nodes of a diagram.
type compiler struct {
	builder    *diagram.Builder
	cache      map[string]compiled
	cacheBytes int
	splitter   splitter
	decisions  int

	contradicted bool // the solver has refuted the witness, so that nothing it says can be trusted

	saved  float64 // the work that the cache has spared
	wasted int64   // the work that every piece of what is left must do again
}

// compiled is all the cheapest settings of a component.
type compiled struct {
	node diagram.Node
	cost int64
	work float64 // that it would take without the cache
}

func newCompiler(f *formula) compiler {
	return compiler{builder: diagram.NewBuilder(f.originals), cache: map[string]compiled{}, splitter: newSplitter(f)}
}

// compile returns the settings of the variables that agree with the assumptions and cost as much as
// the witness's, which agrees with them too. If it meets a cheaper one, it sets improved and its
// result is void. If it stops, it returns the settings that the path no longer names.
func (s *search) compile(variables []int32) diagram.Node {
	components, all := s.split(variables), diagram.Unit
	depth, began := len(s.path), s.spent()
	for i := range components {
		before := s.spent()
		node := s.compileAmong(components, i)
		if s.improved {
			return diagram.Empty
		}
		// A part of one factor is of use only if the others are whole.
		if s.stopped && (i < len(components)-1 || components[i].hidden || depth >= s.limits.keptDepth) {
			s.path, s.wasted = s.path[:depth], s.spent()-began
			return diagram.Empty
		}
		if s.stopped {
			s.wasted += before - began
		}
		all = s.builder.Product(node, all)
	}
	for _, v := range variables {
		if int(v) < s.originals && s.values[positive(v)] != unassigned {
			all = s.builder.Fix(int(v), int(s.holding(v)&1), all)
			s.work += nodeWork
		}
	}
	return all
}

// compileAmong compiles one of the components, while the others cost what they do in the witness.
func (s *search) compileAmong(components []component, i int) diagram.Node {
	c := &components[i]
	s.work += 2 * nodeWork
	if c.hidden && c.cost == 0 {
		return s.witnessed(c)
	}
	if len(c.variables) == 1 {
		if free := positive(c.variables[0]); s.weights[free] == 0 && s.weights[free^1] == 0 {
			return s.builder.Decide(free.Variable(), diagram.Unit, diagram.Unit)
		}
	}
	if known, found := s.cache[c.key]; found && known.cost == c.cost {
		s.saved += known.work
		return known.node
	}
	if s.stopped = s.exhausted(); s.stopped {
		return diagram.Empty
	}
	if paid := s.paidByOthers(components, i); len(paid) > 0 {
		defer s.retract()
		if !s.assumeWitness(paid...) {
			return diagram.Empty
		}
	}
	began, saved := s.spent(), s.saved
	node := s.decide(c)
	if !s.stopped && !s.improved {
		if s.cacheBytes += entryBytes + len(c.key); s.cacheBytes > s.limits.cacheBytes {
			s.cache, s.cacheBytes = map[string]compiled{}, 0
		}
		s.cache[c.key] = compiled{node, c.cost, min(float64(s.spent()-began)+(s.saved-saved), mostEstimate)}
		s.work += 200
	}
	return node
}

func (s *search) paidByOthers(components []component, i int) (paid []literal) {
	if len(s.costly) == 0 {
		return nil
	}
	s.work += len(components)
	for j := range components {
		if other := &components[j]; j != i && other.cost > 0 {
			s.work += 2 * len(other.variables)
			for _, v := range other.variables {
				if s.weights[s.witness[v]] > 0 {
					paid = append(paid, s.witness[v])
				}
			}
		}
	}
	return paid
}

// assumeWitness assumes literals of the witness. No sound propagation can refute them.
func (s *search) assumeWitness(literals ...literal) bool {
	if !s.assume(literals...) {
		s.contradicted, s.stopped = true, true
	}
	return !s.contradicted
}

// decide compiles a component by both values of one variable, the witness's first.
func (s *search) decide(c *component) diagram.Node {
	if c.hidden { // only a cheaper setting matters, and that must lack one of the literals that the witness pays
		c.branch = c.variables[slices.IndexFunc(c.variables, func(v int32) bool { return s.weights[s.witness[v]] > 0 })]
	}
	first, depth := s.witness[c.branch], len(s.path)
	rest := make([]int32, 0, len(c.variables)-1)
	for _, v := range c.variables {
		if v != c.branch {
			rest = append(rest, v)
		}
	}
	var sides [2]diagram.Node
	s.decisions++
	s.path = append(s.path, step{first, true})
	if s.assumeWitness(first) {
		sides[first&1] = s.compile(rest)
	}
	s.retract()
	if !s.stopped && !s.improved {
		s.path = append(s.path[:depth], step{literal: first ^ 1})
		if s.assume(first^1) && s.moveWitness(c) {
			sides[first&1^1] = s.compile(rest)
		}
		s.retract()
	}
	if !s.stopped {
		s.path = s.path[:depth]
	}
	if c.hidden {
		return s.witnessed(c)
	}
	return s.builder.Decide(int(c.branch), sides[0], sides[1])
}

// witnessed returns the witness's setting of a component.
func (s *search) witnessed(c *component) diagram.Node {
	node := diagram.Unit
	for _, v := range c.variables {
		if int(v) < s.originals {
			node = s.builder.Fix(int(v), int(s.witness[v]&1), node)
		}
	}
	s.work += nodeWork * len(c.variables)
	return node
}

// moveWitness gives the witness other values in a component, which agree with the assumptions and cost the same.
func (s *search) moveWitness(c *component) bool {
	result := s.solveByHalves(c.variables)
	if result != satisfied {
		s.stopped = result == interrupted
		return false
	}
	gain := c.cost - s.costOf(c.variables, s.witness)
	s.energy, s.improved = s.energy-gain, gain > 0
	return !s.improved
}
