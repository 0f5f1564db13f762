package method

import (
	"math/big"
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/question"
)

// Question is what a problem asks beside its slack.
type Question struct {
	// Lowest, if above 1, asks for the states of so many lowest objectives. The slack is then wide, and
	// the collector's threshold falls as they become known, so a method needs to know nothing of it.
	Lowest int

	// Projection, unless it is nil, makes states the same that agree on its variables. Of such
	// states, a method must offer one with the lowest energy in the part, and may offer more.
	Projection model.Projection

	// Goal says whether the states will be listed, or only counted and drawn from.
	Goal question.Goal

	width int64 // with Lowest: energies that are further apart belong to different objectives
}

// Asking returns the problem with a question. With Lowest, its tolerance becomes the width of an objective.
func (p *Problem) Asking(q Question) *Problem {
	asked := *p
	if asked.Question = q; q.Lowest > 1 {
		asked.width = p.Slack
		asked.Slack = asked.reach()
	}
	return &asked
}

// reach bounds how far above the optimum the lowest objectives lie.
func (p *Problem) reach() int64 {
	if !p.Model.Kind.OfVertices() {
		return min(2*p.Span()+p.width, maxSlack)
	}
	var heaviest, total int64
	for _, weight := range p.Linear {
		heaviest, total = max(heaviest, -weight), total+max(weight, -weight)
	}
	all := min(total+2*p.width, maxSlack)
	for v := range p.Variables {
		if p.Model.Linear.At(v).Sign() > 0 {
			return all
		}
	}
	// Taking the vertices out of a best set one by one climbs to the empty set, which is the highest.
	if step := heaviest + p.width; step > 0 && int64(p.Lowest) <= all/step {
		return int64(p.Lowest-1)*step + p.width
	}
	return all
}

// HighestLike returns an energy that no wanted state exceeds if some state has this one, since it
// would break more rules. See Model.HighestLike.
func (p *Problem) HighestLike(energy int64) int64 {
	m := p.Model
	if energy >= NoThreshold || !m.HasRules() {
		return NoThreshold
	}
	most := big.NewInt(energy + p.constant)
	most.Div(most.Add(most.Mul(most, p.scale.size), p.scale.lost), p.scale.divisor)
	var above model.Int
	if above.UnmarshalText([]byte(most.String())) != nil {
		return NoThreshold
	}
	return p.Threshold(m.HighestLike(m.Offset.Add(above)))
}

// Objectives follows the energies that states are known to have, and says how high a wanted one can be.
type Objectives struct {
	wanted   int
	width    int64
	energies []int64 // ascending, and none above the ceiling
	ceiling  int64
}

// Objectives returns those of a problem that asks for the Lowest, before any state is known.
func (q Question) Objectives() *Objectives {
	return &Objectives{wanted: q.Lowest, width: q.width, ceiling: NoThreshold}
}

// Ceiling returns the highest energy that can belong to a wanted objective.
func (o *Objectives) Ceiling() int64 { return o.ceiling }

// Add notes the energy of a state, and returns the energies that are no longer wanted. Those are valid until the next call.
func (o *Objectives) Add(energy int64) (dropped []int64) {
	if energy > o.ceiling {
		return nil
	}
	at, known := slices.BinarySearch(o.energies, energy)
	if known {
		return nil
	}
	o.energies = slices.Insert(o.energies, at, energy)
	o.ceiling = ceilingOf(o.energies, o.wanted, o.width)
	end, _ := slices.BinarySearch(o.energies, o.ceiling+1)
	o.energies, dropped = o.energies[:end], o.energies[end:]
	return dropped
}

// Wanted returns those of some distinct, ascending energies that can belong to the answer, whatever
// other energies there are. That holds also for the energies of an independent part of the problem.
func (q Question) Wanted(energies []int64) []int64 {
	if q.Lowest <= 1 {
		return energies
	}
	end, _ := slices.BinarySearch(energies, ceilingOf(energies, q.Lowest, q.width)+1)
	return energies[:end]
}

// ceilingOf returns where the last of so many objectives ends. More energies can only lower it.
func ceilingOf(energies []int64, objectives int, width int64) int64 {
	switch {
	case len(energies) < objectives:
		return NoThreshold
	case width == 0:
		return energies[objectives-1]
	}
	end := int64(-NoThreshold)
	for _, energy := range energies {
		if energy > end {
			if end, objectives = energy+width, objectives-1; objectives == 0 {
				return end
			}
		}
	}
	return NoThreshold
}
