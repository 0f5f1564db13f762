package sat

import (
	"context"
	"errors"
	"slices"
	"sync"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

// mostLiterals keeps the places of clauses within a reason, and a solver within a few gigabytes.
const mostLiterals = 20_000_000

// limits are the sizes at which the search changes its ways. Tests shrink them.
type limits struct {
	setUps         int64 // a call may work up to so many times as long as its set-up, whatever its meter says
	splitWork      int64 // a call with less returns one piece, since a later and longer one may well finish it
	mostGrant      int64 // the most work that is done in one call because splitting would waste it
	learnt         int   // clauses before the first are forgotten
	conflicts      int   // on one cube, before it is halved
	firstConflicts int   // of a call, before any cube is halved, so that activities mean something
	carried        int   // literals of learnt clauses that a part may hold
	cacheBytes     int
	matrixWords    int // beyond it, linked parities propagate each by itself
	sharedNodes    int // that a builder may have and still serve another cube
	keptDepth      int // what is finished below so many steps is dropped when a call ends, to keep parts short
	longestPath    int // the method gives up beyond it
}

var defaultLimits = limits{
	setUps: 16, splitWork: 30e6, mostGrant: 4e9, learnt: tunable.Limit("learnt-clauses", 500),
	conflicts: tunable.Limit("cube-conflicts", 200), firstConflicts: tunable.Limit("first-conflicts", 2000),
	carried: 15_000, cacheBytes: 128 << 20, sharedNodes: 2000, keptDepth: 200, longestPath: 1000,
	matrixWords: 1 << 15,
}

// allowance returns the work that a call may do. Set-up is to be a small part of it, but the longer
// that takes, the fewer times it is multiplied.
func (l limits) allowance(metered, setUp, grant int64) int64 {
	const longCall, fewSetUps, unlimited = 250e6, 4, 1 << 58
	return min(max(metered, grant, min(l.setUps*setUp, max(longCall, fewSetUps*setUp))), unlimited)
}

type enumerator struct {
	problem *method.Problem
	limits  limits
	depths  func() []int32 // see branch.go
}

const ruleTerms = model.ClauseTerms | model.ParityTerms | model.ConstraintTerms

// Plan returns the clause-learning search, if the problem is nothing but clauses, parities and linear
// constraints that cost when violated.
func Plan(_ context.Context, p *method.Problem) (method.Method, error) {
	if !p.Model.HasOnly(ruleTerms) {
		return nil, errors.New("the model has terms other than clauses and constraints")
	}
	return newEnumerator(p)
}

// PlanWithObjective is Plan for a problem with constraints, linear terms and a few couplings. It is a planner of its
// own, since a search with a better bound should be tried first there.
func PlanWithObjective(_ context.Context, p *method.Problem) (method.Method, error) {
	const mostCouplingsPerVariable = 10
	if m := p.Model; m.Terms()&ruleTerms == 0 || m.HasOnly(ruleTerms) || !m.HasOnly(ruleTerms|model.LinearTerms|model.CouplingTerms) ||
		len(m.Pairs) > mostCouplingsPerVariable*p.Variables {
		return nil, errors.New("the model is not a linear or sparse objective under constraints")
	}
	return newEnumerator(couplingsAsClauses(p))
}

// couplingsAsClauses returns a problem with the same energies. A gain for both of two variables is one for the first, less a clause.
func couplingsAsClauses(p *method.Problem) *method.Problem {
	clausal, m := *p, *p.Model
	clausal.Model, clausal.Couplings, clausal.Linear, clausal.Penalties = &m, nil, slices.Clone(p.Linear), slices.Clip(p.Penalties)
	m.Pairs, m.Literals, m.ClauseEnds = nil, slices.Clip(m.Literals), slices.Clip(m.ClauseEnds)
	for k, pair := range p.Model.Pairs {
		weight := p.Couplings[k]
		clausal.Linear[pair.I] += min(weight, 0)
		clausal.Penalties = append(clausal.Penalties, max(weight, -weight))
		m.Literals = append(m.Literals, model.NewLiteral(int(pair.I), false), model.NewLiteral(int(pair.J), weight < 0))
		m.ClauseEnds = append(m.ClauseEnds, int32(len(m.Literals)))
	}
	return &clausal
}

func newEnumerator(p *method.Problem) (method.Method, error) {
	switch {
	case slices.ContainsFunc(p.Model.Constraints, func(c model.Constraint) bool { return !c.Linear() }):
		return nil, errors.New("a constraint has products")
	case slices.ContainsFunc(p.Penalties, func(penalty int64) bool { return penalty < 0 }):
		return nil, errors.New("a clause has a negative weight")
	case p.Model.Size()-p.Variables+len(p.Penalties)+len(p.Terms) > mostLiterals:
		return nil, errors.New("the formula is too large for a clause-learning search")
	}
	return enumerator{p, defaultLimits, sync.OnceValue(func() []int32 { return depthsOf(p) })}, nil
}

func (enumerator) Name() string  { return "clause-learning search" }
func (enumerator) Cost() float64 { return 0 }

func (e enumerator) Search(text method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	start, err := decodePart(text, e.problem.Variables, e.problem.Variables+indicatorsOf(e.problem))
	if err != nil {
		return nil, err
	}
	b := &budget{meter: meter}
	defer b.exhausted() // charges the last of the work
	s := e.newSearch(start, found, b)
	if s == nil {
		return nil, nil
	}
	s.offer(s.follow(0))
	if s.contradicted {
		return nil, errors.New("the search contradicted itself, which is a bug")
	}
	if !s.stopped {
		return nil, nil
	}
	if s.energy <= s.bound {
		found.Hint = stateOf(s.witness[:s.originals])
	}
	if len(s.path) > e.limits.longestPath {
		return nil, errors.New("the formula does not fall into parts that are small enough to search")
	}
	return s.divide(start, pieces), nil
}
