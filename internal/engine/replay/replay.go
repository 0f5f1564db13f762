// Package replay checks a stored run against its model, its rule and itself.
package replay

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/engine/enumeration"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/spanning"
	"fairenum/internal/model"
)

// Check returns what does not agree in a record. It recomputes the energy of every state, and holds
// the hit counts and decisions against the samples and Algorithm 1. If the record is replayable, it
// also takes the reads through a new enumeration, and compares all that follows from them.
func Check(ctx context.Context, subject *engine.Subject, stored engine.Stored) ([]engine.Note, error) {
	faults := checkStates(subject, &stored)
	statesIntact := len(faults) == 0
	faults = slices.Concat(faults, checkTotals(&stored), checkDeadlines(subject.Settings.Config, &stored))
	if !statesIntact || stored.Batches == nil {
		return faults, nil
	}
	counted, replayed := newRecount(&stored), newReplay(subject, &stored)
	for batch, err := range stored.Batches {
		if err != nil {
			return nil, err
		}
		if err = counted.take(&batch); err == nil && stored.Replayable() {
			err = replayed.take(ctx, &batch)
		}
		if err != nil {
			return append(faults, engine.Notef("reads", "Batch %d does not replay: %v.", batch.Job.Batch, err)), ctx.Err()
		}
	}
	if faults = append(faults, counted.finish()...); !stored.Replayable() {
		return faults, nil
	}
	return append(faults, replayed.compare()...), nil
}

type replay struct {
	*engine.Stored
	enumeration *enumeration.Enumeration
	final       *engine.Outcome       // once sampling is over
	firstSeen   map[int64]model.State // by read, the states of those that were no samples
}

func newReplay(subject *engine.Subject, stored *engine.Stored) *replay {
	r := &replay{Stored: stored, firstSeen: map[int64]model.State{}}
	r.enumeration = enumeration.New(ledger.New(subject), func() bool { return r.proofDecision() != nil })
	for _, state := range stored.States {
		if state.Origin == engine.ByPilot || state.Origin == engine.ByCrossCheck {
			r.firstSeen[state.FirstRead] = state.Bits
		}
	}
	return r
}

// take rebuilds a batch's reads from its entries, and folds them.
func (r *replay) take(ctx context.Context, batch *engine.ReadBatch) error {
	e := r.enumeration
	reads, err := r.rebuild(batch)
	if err != nil {
		return err
	}
	e.Changes.Batches = nil
	if _, err := e.Take(ctx, batch.Job, reads, 0, len(batch.Entries)); err != nil {
		return err
	}
	for i, entry := range batch.Entries {
		if again := e.Changes.Batches[0].Entries; i >= len(again) {
			return fmt.Errorf("read %d comes after the rule had ended", batch.FirstRead+int64(i))
		} else if max(entry, 0) != max(again[i], 0) {
			return fmt.Errorf("read %d is stored as another sample than the rule makes of it", batch.FirstRead+int64(i))
		}
	}
	if batch.Work > 0 {
		if err := e.FinishJob(ctx, batch.Work); err != nil {
			return err
		}
	}
	return r.takeProof(ctx, batch.Work > 0)
}

func (r *replay) rebuild(batch *engine.ReadBatch) (enumeration.Reads, error) {
	m := r.enumeration.Model
	reads := enumeration.Reads{EnergyPlaces: make([]int32, len(batch.Entries)), State: func(i int) model.State {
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
		reads.Energies = append(reads.Energies, energy)
	}
	sampled := map[model.Decimal]int32{}
	for i, entry := range batch.Entries {
		if entry < 0 {
			reads.EnergyPlaces[i] = -entry - 1
			continue
		}
		objective := r.States[entry-1].Objective
		place, known := sampled[objective]
		if !known {
			place = int32(len(reads.Energies))
			sampled[objective], reads.Energies = place, append(reads.Energies, m.EnergyReaching(objective))
		}
		reads.EnergyPlaces[i] = place
	}
	return reads, nil
}

func (r *replay) compare() (faults []engine.Note) {
	e := r.enumeration
	if r.Outcome != nil && !r.Outcome.TotalExact {
		verdict := engine.Truncated
		if outcome := r.final; outcome != nil {
			verdict = outcome.Verdict
			if verdict != engine.Truncated && outcome.Total != r.Outcome.Total {
				faults = append(faults, engine.Notef("total", "The stored total differs from the one that the stored reads give."))
			}
		}
		if verdict != r.Outcome.Verdict {
			faults = append(faults, engine.Notef("verdict", "The stored verdict is %s, but the stored reads give %s.", r.Outcome.Verdict, verdict))
		}
	}
	if len(r.States) > len(e.Changes.States) && (r.Outcome == nil || r.Outcome.Verdict == engine.Truncated) {
		e.Changes.States = append(e.Changes.States, spanning.NewSupplement(e.Ledger).States...)
	}
	faults = append(faults, difference("decision", r.Decisions, e.Changes.Decisions, func(a, b engine.Decision) bool { return a == b })...)
	faults = append(faults, difference("level", r.Levels, e.Changes.Levels, func(a, b engine.Level) bool {
		return a.Objective.Cmp(b.Objective) == 0 && a.Origin == b.Origin && a.FirstRead == b.FirstRead && a.FirstState == b.FirstState
	})...)
	faults = append(faults, difference("state", r.States, e.Changes.States, func(a, b engine.State) bool {
		return bytes.Equal(a.Bits, b.Bits) && a.Level == b.Level && a.Origin == b.Origin && a.FirstRead == b.FirstRead
	})...)
	return faults
}

// difference names the first entry in which two lists differ.
func difference[T engine.Level | engine.State | engine.Decision](what string, stored, replayed []T, equal func(a, b T) bool) []engine.Note {
	for i := range max(len(stored), len(replayed)) {
		switch {
		case i >= len(stored):
			return []engine.Note{engine.Notef(what, "The stored reads give a %s %d, which is not stored.", what, i+1)}
		case i >= len(replayed):
			return []engine.Note{engine.Notef(what, "The stored reads give no %s %d, yet one is stored.", what, i+1)}
		case !equal(stored[i], replayed[i]):
			return []engine.Note{engine.Notef(what, "The stored %s %d differs from the one that the stored reads give.", what, i+1)}
		}
	}
	return nil
}
