package constrained

import (
	"context"
	"errors"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

const (
	understood = model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms

	// Each step of the search takes time and memory in proportion to the model.
	mostVariables = 20_000
	mostSize      = 1 << 19
)

// limits are the sizes at which the search changes its ways. Tests shrink them.
type limits struct {
	replays         int64 // a call may work so many times as long as it took to return to its place, whatever its meter says
	splitWork       int64 // a call with less returns one piece, since a later and longer one may well finish it
	mostGrant       int64 // the most work that is done in one call because splitting would waste it
	cacheBytes      int
	matrixVariables int // the most for which the bound keeps a number for every pair
	mostLines       int // the method gives up beyond this,
	longestPath     int // and beyond this
}

var defaultLimits = limits{
	replays: 4, splitWork: 30e6, mostGrant: 4e9, cacheBytes: 128 << 20, mostLines: 1 << 18, longestPath: 5000,
	matrixVariables: tunable.Limit("pair-bound-variables", 400),
}

type enumerator struct {
	problem *method.Problem
	system  *system
	limits  limits
}

// Plan returns the search, if the model has constraints.
func Plan(_ context.Context, p *method.Problem) (method.Method, error) {
	switch {
	case !p.Model.HasOnly(understood):
		return nil, errors.New("it has a kind of term that the search under constraints does not understand")
	case len(p.Model.Constraints) == 0:
		return nil, errors.New("the model has no constraints")
	case p.Model.HasOnly(model.ClauseTerms | model.ParityTerms):
		return nil, errors.New("clauses and parities alone are left to the clause-learning search")
	case p.Variables > mostVariables || p.Model.Size()+len(p.Terms)+len(p.Penalties) > mostSize:
		return nil, errors.New("the model is too large for a search under constraints")
	}
	return enumerator{p, newSystem(p), defaultLimits}, nil
}

func (enumerator) Name() string  { return "search under constraints" }
func (enumerator) Cost() float64 { return 0 }

func (e enumerator) Search(text method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	start, err := decodePart(text, e.system.variables)
	if err != nil {
		return nil, err
	}
	s := e.newSearch(start, meter)
	defer func() { meter.Spend(s.work) }()
	all := s.run(found.Threshold())
	switch {
	case meter.Cancelled():
		return []method.Piece{{Part: text}}, nil
	case s.overflowed:
		return nil, errors.New("the states have more energies than it can keep")
	case s.stopped && len(s.path) > e.limits.longestPath:
		return nil, errors.New("the model does not fall into parts that are small enough to search")
	}
	var rest []method.Piece
	if s.stopped {
		rest = s.divide(start, pieces)
	}
	for _, l := range all {
		s.offer(l, found)
	}
	return rest, nil
}
