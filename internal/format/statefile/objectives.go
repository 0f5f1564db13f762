package statefile

import (
	"bytes"
	"math/bits"

	"fairenum/internal/model"
)

// Objectives finds the exact objective of one state after another, from the terms in which it differs from the last.
type Objectives struct {
	model     *model.Model
	incidence *model.Incidence
	state     model.State
	energy    model.Int
	mostFlips int // beyond which adding up all terms is quicker
}

// NewObjectives prepares for the states of a model.
func NewObjectives(m *model.Model) *Objectives {
	o := &Objectives{model: m, incidence: m.Incidence(), state: model.NewState(m.Variables())}
	if o.energy = m.Energy(o.state); m.HasOnly(model.LinearTerms | model.CouplingTerms | model.ClauseTerms) {
		o.mostFlips = m.Variables() / 4
	}
	return o
}

// Of returns the objective of a state.
func (o *Objectives) Of(s model.State) model.Decimal {
	const stride = 16 // bytes that are compared at once
	flips := 0
	for start := 0; start < len(s); start += stride {
		end := min(start+stride, len(s))
		if bytes.Equal(s[start:end], o.state[start:end]) {
			continue
		}
		for i := start; i < end; i++ {
			if flips += bits.OnesCount8(s[i] ^ o.state[i]); flips > o.mostFlips {
				copy(o.state, s)
				o.energy = o.model.Energy(s)
				return o.model.Objective(o.energy)
			}
			for s[i] != o.state[i] {
				o.flip(8*i + bits.LeadingZeros8(s[i]^o.state[i]))
			}
		}
	}
	return o.model.Objective(o.energy)
}

func (o *Objectives) flip(v int) {
	for plane := range o.model.Planes() {
		before := o.termsOf(v, plane)
		o.state.Flip(v)
		o.energy = o.energy.Add(model.PlaneValue(o.termsOf(v, plane)-before, plane))
		o.state.Flip(v)
	}
	o.state.Flip(v)
}

// termsOf adds up one plane of the terms that mention a variable.
func (o *Objectives) termsOf(v, plane int) int64 {
	m, values := o.model, o.model.Values()
	sum := int64(m.Linear[plane][v])
	for _, k := range o.incidence.Pairs(v) {
		sum += int64(m.Couplings[plane][k]) * values[o.state.Bit(m.Pairs[k].Other(v))]
	}
	sum *= values[o.state.Bit(v)]
	for _, c := range o.incidence.Clauses(v) {
		if !o.state.Satisfies(m.Clause(int(c))) {
			sum += int64(m.Penalties[plane][c])
		}
	}
	return sum
}
