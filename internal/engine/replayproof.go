package engine

import (
	"context"
	"errors"

	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// proofDecision returns the next stored decision, if a proof made it at the present read.
func (r *replay) proofDecision() *Decision {
	e := r.enumeration
	if next := e.Decisions; next < len(r.Decisions) {
		if d := &r.Decisions[next]; d.Reason == enum.ReasonProof && d.Reads == e.Reads && d.Level == e.rule.Level {
			return d
		}
	}
	return nil
}

// takeProof repeats what the record says that a proof did after the present read. The proof itself is not repeated.
func (r *replay) takeProof(ctx context.Context, jobEnded bool) (err error) {
	for e := r.enumeration; ; {
		if r.final == nil && jobEnded && !e.rule.ByProof {
			if r.final, err = e.judge(ctx); err != nil {
				return err
			}
		}
		if d := r.proofDecision(); d != nil {
			e.endByProof(d.Action)
		} else if e.rule.ByProof || r.endsProved() {
			e.admitWitness()
		}
		known := e.rule.Known()
		for _, s := range r.statesFrom(e.Level.FirstState + known) {
			if !e.rule.Ended() || s.Origin != ByProof || s.FirstRead != e.Reads || s.Level != e.rule.Level {
				break
			}
			e.admitProved(s.Bits, e.setup.model.Energy(s.Bits))
		}
		if listedAll := r.endsProved() && len(r.statesFrom(e.Level.FirstState+e.rule.Known())) == 0; e.rule.Known() > known && !listedAll {
			r.final = nil // they objected to the stop, which is judged again
			continue
		}
		if e.rule.Level >= len(r.Levels) || r.Levels[e.rule.Level].Origin != ByProof || r.Levels[e.rule.Level].FirstRead != e.Reads {
			return nil
		}
		level := r.Levels[e.rule.Level]
		r.final = nil
		if witnesses := r.proofWitnesses(level); e.setup.settings.Lowest <= 1 {
			e.openLevel(e.setup.model.EnergyReaching(level.Objective), ByProof, append(witnesses, nil)[0])
		} else if !e.takeProvedObjectives(witnesses) {
			return errors.New("a proof opens a level with no new objective")
		}
	}
}

// endsProved reports whether the rule has ended on the last level of a run that a proof then settled.
func (r *replay) endsProved() bool {
	e := r.enumeration
	return r.Outcome != nil && r.Outcome.TotalExact && e.rule.Ended() && e.rule.Level == len(r.Levels)
}

func (r *replay) statesFrom(number int64) []State {
	return r.States[min(max(int(number), 1)-1, len(r.States)):]
}

// proofWitnesses returns the states with which a proof opened a level, unless a sample gave them before they were listed.
func (r *replay) proofWitnesses(level Level) (states []model.State) {
	for _, s := range r.statesFrom(level.FirstState) {
		if s.Level == level.Number && s.Origin == ByProof && s.FirstRead == level.FirstRead {
			states = append(states, s.Bits)
		}
	}
	return states
}
