package span

import (
	"context"
	"errors"
	"iter"
	"math/big"

	"fairenum/internal/exact/clique"
	"fairenum/internal/exact/elimination"
	"fairenum/internal/exact/exhaustive"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/sat"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// ErrTooWide reports a contraction that cannot be solved with the work allowed.
var ErrTooWide = errors.New("the span is too wide to count")

// linearPasses over the model are allowed beyond the work asked for, so that a large model with a thin span fits.
const linearPasses = 10

// Energies are those of a level: from the lowest that is known up to a ceiling.
type Energies struct{ Lowest, Ceiling model.Int }

// Span is the states on a level that obey a contraction.
type Span struct {
	*Contraction
	Total *big.Int
	Lower model.State // a state below the level, if one obeys it; Total is then nil

	Work int64 // that it took

	reduced diagram.Union
}

// Solve returns the span of a contraction whose first state is on the level, and the work that it took.
func (c *Contraction) Solve(ctx context.Context, level Energies, work int64) (_ *Span, spent int64, _ error) {
	if c.finer != nil {
		finer := *c
		finer.Bonds = c.finer
		best, work, err := finer.Solve(ctx, Energies{level.Lowest, level.Lowest.Add(c.finer.tolerance)}, work)
		if spent = work; err != nil || best.Lower != nil {
			return best, spent, err
		}
	}
	p := c.Problem()
	constant := c.problem.Energy(c.base) - p.Energy(model.NewState(p.Variables))
	meter := method.NewMeter(ctx, work+linearPasses*c.passWork())
	found := method.NewCollector(p, c.problem.Threshold(level.Ceiling)-constant, meter)
	solved := search(ctx, p, found, meter)
	if err := ctx.Err(); err != nil {
		return nil, 0, err
	}
	span := &Span{Contraction: c}
	if !solved || !span.collect(found.Groups(), constant, level, meter) {
		return nil, spent + c.passWork() + meter.Spent(), ErrTooWide
	}
	span.Work = spent + c.passWork() + meter.Spent()
	return span, span.Work, nil
}

// search reports whether some method has offered all states of the problem within the work.
func search(ctx context.Context, p *method.Problem, found *method.Collector, meter *method.Meter) bool {
	var chosen method.Method
	if thin, err := elimination.PlanWithin(ctx, p, float64(meter.Left())); err == nil {
		chosen = thin
	} else if small, err := exhaustive.Plan(ctx, p); err == nil && small.Cost() <= float64(meter.Left()) {
		chosen = small
	} else if graph, err := clique.Plan(ctx, p); err == nil {
		chosen = graph
	} else if chosen, err = sat.Plan(ctx, p); err != nil {
		return false
	}
	return finish(chosen, found, meter)
}

func finish(m method.Method, found *method.Collector, meter *method.Meter) bool {
	for rest := []method.Piece{{Part: method.Whole}}; ; {
		var err error
		if rest, err = m.Search(rest[0].Part, 1, found, meter); err != nil || len(rest) == 0 {
			return err == nil
		}
		if !meter.Spend(0) {
			return false
		}
	}
}

// collect keeps the groups' states that are on the level, and reports whether the work sufficed.
func (s *Span) collect(groups []method.Group, constant int64, level Energies, meter *method.Meter) bool {
	for i := range groups {
		s.reduced.Add(groups[i].Union)
	}
	if s.problem.Coarse || s.problem.Rounded && s.cutByTarget(level) {
		return s.sift(level, meter)
	}
	for reduced := range s.reduced.States() {
		// States that differ only by the rounding of the file are one level.
		tied := s.problem.Rounded && groups[0].Energy+constant == s.problem.Energy(s.first)
		if best := s.Expand(reduced); !tied && s.model.Energy(best).Cmp(level.Lowest) < 0 {
			s.Lower = best
			return true
		}
		break
	}
	s.Total = s.reduced.Total()
	return true
}

func (s *Span) cutByTarget(level Energies) bool {
	return level.Ceiling != level.Lowest.Add(s.tolerance)
}

// sift judges the states one by one, by their energies in the model.
func (s *Span) sift(level Energies, meter *method.Meter) bool {
	var kept diagram.Union
	for reduced := range s.reduced.States() {
		if !meter.Spend(int(s.passWork() / 10)) {
			return false
		}
		state := s.Expand(reduced)
		if energy := s.model.Energy(state); energy.Cmp(level.Lowest) < 0 {
			s.Lower = state
			return true
		} else if energy.Cmp(level.Ceiling) <= 0 {
			kept.Count, kept.Listed = kept.Count+1, append(kept.Listed, reduced...)
		}
	}
	s.reduced, s.Total = kept, kept.Total()
	return true
}

// States yields every state of the span.
func (s *Span) States() iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		for reduced := range s.reduced.States() {
			if !yield(s.Expand(reduced)) {
				return
			}
		}
	}
}

// Set returns the span in compact form.
func (s *Span) Set() diagram.Union { return s.expandAll(&s.reduced) }
