package replay

import (
	"context"
	"errors"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// proofDecision returns the next stored decision, if a proof made it at the present read.
func (r *replay) proofDecision() *engine.Decision {
	e := r.enumeration
	if next := e.Decisions; next < len(r.Decisions) {
		if d := &r.Decisions[next]; d.Reason == enum.ReasonProof && d.Reads == e.Reads && d.Level == e.Rule.Level {
			return d
		}
	}
	return nil
}

// takeProof repeats what the record says that a proof did after the present read. The proof itself is not repeated.
func (r *replay) takeProof(ctx context.Context, jobEnded bool) (err error) {
	for e := r.enumeration; ; {
		if r.final == nil && jobEnded && !e.Rule.ByProof {
			if r.final, err = e.Judge(ctx); err != nil {
				return err
			}
		}
		if d := r.proofDecision(); d != nil {
			e.EndByProof(d.Action)
		} else if e.Rule.ByProof || r.endsProved() {
			e.AdmitWitnesses()
		}
		known := e.Rule.Known()
		for _, s := range r.statesFrom(e.Level.FirstState + known) {
			if !e.Rule.Ended() || s.Origin != engine.ByProof || s.FirstRead != e.Reads || s.Level != e.Rule.Level {
				break
			}
			e.AdmitProved(e.Evaluate(s.Bits, engine.ByProof))
		}
		if listedAll := r.endsProved() && len(r.statesFrom(e.Level.FirstState+e.Rule.Known())) == 0; e.Rule.Known() > known && !listedAll {
			r.final = nil // the rule had stopped without them, so its stop is judged again
			continue
		}
		if e.Rule.Level >= len(r.Levels) || r.Levels[e.Rule.Level].Origin != engine.ByProof || r.Levels[e.Rule.Level].FirstRead != e.Reads {
			return nil
		}
		level := r.Levels[e.Rule.Level]
		r.final = nil
		if witnesses := r.proofWitnesses(level); !e.Asked.ByRank() {
			e.OpenLevel(ledger.Found{State: append(witnesses, nil)[0], Energy: e.Model.EnergyReaching(level.Objective), Origin: engine.ByProof})
		} else if opened := e.TakeProved(witnesses...); !opened {
			return errors.New("a proof opens a level with no new objective")
		}
	}
}

// endsProved reports whether the rule has ended on the last level of a run that a proof then settled.
func (r *replay) endsProved() bool {
	e := r.enumeration
	return r.Outcome != nil && r.Outcome.TotalExact && e.Rule.Ended() && e.Rule.Level == len(r.Levels)
}

func (r *replay) statesFrom(number int64) []engine.State {
	return r.States[min(max(int(number), 1)-1, len(r.States)):]
}

// proofWitnesses returns the states with which a proof opened a level, unless a sample gave them before they were listed.
func (r *replay) proofWitnesses(level engine.Level) (states []model.State) {
	for _, s := range r.statesFrom(level.FirstState) {
		if s.Level == level.Number && s.Origin == engine.ByProof && s.FirstRead == level.FirstRead {
			states = append(states, s.Bits)
		}
	}
	return states
}
