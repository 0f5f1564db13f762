package exact

import (
	"iter"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/question"
)

// wholeModel is the one that a prover's model was reduced from. Wanted states have the same energies in both.
type wholeModel struct {
	model   *model.Model
	asked   question.Asked
	lifting *diagram.Lifting
}

// AnswerFor makes a prover of a reduced model give the states of the whole one. It must come before any other use.
func (p *Prover) AnswerFor(m *model.Model, asked question.Asked, lifting *diagram.Lifting) {
	p.whole = &wholeModel{m, asked, lifting}
}

// lifted yields a whole state for each one of the prover's model.
func (p *Prover) lifted(states iter.Seq[model.State]) iter.Seq[model.State] {
	if p.whole == nil {
		return states
	}
	return func(yield func(model.State) bool) {
		lifter := p.whole.lifting.NewLifter(0)
		for state := range states {
			if !yield(lifter.Lift(state)) {
				return
			}
		}
	}
}

// liftAnswer makes an answer that of the whole model, if its states take no more than so many bytes.
func (p *Prover) liftAnswer(a *Answer, mostBytes int) (*Answer, error) {
	if p.whole == nil || a.Best == nil {
		return a, nil
	}
	lifting := p.whole.lifting
	states, fits := lifting.LiftAll(&a.States, mostBytes)
	if !fits {
		return nil, errTooMany
	}
	lifter, each, energies := lifting.NewLifter(0), lifting.StatesForEach(), []model.Int{a.Energy}
	a.States, a.Best = states, lifter.Lift(a.Best)
	a.Total.Mul(a.Total, each)
	for i := range a.Spectrum {
		line := &a.Spectrum[i]
		line.State, energies = lifter.Lift(line.State), append(energies, line.Energy)
		line.Count.Mul(line.Count, each)
	}
	a.Ceiling = p.whole.asked.Given(p.whole.model, energies...).Ceiling
	return a, nil
}
