package engine

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"slices"

	"fairenum/internal/model"
)

// mostFaults bounds the states that one audit names.
const mostFaults = 20

// Stored is a run's record, each list in order.
type Stored struct {
	Levels    []Level
	States    []State
	Decisions []Decision
	Hits      []Hits
	Batches   iter.Seq2[ReadBatch, error] // nil if they were deleted
	Outcome   *Outcome                    // nil if the run has not ended
}

// Replay recomputes the energy of every stored state, then takes the stored reads through a
// new enumeration and compares what it decides with the record. It returns what does not agree.
func Replay(ctx context.Context, setup *Setup, stored Stored) ([]Note, error) {
	if faults := checkStates(setup, &stored); len(faults) > 0 || stored.Batches == nil {
		return append(faults, checkTotals(&stored)...), nil
	}
	r := replay{Stored: &stored, enumeration: newEnumeration(setup), firstSeen: map[int64]model.State{}}
	for _, state := range stored.States {
		if state.Origin == ByPilot || state.Origin == ByCrossCheck {
			r.firstSeen[state.FirstRead] = state.Bits
		}
	}
	for batch, err := range stored.Batches {
		if err != nil {
			return nil, err
		}
		if err := r.take(ctx, &batch); err != nil {
			return []Note{note("reads", "Batch %d does not replay: %v.", batch.Job.Batch, err)}, ctx.Err()
		}
	}
	return r.compare(ctx)
}

func checkStates(setup *Setup, stored *Stored) (faults []Note) {
	m := setup.model
	var seen *model.StateSet
	for i, state := range stored.States {
		switch {
		case len(faults) == mostFaults:
			return faults
		case state.Number != int64(i+1):
			return append(faults, note("state", "State %d is missing.", i+1))
		case len(state.Bits) != model.StateSize(m.Variables()) || state.Level < 1 || state.Level > len(stored.Levels):
			faults = append(faults, note("state", "State %d has the wrong length or level.", state.Number))
			continue
		}
		if seen == nil || state.Level != stored.States[i-1].Level {
			seen = model.NewStateSet(m.Variables())
		}
		if _, added := seen.Add(state.Bits); !added {
			faults = append(faults, note("state", "State %d repeats an earlier one.", state.Number))
		}
		energy, level := m.Energy(state.Bits), stored.Levels[state.Level-1].Objective
		excess := energy.Sub(m.EnergyReaching(level))
		if actual := m.Objective(energy); actual.Cmp(state.Objective) != 0 {
			faults = append(faults, note("energy", "State %d is stored with the objective %s, but has %s.", state.Number, state.Objective, actual))
		} else if excess.Sign() < 0 || excess.Cmp(setup.tolerance) > 0 {
			faults = append(faults, note("energy", "State %d has the objective %s, but its level has %s.", state.Number, actual, level))
		}
	}
	return faults
}

// checkTotals compares the outcome with the states and hit counts, which needs no reads.
func checkTotals(stored *Stored) []Note {
	if stored.Outcome == nil || len(stored.Levels) == 0 {
		return nil
	}
	last := stored.Levels[len(stored.Levels)-1]
	states, samples := int64(len(stored.States))-last.FirstState+1, int64(0)
	for _, hits := range stored.Hits {
		for _, count := range hits.Counts {
			if hits.Level == last.Number {
				samples += count
			}
		}
	}
	if f := stored.Outcome.Fairness; f.States != states || f.Samples != samples {
		return []Note{note("totals", "The run ended with %d samples of %d states, but %d of %d are stored.", f.Samples, f.States, samples, states)}
	}
	return nil
}

type replay struct {
	*Stored
	enumeration *enumeration
	firstSeen   map[int64]model.State // by read, the states of those that were no samples
}

// take rebuilds a batch's reads from its codes, and folds them.
func (r *replay) take(ctx context.Context, batch *ReadBatch) error {
	e := r.enumeration
	if batch.FirstRead != e.Reads+1 {
		return fmt.Errorf("it starts at read %d, but the reads before it end at %d", batch.FirstRead, e.Reads)
	}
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
	// A budget that ends a run on an empty level lists the witness, and the run may have gone on from there.
	if next := e.Level.FirstState; e.rule.Known() == 0 && next <= int64(len(r.States)) &&
		r.States[next-1].Level == e.rule.Level && r.States[next-1].Origin != BySampling {
		e.admitWitness()
	}
	if i := slices.IndexFunc(r.Hits, func(h Hits) bool { return h.Level == e.rule.Level }); i >= 0 && r.Hits[i].Reads == e.Reads {
		e.saveHits()
	}
	return nil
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
		if entry == 0 || int(entry) > len(r.States) || int(-entry) > len(batch.Objectives) {
			return reads, fmt.Errorf("read %d names a state or objective that is not stored", batch.FirstRead+int64(i))
		}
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

func (r *replay) compare(ctx context.Context) (faults []Note, err error) {
	e := r.enumeration
	if r.Outcome != nil {
		verdict := Truncated
		if e.over() {
			outcome, err := e.conclude(ctx)
			if err != nil {
				return nil, err
			}
			verdict = outcome.Verdict
		}
		if verdict != r.Outcome.Verdict {
			faults = append(faults, note("verdict", "The stored verdict is %s, but the stored reads give %s.", r.Outcome.Verdict, verdict))
		}
		e.saveHits()
	}
	faults = append(faults, difference("decision", r.Decisions, e.changes.Decisions, func(a, b Decision) bool { return a == b })...)
	faults = append(faults, difference("level", r.Levels, e.changes.Levels, func(a, b Level) bool {
		return a.Objective.Cmp(b.Objective) == 0 && a.Origin == b.Origin && a.FirstRead == b.FirstRead && a.FirstState == b.FirstState
	})...)
	faults = append(faults, difference("state", r.States, e.changes.States, func(a, b State) bool {
		return bytes.Equal(a.Bits, b.Bits) && a.Level == b.Level && a.Origin == b.Origin && a.FirstRead == b.FirstRead
	})...)
	return append(faults, r.compareHits()...), nil
}

// compareHits looks at the latest counts of each level.
func (r *replay) compareHits() (faults []Note) {
	stored, replayed := map[int][]int64{}, map[int][]int64{}
	for _, hits := range r.Hits {
		stored[hits.Level] = hits.Counts
	}
	for _, hits := range r.enumeration.changes.Hits {
		replayed[hits.Level] = hits.Counts
	}
	for _, level := range r.Levels {
		if !slices.Equal(stored[level.Number], replayed[level.Number]) {
			faults = append(faults, note("hits", "The hit counts of level %d differ from those of the stored samples.", level.Number))
		}
	}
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
