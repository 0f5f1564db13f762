package reduce

import (
	"context"
	"fmt"

	"fairenum/internal/exact/sat"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/question"
)

// The search for a feasible state gets so much work, and more for each entry of the model. It is long where a reduction hangs on it.
const shortSearchWork, longSearchWork, searchWorkPerEntry = 20_000_000, 1_000_000_000, 4000

// Feasibility is what a search for one state that keeps every hard clause and constraint has come to. It may have come to nothing.
type Feasibility struct {
	State      model.State // of the whole model, or nil
	Impossible bool        // it is proved that there is none
}

func seekInWhole(m *model.Model) Feasibility {
	if m.Kind != model.CNF && m.HardWeight.Sign() == 0 || m.Size() > mostSize || !m.HasOnly(understood) {
		return Feasibility{}
	}
	s := load(context.Background(), m, question.Asked{}) // it is short
	if s == nil {
		return Feasibility{}
	}
	if s.simplify(); s.contradicted {
		return Feasibility{Impossible: true}
	}
	variables, terms := s.left()
	return s.seekFeasible(variables, terms, shortSearchWork).lifted(s.lifting(variables), m)
}

// seekFeasible gives a state of the variables as they were last placed. Each product in a row gets one more variable for the search.
func (s *system) seekFeasible(variables []int32, terms []*term, work int64) Feasibility {
	_, hard := splitHard(terms)
	w := s.newWriter(variables, model.Binary, s.flipped)
	products := map[string][]literal{}
	single := func(literals []literal) []literal {
		if literals = w.placed(literals); len(literals) == 1 {
			return literals
		}
		key := fmt.Sprint(literals)
		if products[key] == nil {
			product := positive(int32(w.count))
			products[key], w.count = []literal{product}, w.count+1
			w.note(w.AddHardClause(append(negated(literals), product)))
			for _, l := range literals {
				w.note(w.AddHardClause([]literal{l, product.Negated()}))
			}
		}
		return products[key]
	}
	for _, t := range hard {
		if t.shape == row {
			w.condition(t.sum, nil, single)
		} else {
			w.hard(t, false)
		}
	}
	m := w.build(model.WCNF)
	if m == nil {
		return Feasibility{}
	}
	state, impossible := sat.Satisfy(s.ctx, m, work+searchWorkPerEntry*int64(m.Size()))
	return Feasibility{state, impossible}
}

// lifted takes nothing on trust: the whole model must agree that the state is feasible.
func (f Feasibility) lifted(l *diagram.Lifting, whole *model.Model) Feasibility {
	if f.State == nil {
		return f
	}
	if state := l.NewLifter(0).Lift(f.State); !whole.Infeasible(whole.Energy(state)) {
		return Feasibility{State: state}
	}
	return Feasibility{}
}
