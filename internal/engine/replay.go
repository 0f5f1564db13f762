package engine

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"slices"

	"fairenum/internal/model"
)

// Stored is a run's record, each list in order.
type Stored struct {
	Version   int // of the engine that made its first reads
	Levels    []Level
	States    []State
	Decisions []Decision
	Hits      []Hits
	Batches   iter.Seq2[ReadBatch, error] // nil if they were deleted
	Outcome   *Outcome                    // nil if the run has not ended
}

// Replayable reports whether this engine can take the run's reads through the rule again.
func (s *Stored) Replayable() bool { return s.Batches != nil && s.Version == Version }

// Check returns what does not agree in a record. It recomputes the energy of every state, and holds
// the hit counts and decisions against the samples and Algorithm 1. If the record is replayable, it
// also takes the reads through a new enumeration, and compares all that follows from them.
func Check(ctx context.Context, setup *Setup, stored Stored) ([]Note, error) {
	faults := checkStates(setup, &stored)
	statesIntact := len(faults) == 0
	faults = slices.Concat(faults, checkTotals(&stored), checkDeadlines(setup.settings.Config, &stored))
	if !statesIntact || stored.Batches == nil {
		return faults, nil
	}
	counted, replayed := newRecount(&stored), newReplay(setup, &stored)
	for batch, err := range stored.Batches {
		if err != nil {
			return nil, err
		}
		if err = counted.take(&batch); err == nil && stored.Replayable() {
			err = replayed.take(ctx, &batch)
		}
		if err != nil {
			return append(faults, note("reads", "Batch %d does not replay: %v.", batch.Job.Batch, err)), ctx.Err()
		}
	}
	if faults = append(faults, counted.finish()...); !stored.Replayable() {
		return faults, nil
	}
	return append(faults, replayed.compare()...), nil
}

type replay struct {
	*Stored
	enumeration *enumeration
	final       *Outcome              // as in Run
	firstSeen   map[int64]model.State // by read, the states of those that were no samples
}

func newReplay(setup *Setup, stored *Stored) *replay {
	r := &replay{Stored: stored, enumeration: newEnumeration(setup), firstSeen: map[int64]model.State{}}
	r.enumeration.proved = func() bool { return r.proofDecision() != nil }
	for _, state := range stored.States {
		if state.Origin == ByPilot || state.Origin == ByCrossCheck {
			r.firstSeen[state.FirstRead] = state.Bits
		}
	}
	return r
}

// take rebuilds a batch's reads from its entries, and folds them.
func (r *replay) take(ctx context.Context, batch *ReadBatch) error {
	e := r.enumeration
	reads, err := r.rebuild(batch)
	if err != nil {
		return err
	}
	e.changes.Batches = nil
	if _, err := e.take(ctx, batch.Job, reads, 0, len(batch.Entries)); err != nil {
		return err
	}
	for i, entry := range batch.Entries {
		if again := e.changes.Batches[0].Entries; i >= len(again) {
			return fmt.Errorf("read %d comes after the rule had ended", batch.FirstRead+int64(i))
		} else if max(entry, 0) != max(again[i], 0) {
			return fmt.Errorf("read %d is stored as another sample than the rule makes of it", batch.FirstRead+int64(i))
		}
	}
	if batch.Work > 0 {
		if err := e.finishJob(ctx, batch.Work); err != nil {
			return err
		}
	}
	return r.takeProof(ctx, batch.Work > 0)
}

func (r *replay) rebuild(batch *ReadBatch) (readList, error) {
	m := r.enumeration.setup.model
	reads := readList{energyPlaces: make([]int32, len(batch.Entries)), state: func(i int) model.State {
		if entry := batch.Entries[i]; entry > 0 {
			return r.States[entry-1].Bits
		}
		return r.firstSeen[batch.FirstRead+int64(i)]
	}}
	for _, objective := range batch.Objectives {
		energy, err := m.EnergyOf(objective)
		if err != nil {
			return reads, err
		}
		reads.energies = append(reads.energies, energy)
	}
	sampled := map[model.Decimal]int32{}
	for i, entry := range batch.Entries {
		if entry < 0 {
			reads.energyPlaces[i] = -entry - 1
			continue
		}
		objective := r.States[entry-1].Objective
		place, known := sampled[objective]
		if !known {
			place = int32(len(reads.energies))
			sampled[objective], reads.energies = place, append(reads.energies, m.EnergyReaching(objective))
		}
		reads.energyPlaces[i] = place
	}
	return reads, nil
}

func (r *replay) compare() (faults []Note) {
	e := r.enumeration
	if r.Outcome != nil && !r.Outcome.TotalExact {
		verdict := Truncated
		if outcome := r.final; outcome != nil {
			verdict = outcome.Verdict
			if verdict != Truncated && outcome.Total != r.Outcome.Total {
				faults = append(faults, note("total", "The stored total differs from the one that the stored reads give."))
			}
		}
		if verdict != r.Outcome.Verdict {
			faults = append(faults, note("verdict", "The stored verdict is %s, but the stored reads give %s.", r.Outcome.Verdict, verdict))
		}
	}
	if len(r.States) > len(e.changes.States) && (r.Outcome == nil || r.Outcome.Verdict == Truncated) {
		e.changes.States = append(e.changes.States, e.supplement().states...)
	}
	faults = append(faults, difference("decision", r.Decisions, e.changes.Decisions, func(a, b Decision) bool { return a == b })...)
	faults = append(faults, difference("level", r.Levels, e.changes.Levels, func(a, b Level) bool {
		return a.Objective.Cmp(b.Objective) == 0 && a.Origin == b.Origin && a.FirstRead == b.FirstRead && a.FirstState == b.FirstState
	})...)
	faults = append(faults, difference("state", r.States, e.changes.States, func(a, b State) bool {
		return bytes.Equal(a.Bits, b.Bits) && a.Level == b.Level && a.Origin == b.Origin && a.FirstRead == b.FirstRead
	})...)
	return faults
}

// difference names the first entry in which two lists differ.
func difference[T Level | State | Decision](what string, stored, replayed []T, equal func(a, b T) bool) []Note {
	for i := range max(len(stored), len(replayed)) {
		switch {
		case i >= len(stored):
			return []Note{note(what, "The stored reads give a %s %d, which is not stored.", what, i+1)}
		case i >= len(replayed):
			return []Note{note(what, "The stored reads give no %s %d, yet one is stored.", what, i+1)}
		case !equal(stored[i], replayed[i]):
			return []Note{note(what, "The stored %s %d differs from the one that the stored reads give.", what, i+1)}
		}
	}
	return nil
}
