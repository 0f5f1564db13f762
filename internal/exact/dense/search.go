package dense

import (
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// What the steps cost, in about nanoseconds.
const (
	rowWork   = 12
	matchWork = 30
	termWork  = 2 // for the exact energy of a state
)

// Search goes through an interval of settings in ascending order, and always gets past at least one.
func (s *search) Search(part method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	all, err := parseInterval(part, s.spins())
	if err != nil {
		return nil, err
	}
	v := &visit{search: s, squares: s.squares(), all: all, found: found, meter: meter, state: model.NewState(s.problem.Variables)}
	v.limit = s.limit(found.Threshold())
	v.ends.set(all, s.spins())
	v.chooseTree()
	if part == method.Whole {
		meter.Spend(v.squares.work)
	}
	before := meter.Spent()
	if v.descend(0, setting{}, 0) {
		return nil, nil
	}
	var rest []method.Piece
	budget := (meter.Spent() - before) / probeShare / int64(pieces)
	for _, piece := range v.left.split(pieces) {
		v.ends.set(piece, s.spins())
		rest = append(rest, method.Piece{Part: piece.part(), Work: v.estimate(budget)})
	}
	return rest, nil
}

// visit is one call of Search.
type visit struct {
	search    *search
	squares   *squares
	lookup    *lookup // nil unless the tree is in use
	all, left interval
	ends      ends
	limit     float64 // on the sum of squares
	found     *method.Collector
	meter     *method.Meter
	state     model.State
}

// descend searches what follows a setting of the spins before a depth, whose squares have the given sum.
// It returns false if the meter has run out, and then has noted what is left.
func (v *visit) descend(depth int, at setting, sum float64) bool {
	work := rowWork
	switch {
	case depth == v.search.spins():
		work = v.offer(at)
	case v.lookup != nil && depth == v.lookup.first:
		var branches []branch
		branches, work = v.lookup.find(at, sum, v.limit)
		for _, b := range branches {
			if v.ends.hold(v.lookup.end, b.setting) && !v.descend(v.lookup.end, b.setting, b.sum) {
				v.meter.Spend(work)
				return false
			}
		}
	default:
		whenClear, whenSet := v.squares.next(depth, at, sum)
		if next := at.then(1, 0); whenClear <= v.limit && v.ends.hold(depth+1, next) && !v.descend(depth+1, next, whenClear) {
			return false
		}
		if next := at.then(1, 1); whenSet <= v.limit && v.ends.hold(depth+1, next) && !v.descend(depth+1, next, whenSet) {
			return false
		}
	}
	if v.meter.Spend(work) {
		return true
	}
	v.left = v.all.after(at, v.search.spins()-depth)
	return false
}

// offer takes a setting of all spins, and returns the work of finding its energy.
func (v *visit) offer(at setting) (work int) {
	p, inverted := v.search.problem, false
	clear(v.state)
	for _, spin := range slices.Backward(v.squares.order) {
		if set := at.low&1 == 1; spin == p.Variables { // the spin of the fields stands for +1
			inverted = !set
		} else if set {
			v.state.Flip(spin)
		}
		at = at.withoutLast()
	}
	if inverted {
		v.state.FlipAll(p.Variables)
	}
	energy := p.Energy(v.state)
	v.found.Offer(v.state, energy)
	if v.search.spins() == p.Variables {
		v.state.FlipAll(p.Variables)
		v.found.Offer(v.state, energy)
	}
	v.limit = v.search.limit(v.found.Threshold())
	return v.offerWork()
}

func (v *visit) offerWork() int { return termWork * v.search.problem.Model.Size() }
