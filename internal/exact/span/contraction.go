package span

import (
	"cmp"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/graph"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

const (
	fixed     = -1 // the block of the variables that keep their values
	noPattern = -1 // of a variable that is released
)

// Contraction joins variables into blocks that flip as one. A reduced state has a bit for each
// block, which is set where the block differs from a base state.
type Contraction struct {
	*Bonds
	fixOnly bool
	first   model.State // of the states contracted
	base    model.State // what the reduced state of all zeros stands for
	blocks  []int32     // by variable
	members [][]int32   // by block
}

// Contract joins the variables of every bond that has not changed, apart from those that are
// released, here or before. With fixOnly it contracts only fields, which keeps a graph's model a graph's.
func (p *Patterns) Contract(fixOnly bool, alsoReleased []int32) *Contraction {
	patterns := slices.Clone(p.patterns)
	for v, released := range p.released {
		if released {
			patterns[v] = noPattern
		}
	}
	for _, v := range alsoReleased {
		patterns[v] = noPattern
	}
	joined := graph.NewForest(1 + len(patterns)) // first comes the variable that never changes
	for v, pattern := range patterns {
		if p.pinned[v] && pattern == 0 {
			joined.Join(0, int32(1+v))
		}
	}
	if !fixOnly {
		p.joinBonds(patterns, joined)
	}
	blocks := joined.Blocks(1 + len(patterns))
	blocks.Of, blocks.Count = blocks.Of[1:], blocks.Count-1
	for v := range blocks.Of {
		blocks.Of[v] += fixed
	}
	c := &Contraction{Bonds: p.Bonds, fixOnly: fixOnly, first: p.base, base: p.base, blocks: blocks.Of, members: blocks.Members()}
	if fixOnly { // blocks are single variables, and keep their own 0 and 1
		c.base = slices.Clone(p.base)
		for _, members := range c.members {
			if v := int(members[0]); c.base.Bit(v) == 1 {
				c.base.Flip(v)
			}
		}
	}
	return c
}

// joinBonds joins the variables that share a term and a pattern.
func (p *Patterns) joinBonds(patterns []int32, joined *graph.Forest) {
	for _, pair := range p.model.Pairs {
		if patterns[pair.I] == patterns[pair.J] && patterns[pair.I] != noPattern {
			joined.Join(1+pair.I, 1+pair.J)
		}
	}
	type meeting struct{ clause, variable int32 } // both plus one
	latest := make([]meeting, len(p.sizes))       // by pattern
	for c := range int32(len(p.model.ClauseEnds)) {
		for _, literal := range p.model.Clause(int(c)) {
			if v := int32(literal.Variable()); patterns[v] != noPattern {
				if met := latest[patterns[v]]; met.clause == 1+c {
					joined.Join(met.variable, 1+v)
				}
				latest[patterns[v]] = meeting{1 + c, 1 + v}
			}
		}
	}
}

// Blocks returns the number of variables that are left.
func (c *Contraction) Blocks() int { return len(c.members) }

// Obeys reports whether a state keeps every contracted bond.
func (c *Contraction) Obeys(s model.State) bool {
	for v, block := range c.blocks {
		wanted := 0
		if block != fixed {
			wanted = c.flipped(s, block)
		}
		if s.Bit(v)^c.base.Bit(v) != wanted {
			return false
		}
	}
	return true
}

func (c *Contraction) flipped(s model.State, block int32) int {
	leader := int(c.members[block][0])
	return s.Bit(leader) ^ c.base.Bit(leader)
}

// Expand returns the state that a reduced one stands for.
func (c *Contraction) Expand(reduced model.State) model.State {
	s := append(model.State{}, c.base...)
	for block, members := range c.members {
		if reduced.Bit(block) == 1 {
			for _, v := range members {
				s.Flip(int(v))
			}
		}
	}
	return s
}

func (c *Contraction) expandAll(reduced *diagram.Union) diagram.Union {
	all := diagram.Union{Count: reduced.Count}
	for state := range (&diagram.Union{Count: reduced.Count, Listed: reduced.Listed}).States() {
		all.Listed = append(all.Listed, c.Expand(state)...)
	}
	for _, d := range reduced.Diagrams {
		all.Diagrams = append(all.Diagrams, d.Expand(len(c.blocks), c.base, c.members))
	}
	return all
}

// Problem returns the problem over the blocks. Its energies differ from the whole problem's by a constant.
func (c *Contraction) Problem() *method.Problem {
	whole, count := c.problem, len(c.members)
	m := &model.Model{Vartype: model.Binary, Labels: make([]model.Label, count)}
	p := &method.Problem{Model: m, Variables: count, Linear: make([]int64, count), Slack: whole.Slack}
	c.reduceCouplings(p)
	c.reduceClauses(p)
	// Methods ask the model which kinds of term there are, and the problem for their weights.
	m.Linear, m.Couplings, m.Penalties, m.ProductWeights = presence(p.Linear), presence(p.Couplings), presence(p.Penalties), presence(nil)
	return p
}

func presence(weights []int64) model.Weights {
	plane := make([]int32, len(weights))
	for i, weight := range weights {
		plane[i] = int32(cmp.Compare(weight, 0))
	}
	return model.Weights{plane}
}

// reduceCouplings puts x = base + sign × y into the linear terms and couplings, where y is the bit of x's block.
func (c *Contraction) reduceCouplings(p *method.Problem) {
	type coupling struct {
		model.Pair
		weight int64
	}
	sign := func(v int32) int64 { return int64(1 - 2*c.base.Bit(int(v))) }
	addLinear := func(v int32, weight int64) {
		if block := c.blocks[v]; block != fixed {
			p.Linear[block] += sign(v) * weight
		}
	}
	for v, weight := range c.problem.Linear {
		addLinear(int32(v), weight)
	}
	var couplings []coupling
	for k, pair := range c.model.Pairs {
		weight, a, b := c.problem.Couplings[k], c.blocks[pair.I], c.blocks[pair.J]
		addLinear(pair.I, weight*int64(c.base.Bit(int(pair.J))))
		addLinear(pair.J, weight*int64(c.base.Bit(int(pair.I))))
		if a == b {
			addLinear(pair.I, sign(pair.J)*weight)
		} else if a != fixed && b != fixed {
			couplings = append(couplings, coupling{model.Pair{I: min(a, b), J: max(a, b)}, sign(pair.I) * sign(pair.J) * weight})
		}
	}
	slices.SortFunc(couplings, func(a, b coupling) int { return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.J, b.J)) })
	for i := 0; i < len(couplings); {
		sum := couplings[i]
		for i++; i < len(couplings) && couplings[i].Pair == sum.Pair; i++ {
			sum.weight += couplings[i].weight
		}
		if sum.weight != 0 {
			p.Model.Pairs, p.Couplings = append(p.Model.Pairs, sum.Pair), append(p.Couplings, sum.weight)
		}
	}
}

// reduceClauses leaves out the clauses that the blocks cannot change.
func (c *Contraction) reduceClauses(p *method.Problem) {
	var reduced []model.Literal
	for number, penalty := range c.problem.Penalties {
		holds := false
		reduced = reduced[:0]
		for _, literal := range c.model.Clause(number) {
			if block := c.blocks[literal.Variable()]; block != fixed {
				reduced = append(reduced, model.NewLiteral(int(block), !c.base.Holds(literal)))
			} else if c.base.Holds(literal) {
				holds = true
			}
		}
		slices.Sort(reduced)
		reduced = slices.Compact(reduced)
		for i := 1; i < len(reduced); i++ {
			holds = holds || reduced[i].Variable() == reduced[i-1].Variable()
		}
		if m := p.Model; !holds && len(reduced) > 0 {
			m.Literals = append(m.Literals, reduced...)
			m.ClauseEnds, p.Penalties = append(m.ClauseEnds, int32(len(m.Literals))), append(p.Penalties, penalty)
		}
	}
}
