package reduce

import (
	"slices"

	"fairenum/internal/exact"
	"fairenum/internal/graph"
	"fairenum/internal/model/diagram"
	"fairenum/internal/question"
)

// The work that all components together may take, what one may, and what it costs to plan for one.
const (
	leastComponentsWork, componentWorkPerEntry = 400_000_000, 2000
	mostComponentWork                          = 200_000_000
	planningWork                               = 300_000

	mostListedSettings = 4096
)

// component is variables that share terms with each other, and with no others.
type component struct {
	variables []int32
	terms     []*term
}

// solveComponents takes out those that are quick to solve. The largest is left to the run, unless it has no terms.
func (s *system) solveComponents() {
	all := s.findComponents()
	if len(all) < 2 || s.contradicted || !components.On() {
		return
	}
	// Under a projection, an exact method may give a state that is best only to within the width.
	byObjective := s.margin != nil && (s.shown == nil || s.margin.Sign() == 0)
	work := int64(leastComponentsWork + 2*componentWorkPerEntry*s.whole.Size())
	b := diagram.NewBuilder(1)
	unused := map[bool]*diagram.Diagram{true: b.Build(b.Decide(0, diagram.Unit, diagram.Unit)), false: b.Build(b.Fix(0, 0, diagram.Unit))} // by whether it is shown
	for i, c := range all {
		switch {
		case len(c.terms) == 0:
			s.places[c.variables[0]] = positive(0)
			s.setApart(c, unused[s.shown.Shows(int(c.variables[0]))])
		case byObjective && work > 0 && i+1 < len(all) && s.ctx.Err() == nil:
			work -= planningWork + int64(componentWorkPerEntry*entries(c.terms)) + 2*s.solveComponent(c, min(work, mostComponentWork))
		}
	}
}

// findComponents returns the smallest first.
func (s *system) findComponents() (all []component) {
	variables, terms := s.left()
	joined := graph.NewForest(s.variables)
	for _, t := range terms {
		for _, l := range t.literals[1:] {
			joined.Join(variableOf(t.literals[0]), variableOf(l))
		}
	}
	numbers := make([]int, s.variables) // by root, which is the lowest variable
	for _, v := range variables {
		if joined.Root(v) == v {
			numbers[v], all = len(all), append(all, component{})
		}
		c := &all[numbers[joined.Root(v)]]
		c.variables = append(c.variables, v)
	}
	for _, t := range terms {
		c := &all[numbers[joined.Root(variableOf(t.literals[0]))]]
		c.terms = append(c.terms, t)
	}
	slices.SortStableFunc(all, func(a, b component) int { return len(a.variables) - len(b.variables) })
	return all
}

// solveComponent returns the work that it took.
func (s *system) solveComponent(c component, allowed int64) int64 {
	spelled := s.spell(c.variables, c.terms)
	if spelled == nil {
		return 0
	}
	asked := question.Asked{Window: question.Window{Width: *s.margin}, Projection: s.projectionOn(c.variables)}
	solution, err := exact.Solve(s.ctx, spelled.Model, asked, nil, exact.Limits{Work: allowed})
	switch {
	case err != nil:
		return allowed
	case spelled.Infeasible(solution.Energy):
		s.contradicted = true
	case len(solution.Spectrum) == 1:
		if settings := solution.States.AsDiagram(len(c.variables), mostListedSettings); settings != nil {
			s.offset = solution.Energy // which the spelling has counted from the offset so far
			s.setApart(c, settings)
		}
	}
	return solution.Work
}

func (s *system) setApart(c component, settings *diagram.Diagram) {
	for _, v := range c.variables {
		s.fates[v] = fateApart
	}
	for _, t := range c.terms {
		t.gone = true
	}
	s.apart = append(s.apart, solvedComponent{c.variables, settings})
}
