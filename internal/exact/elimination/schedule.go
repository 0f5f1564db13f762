package elimination

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model"
)

// schedule is the buckets of a layout, in their order. It never changes.
//
// An index into a bucket's table has a bit for each variable of the scope, and the sooner the
// variable is eliminated, the higher its bit. The bucket's own variable is the bit above those.
type schedule struct {
	buckets []bucket // and last, one without a variable, which takes the tables of no scope
	terms   []term
	truths  []truthTable // the first is not used
}

type bucket struct {
	variable                int32
	width                   int32
	mask                    uint32 // the bits of the parent's scope that are in this one's
	firstChild, nextSibling int32
	firstTerm, endTerm      int32
	hidden                  bool // the projection shows no variable in or below it
}

// term adds its weight where an index and the setting both show its patterns, or where its truth table says so.
type term struct {
	weight                  int64
	mask, pattern           uint32
	fixedMask, fixedPattern uint64
	truth                   int32 // its place in truths, or 0; with one, only the mask is set
}

func (t *term) applies(setting uint64) bool { return setting&t.fixedMask == t.fixedPattern }

func (s *schedule) root() int32 { return int32(len(s.buckets) - 1) }

func (s *schedule) termsOf(at int32) []term {
	return s.terms[s.buckets[at].firstTerm:s.buckets[at].endTerm]
}

func newSchedule(p *method.Problem, g *termGraph, l *layout) *schedule {
	var t tree
	t.build(g, l.order, l.width)
	t.build(g, t.depthFirst(), l.width)
	s := &schedule{buckets: make([]bucket, len(t.nodes)+1)}
	root := s.root()
	s.buckets[root] = bucket{firstChild: none, nextSibling: none}
	for at := root - 1; at >= 0; at-- {
		node, scope := t.nodes[at], t.scope(at)
		slices.Sort(scope)
		b := bucket{variable: t.order[at], width: node.width, firstChild: node.firstChild, nextSibling: node.nextSibling}
		if node.parent == none {
			b.nextSibling, s.buckets[root].firstChild = s.buckets[root].firstChild, at
		} else {
			b.mask = scopeMask(t.scope(node.parent), scope[1:])
		}
		s.buckets[at] = b
	}
	s.placeTerms(p, &t, l.fixed)
	if p.Projection != nil {
		s.markHidden(p.Projection)
	}
	return s
}

// scopeMask returns the bits of some places of a scope. Both are ascending.
func scopeMask(scope, places []int32) (mask uint32) {
	for _, place := range scope {
		if mask <<= 1; len(places) > 0 && places[0] == place {
			mask, places = mask|1, places[1:]
		}
	}
	return mask
}

// placeTerms puts each term into the bucket of its first variable that is not fixed.
func (s *schedule) placeTerms(p *method.Problem, t *tree, fixed []int32) {
	root := s.root()
	for i, v := range fixed {
		t.places[v] = root + int32(len(fixed)-1-i) // beyond the buckets, by its bit in a setting
	}
	home := func(literals []model.Literal) int32 {
		at := root
		for _, literal := range literals {
			at = min(at, t.places[literal.Variable()])
		}
		return at
	}
	for _, clause := range settings.Clauses(p) {
		s.buckets[home(clause)].endTerm++
	}
	for i := range p.Terms {
		s.buckets[home(allSet(&p.Terms[i]))].endTerm++
	}
	var total int32
	for at := range s.buckets {
		b := &s.buckets[at]
		b.firstTerm, b.endTerm, total = total, total, total+b.endTerm
	}
	s.terms = make([]term, total)
	add := func(weight int64, clause []model.Literal) *term {
		at := home(clause)
		placed := &s.terms[s.buckets[at].endTerm]
		*placed = t.place(weight, clause, at)
		s.buckets[at].endTerm++
		return placed
	}
	for weight, clause := range settings.Clauses(p) {
		add(weight, clause)
	}
	rank := func(v int32) int32 {
		if t.places[v] >= root {
			return t.places[v]
		}
		return -t.places[v]
	}
	scratch := model.NewState(p.Variables)
	s.truths = make([]truthTable, 1)
	for i := range p.Terms {
		next := &p.Terms[i]
		if placed := add(next.Weight, allSet(next)); next.Trigger != method.AllSet {
			s.truths = append(s.truths, newTruthTable(next, *placed, rank, scratch))
			*placed = term{weight: next.Weight, mask: placed.mask, truth: int32(len(s.truths) - 1)}
		}
	}
}

// allSet returns the clause that is violated where all variables of a term are set.
func allSet(t *method.Term) []model.Literal {
	clause := make([]model.Literal, len(t.Variables))
	for i, v := range t.Variables {
		clause[i] = model.NewLiteral(int(v), false)
	}
	return clause
}

// place returns the term of a clause in a bucket.
func (t *tree) place(weight int64, clause []model.Literal, at int32) term {
	placed, root := term{weight: weight}, int32(len(t.nodes))
	for _, literal := range clause {
		place, violating := t.places[literal.Variable()], uint32(^literal&1)
		if place >= root {
			placed.fixedMask |= 1 << (place - root)
			placed.fixedPattern |= uint64(violating) << (place - root)
			continue
		}
		scope := t.scope(at)
		bit := len(scope) - 1 - slices.Index(scope, place) // the bucket's own variable is not found, and so is the highest
		placed.mask |= 1 << bit
		placed.pattern |= violating << bit
	}
	return placed
}
