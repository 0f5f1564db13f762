package exact

import (
	"math"
	"slices"

	"fairenum/internal/exact/method"
)

// This file chooses the method that is at work.

const (
	// A search is not worth starting if a method of known cost takes no more than this.
	directWork = 2_000_000

	// Where several searches apply, one leads, and waits now and then while the others have a trial
	// each. The first come after firstTrials of its work, and the next when that has grown trialGrowth
	// times, or by its square if the leader looks nearly done. They get a share of its work so far.
	firstTrials = 100_000_000
	trialGrowth = 4
	trialShare  = 4

	// A search takes the lead if its trial shows that it needs this many times less work.
	leadFactor = 8
)

// waitingSearch is the leading search, while another has a trial.
type waitingSearch struct {
	Pass
	Groups int `json:"groups"` // that it has found, which are saved before the others
}

// nextCost returns the cost of the cheapest other method that knows its own, and has not ended.
func (p *Proof) nextCost() float64 {
	for number, m := range p.prover.methods {
		if m.Cost() > 0 && number != p.Method && !slices.Contains(p.Ended, number) {
			return m.Cost()
		}
	}
	return math.Inf(1)
}

// takeTurns lets a search give way to a method of known cost that would be quicker, or to another search.
func (p *Proof) takeTurns() {
	next, work, left := p.nextCost(), float64(p.MethodWork), p.passWorkLeft()
	switch {
	case work >= next/8 && (float64(p.Work) >= 2*next || left > 2*next): // so all searches together take little more than twice its cost
		p.endMethod()
	case p.Waiting == nil:
		due := float64(max(trialGrowth*p.LastTrials, firstTrials))
		if other, found := p.searchAfter(-1, p.Method); found && work >= due && (left > work || work >= trialGrowth*due) {
			p.LastTrials, p.Waiting = p.MethodWork, &waitingSearch{p.Pass, len(p.found)}
			p.waitingFound, p.found = p.found, nil
			p.beginMethod(other)
		}
	case p.MethodWork < p.Waiting.MethodWork/trialShare:
	case leadFactor*(work+left) < p.Waiting.passWorkLeft():
		p.takeLead()
	default:
		p.endTrial()
	}
}

// searchAfter returns the first search after a method that has not ended, and is not the leader.
func (p *Proof) searchAfter(after, leader int) (number int, found bool) {
	for number = after + 1; number < len(p.prover.methods) && p.prover.methods[number].Cost() == 0; number++ {
		if number != leader && !slices.Contains(p.Ended, number) {
			return number, true
		}
	}
	return 0, false
}

// takeLead drops the waiting search's progress. That search has trials from then on.
func (p *Proof) takeLead() {
	if p.Waiting != nil {
		p.Waiting, p.waitingFound = nil, nil
		p.voidSaved()
	}
}

// endTrial begins the next trial, or lets the leader go on.
func (p *Proof) endTrial() {
	if other, found := p.searchAfter(p.Method, p.Waiting.Method); found {
		p.beginMethod(other)
		return
	}
	p.dropAbove(-method.NoThreshold)
	p.Pass, p.found, p.seen = p.Waiting.Pass, p.waitingFound, nil
	p.Waiting, p.waitingFound = nil, nil
}

func (p *Proof) giveUp(reason string) {
	p.Reasons = append(p.Reasons, reason)
	p.endMethod()
}

// endMethod drops the present method for good.
func (p *Proof) endMethod() {
	if p.Ended = append(p.Ended, p.Method); p.Waiting != nil {
		p.endTrial()
	} else {
		p.firstMethod()
	}
}

// firstMethod begins the first method that has not ended, if there is one.
func (p *Proof) firstMethod() {
	p.Pass, p.LastTrials = Pass{Method: len(p.prover.methods)}, 0
	for number, m := range p.prover.methods {
		if !slices.Contains(p.Ended, number) && (m.Cost() > 0 || p.nextCost() > directWork) {
			p.beginMethod(number)
			return
		}
	}
}

func (p *Proof) beginMethod(number int) {
	p.Pass = Pass{Method: number}
	p.beginPass()
}
