package exact

import (
	"context"
	"errors"
)

// A tolerance lets the methods round the weights, and still find exactly the states within it. But
// which of those is the best they cannot tell. Where the states are too many to judge one by one,
// the proof has a second stage, which seeks one best state with the weights as they are.

var errOptimumHidden = errors.New("states whose optimum its rounded weights hide")

// settledStates is what the first stage has left, beside the groups of its states.
type settledStates struct {
	Groups int    `json:"groups"` // which are saved before all others
	Method string `json:"method"`
}

func (p *Proof) seekOptimum() {
	p.takeLead()
	known := p.first.layers(p.found)[0].energy
	p.Settled, p.settled, p.found = &settledStates{len(p.found), p.method().Name()}, p.found, nil
	if p.beginStage(p.first.forOptimum()); p.Running() {
		p.lowerHighest(p.prover.problem.Threshold(known.Add(p.prover.asked.Width)))
	}
}

func (p *Proof) makeAnswer(ctx context.Context) (*Answer, error) {
	answer, err := p.prover.answer(ctx, p.method().Name(), p.found, nil)
	if err == nil && p.Settled != nil {
		answer, err = p.first.answer(ctx, p.Settled.Method, p.settled, answer.Best)
	}
	if err != nil {
		return nil, err
	}
	return p.first.liftAnswer(answer, mostFoundBytes)
}
