package sat

import (
	"context"
	"math"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// Satisfy looks for one state that keeps all clauses, parities and linear constraints of a model that has nothing else.
// If the work runs out, it returns neither a state nor that there is none.
func Satisfy(ctx context.Context, m *model.Model, work int64) (state model.State, impossible bool) {
	p, err := method.NewProblem(m, model.Int{})
	if err == nil {
		_, err = Plan(ctx, p)
	}
	if err != nil {
		return nil, false
	}
	s := newSolver(newFormula(p, 0, nil), 0, nil, lemmas{}, &budget{meter: method.NewMeter(ctx, work), until: work}, defaultLimits)
	if s == nil || !s.assume() {
		return nil, true
	}
	witness := make([]literal, s.variables)
	if result := s.solve(s.relevant(), witness, math.MaxInt); result != satisfied {
		return nil, result == refuted
	}
	return stateOf(witness[:p.Variables]), false
}

func stateOf(witness []literal) model.State {
	state := model.NewState(len(witness))
	for v, l := range witness {
		state.Set(v, l.Value())
	}
	return state
}
