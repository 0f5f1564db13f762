package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// This file adds states to the current level.

// verify computes a read's energy again, so that no kernel or worker is taken at its word.
func (e *enumeration) verify(s model.State, claimed model.Int) error {
	m := e.setup.model
	if len(s) != model.StateSize(m.Variables()) {
		return errors.New("its state is missing")
	}
	if energy := m.Energy(s); energy != claimed {
		return fmt.Errorf("its state has the objective %s, not %s", m.Objective(energy), m.Objective(claimed))
	}
	return nil
}

// admit adds the present read's state, which is new.
func (e *enumeration) admit(s model.State, energy model.Int, origin Origin) error {
	if e.Level.FirstState+e.setup.settings.Limit() >= math.MaxInt32 {
		return errors.New("the run has too many states")
	}
	if err := e.verify(s, energy); err != nil {
		return err
	}
	e.set.Add(s)
	e.recordState(energy, origin, e.Reads)
	return nil
}

// witnesses returns the known states of the level that may not have joined its set.
func (e *enumeration) witnesses() []witness {
	all := slices.Concat([]witness{{e.Level.Witness, e.Level.Energy, e.Level.Origin, e.Level.FirstRead}}, e.Level.Excited.Witnesses)
	return slices.DeleteFunc(all, func(w witness) bool { return w.State == nil })
}

func (e *enumeration) admitWitness() {
	for _, w := range e.witnesses() {
		if _, added := e.set.Add(w.State); added {
			if e.recordState(w.Energy, w.Origin, w.Read); w.Origin == ByProof {
				e.Level.ByProof++
			}
		}
	}
	e.Level.Witness = nil
}

// recordState records the first state of the set that the rule does not know yet.
func (e *enumeration) recordState(energy model.Int, origin Origin, read int64) {
	place := e.rule.Known()
	s := e.set.At(int(place))
	e.changes.States = append(e.changes.States, State{
		Number: e.Level.FirstState + place, Level: e.rule.Level, Bits: slices.Clone(s),
		Objective: e.setup.model.Objective(energy), Origin: origin, FirstRead: read,
	})
	e.rule.AddState()
	if e.isNewObjective(energy) {
		e.addObjective(witness{s, energy, origin, read})
	}
	if place < boundedStates && e.setup.settings.Rule == enum.Guarded && !e.setup.settings.Counting() {
		e.rule.Bound(float64(e.setup.moves.Log2Degeneracy(s)))
	}
}

func (e *enumeration) saveHits() {
	e.HitsSavedAt = e.Reads
	if e.rule.Known() > 0 {
		e.changes.Hits = append(e.changes.Hits, Hits{
			Level: e.rule.Level, FirstState: e.Level.FirstState, Counts: slices.Clone(e.rule.Hits()), Reads: e.Reads,
		})
	}
}
