package reduce

import (
	"context"
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/question"
)

type literal = model.Literal

func positive(variable int32) literal { return model.NewLiteral(int(variable), true) }

func variableOf(l literal) int32 { return int32(l.Variable()) }

func negated(literals []literal) []literal {
	opposites := make([]literal, len(literals))
	for i, l := range literals {
		opposites[i] = l.Negated()
	}
	return opposites
}

// shape says in which states a term is charged.
type shape uint8

const (
	conjunction shape = iota // all its literals hold, as in a product of bits or a violated clause
	parity                   // an odd number of its variables are set, or an even number
	row                      // its sum lies outside its bounds
)

// term adds its weight to the states in which it is charged. A hard one must not be charged.
type term struct {
	shape    shape
	hard     bool
	even     bool // of a parity; a soft one is odd once it is simplified
	gone     bool
	queued   bool
	stamp    int32
	weight   model.Int
	literals []literal // ascending; only those of a conjunction can be negated
	sum      *sum
}

func (t *term) isHardClause() bool { return !t.gone && t.hard && t.shape == conjunction }

// find returns the term's literal of a variable.
func (t *term) find(v int32) (l literal, found bool) {
	at, _ := slices.BinarySearch(t.literals, positive(v).Negated())
	if at == len(t.literals) || variableOf(t.literals[at]) != v {
		return 0, false
	}
	return t.literals[at], true
}

// fate says what has become of a variable that stands for itself.
type fate uint8

const (
	fateKept fate = iota
	fateDefined
	fateApart
)

// system is a model while it is being reduced.
type system struct {
	ctx       context.Context
	whole     *model.Model
	shown     model.Projection
	margin    *model.Int // a state is unwanted if another is lower by more; nil if no gain says so
	variables int        // one more, with this number, is always set

	offset model.Int
	terms  []*term
	uses   [][]*term // by variable; see termsOf
	stamp  int32

	equals      []literal // by variable: a literal that has its value, which may be its own
	fates       []fate
	definitions []model.Definition // each from variables that were left at its time
	apart       []solvedComponent
	places      []literal // by variable: what it is in the model that was last spelled with it

	short, long []*term // that wait to be simplified
	waiting     []int32 // variables whose terms have changed
	isWaiting   []bool

	onlyUnused bool   // a definition must leave no hard term
	mayRaise   bool   // a definition may raise the order of the objective
	raisable   []bool // by variable: only that has kept it from being defined

	steps, mostSteps int
	changes          int
	foundGroups      bool
	recognisedRows   int
	contradicted     bool // no state keeps all hard terms
}

// solvedComponent is the wanted settings of some variables, by their order here.
type solvedComponent struct {
	variables []int32
	settings  *diagram.Diagram
}

func newSystem(ctx context.Context, m *model.Model, asked question.Asked) *system {
	n := m.Variables()
	s := &system{
		ctx: ctx, whole: m, shown: asked.Projection, variables: n, offset: m.Offset, mostSteps: leastSteps + stepsPerEntry*m.Size(),
		uses: make([][]*term, n+1), equals: make([]literal, n+1), fates: make([]fate, n), places: make([]literal, n),
		isWaiting: make([]bool, n+1), raisable: make([]bool, n),
	}
	if !asked.ByRank() {
		s.margin = &asked.Width
	}
	for v := range s.equals {
		s.equals[v] = positive(int32(v))
	}
	return s
}

// truth returns the literal that always holds.
func (s *system) truth() literal { return positive(int32(s.variables)) }

// going reports whether the rules may look for more.
func (s *system) going() bool { return !s.contradicted && s.steps < s.mostSteps && s.ctx.Err() == nil }

// root returns the literal that stands for l in simplified terms.
func (s *system) root(l literal) literal {
	for {
		v, negation := l.Variable(), l&1^1
		parent := s.equals[v]
		if parent.Variable() == v {
			return l
		}
		s.equals[v] = s.equals[parent.Variable()] ^ (parent&1 ^ 1)
		l = s.equals[v] ^ negation
	}
}

// kept reports whether a variable is still part of the model.
func (s *system) kept(v int32) bool { return s.equals[v] == positive(v) && s.fates[v] == fateKept }

func (s *system) assign(l literal) { s.equate(l, s.truth()) }

// equate makes two literals one. A constant stays if there is one, and otherwise a shown variable.
func (s *system) equate(a, b literal) {
	if a, b = s.root(a), s.root(b); a.Variable() == b.Variable() {
		s.contradicted = s.contradicted || a != b
		return
	}
	rank := func(l literal) int {
		switch v := l.Variable(); {
		case v == s.variables:
			return 1 << 60
		case s.shown.Shows(v):
			return 1<<40 + len(s.uses[v])
		default:
			return len(s.uses[v])
		}
	}
	if rank(a) > rank(b) {
		a, b = b, a
	}
	dropped, stays := a.Variable(), b.Variable()
	s.equals[dropped] = b ^ (a&1 ^ 1)
	for _, t := range s.uses[dropped] {
		s.enqueue(t)
	}
	if s.steps += len(s.uses[dropped]); stays != s.variables {
		s.uses[stays] = append(s.uses[stays], s.uses[dropped]...)
	}
	s.uses[dropped] = nil
	s.changes++
}

func (s *system) add(t *term) {
	s.terms = append(s.terms, t)
	for _, l := range t.literals {
		v := s.root(l).Variable()
		s.uses[v] = append(s.uses[v], t)
	}
	s.enqueue(t)
}

func (s *system) remove(t *term) {
	s.wake(t)
	t.gone = true
}

// enqueue lets long terms wait for the short ones, so that they are not read again for each variable that is fixed.
func (s *system) enqueue(t *term) {
	const longTerm = 16
	switch {
	case t.queued || t.gone:
	case len(t.literals) < longTerm:
		t.queued, s.short = true, append(s.short, t)
	default:
		t.queued, s.long = true, append(s.long, t)
	}
}

// wake notes that a term's variables deserve another look.
func (s *system) wake(t *term) {
	s.steps += len(t.literals)
	for _, l := range t.literals {
		if v := variableOf(s.root(l)); !s.isWaiting[v] && int(v) < s.variables {
			s.isWaiting[v], s.waiting = true, append(s.waiting, v)
		}
	}
}

// termsOf returns the terms of a variable, each once. All must be simplified.
func (s *system) termsOf(v int32) []*term {
	s.stamp++
	s.steps += 2 * len(s.uses[v])
	s.uses[v] = slices.DeleteFunc(s.uses[v], func(t *term) bool {
		if t.gone || t.stamp == s.stamp {
			return true
		}
		_, found := t.find(v)
		t.stamp = s.stamp
		return !found
	})
	return s.uses[v]
}

// left returns the variables and the terms that are still part of the model.
func (s *system) left() (variables []int32, terms []*term) {
	for v := range int32(s.variables) {
		if s.kept(v) {
			variables = append(variables, v)
		}
	}
	s.steps += s.variables + len(s.terms)
	s.terms = slices.DeleteFunc(s.terms, func(t *term) bool { return t.gone })
	return variables, slices.Clone(s.terms)
}

// projectionOn returns the question's projection for a model of these variables.
func (s *system) projectionOn(variables []int32) model.Projection {
	var shown []int32
	for place, v := range variables {
		if s.shown.Shows(int(v)) {
			shown = append(shown, int32(place))
		}
	}
	return model.NewProjection(len(variables), shown)
}
