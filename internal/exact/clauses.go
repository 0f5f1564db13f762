package exact

import (
	"math"
	"slices"

	"fairenum/internal/model"
)

// maxSearchVariables bounds the depth of the recursion.
const maxSearchVariables = 100_000

// clauseMethods plans a DPLL search if the problem is nothing but clauses that cost when violated.
func clauseMethods(p *exactProblem) []exactMethod {
	negative := func(weight int64) bool { return weight < 0 }
	if len(p.penalties) == 0 || len(p.couplings) > 0 || p.n > maxSearchVariables ||
		hasLinearTerms(p.model) || slices.ContainsFunc(p.penalties, negative) {
		return nil
	}
	return []exactMethod{{name: "DPLL search", run: func(t *exactTally, w *workMeter) { newClauseSearch(p, t, w).run() }}}
}

// hasLinearTerms asks the model, since a term may round to nothing in the problem.
func hasLinearTerms(m *model.Model) bool {
	for i := range m.Linear.Len() {
		if m.Linear.At(i).Sign() != 0 {
			return true
		}
	}
	return false
}

// clauseSearch assigns variables one by one, and gives up a branch whose violated clauses cost too much.
type clauseSearch struct {
	problem     *exactProblem
	occurrences [][]int32

	state    model.State
	assigned []bool
	trail    []model.Literal
	holding  []int32 // for each clause, its true literals
	open     []int32 // and its unassigned ones
	units    []int32 // clauses that were left with one open literal and no true one
	scores   []float64
	cost     int64

	ceiling int64 // on the optimum, in this round
	tally   *exactTally
	meter   *workMeter
}

func newClauseSearch(p *exactProblem, tally *exactTally, meter *workMeter) *clauseSearch {
	s := &clauseSearch{
		problem: p, occurrences: p.occurrences(), state: model.NewState(p.n), assigned: make([]bool, p.n),
		holding: make([]int32, len(p.penalties)), scores: make([]float64, 2*p.n), tally: tally, meter: meter,
	}
	for c, penalty := range p.penalties {
		if s.open = append(s.open, int32(len(p.model.Clause(c)))); s.open[c] == 0 {
			s.cost += penalty
		}
	}
	return s
}

// run first assumes that nothing need be violated, which makes every clause propagate, and then
// raises that ceiling until the optimum lies under it.
func (s *clauseSearch) run() {
	for lightest := max(1, slices.Min(s.problem.penalties)); ; s.ceiling = max(lightest, 2*s.ceiling) {
		s.search()
		if s.meter.err != nil || s.tally.threshold <= s.ceiling+s.problem.slack {
			return
		}
		s.tally.forgetStates()
	}
}

func (s *clauseSearch) limit() int64 { return min(s.tally.threshold, s.ceiling+s.problem.slack) }

func (s *clauseSearch) search() {
	defer s.undo(len(s.trail))
	if !s.propagate() || !s.meter.spend(1) {
		return
	}
	literal, found := s.choose()
	if !found {
		var free []int
		for v, assigned := range s.assigned {
			if !assigned {
				free = append(free, v)
			}
		}
		s.tally.offer(s.state, s.cost, free...)
		return
	}
	for _, branch := range [2]model.Literal{literal, literal ^ 1} {
		depth := len(s.trail)
		s.assign(branch)
		s.search()
		s.undo(depth)
	}
}

// propagate satisfies each unit clause that is too dear to violate, and reports whether the branch lives.
func (s *clauseSearch) propagate() bool {
	for i := 0; i < len(s.units) && s.cost <= s.limit(); i++ {
		c := s.units[i]
		if s.holding[c] == 0 && s.open[c] == 1 && s.cost+s.problem.penalties[c] > s.limit() {
			clause := s.problem.model.Clause(int(c))
			s.assign(clause[slices.IndexFunc(clause, func(l model.Literal) bool { return !s.assigned[l.Variable()] })])
		}
	}
	s.units = s.units[:0]
	return s.cost <= s.limit()
}

// choose returns the literal whose variable most shortens the undecided clauses both ways, if any is left.
func (s *clauseSearch) choose() (best model.Literal, found bool) {
	clear(s.scores)
	work := len(s.scores) + 2*len(s.open)
	for c, open := range s.open {
		if open == 0 || s.holding[c] > 0 {
			continue
		}
		const longest = 16 // longer clauses weigh the same, so that no score rounds to zero
		clause, score := s.problem.model.Clause(c), float64(int64(1)<<(2*(longest-min(open, longest))))
		for _, literal := range clause {
			s.scores[literal] += score
		}
		work += 4 * len(clause)
	}
	s.meter.spend(work)
	var top float64
	for v, assigned := range s.assigned {
		no, yes := s.scores[model.NewLiteral(v, false)], s.scores[model.NewLiteral(v, true)]
		if score := math.FMA(no, yes, no+yes); !assigned && score > top {
			top, best = score, model.NewLiteral(v, yes > no)
		}
	}
	return best, top > 0
}

func (s *clauseSearch) assign(literal model.Literal) {
	s.assigned[literal.Variable()], s.trail = true, append(s.trail, literal)
	if !s.state.Holds(literal) {
		s.state.Flip(literal.Variable())
	}
	for _, c := range s.occurrences[literal] {
		s.holding[c]++
		s.open[c]--
	}
	for _, c := range s.occurrences[literal^1] {
		switch s.open[c]--; {
		case s.holding[c] > 0:
		case s.open[c] == 0:
			s.cost += s.problem.penalties[c]
		case s.open[c] == 1:
			s.units = append(s.units, c)
		}
	}
	s.meter.spend(10 + 5*(len(s.occurrences[literal])+len(s.occurrences[literal^1])))
}

// undo takes back all but the first depth assignments.
func (s *clauseSearch) undo(depth int) {
	for _, literal := range slices.Backward(s.trail[depth:]) {
		for _, c := range s.occurrences[literal^1] {
			if s.holding[c] == 0 && s.open[c] == 0 {
				s.cost -= s.problem.penalties[c]
			}
			s.open[c]++
		}
		for _, c := range s.occurrences[literal] {
			s.holding[c]--
			s.open[c]++
		}
		s.assigned[literal.Variable()] = false
	}
	s.trail = s.trail[:depth]
}
