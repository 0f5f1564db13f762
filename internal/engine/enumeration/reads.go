package enumeration

import (
	"context"
	"errors"
	"fmt"
	"math"

	"fairenum/internal/engine"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// Reads are those of one batch. A replay has states only for the reads that needed theirs stored.
type Reads struct {
	Energies     []model.Int
	EnergyPlaces []int32
	State        func(read int) model.State
	Packed       []byte // all the states, where they are at hand
}

// Take counts the reads from … to−1 of a job, and returns where it stopped. Once the rule has
// ended, a built-in sampler's further reads are dropped; an outside sampler's can still object.
func (e *Enumeration) Take(ctx context.Context, job engine.Job, reads Reads, from, to int) (int, error) {
	batch := engine.ReadBatch{Job: job, FirstRead: e.Reads + 1, Entries: make([]int32, 0, to-from)}
	ranks, stored := make([]ledger.Rank, len(reads.Energies)), make([]int32, len(reads.Energies))
	rankedOn, rankedUpTo, outside := e.Rule.Level, e.Wanted.Ceiling, !e.Settings.BuiltIn()
	for i := from; i < to && (!e.Rule.Ended() || outside); i++ {
		if rankedOn != e.Rule.Level || rankedUpTo != e.Wanted.Ceiling {
			rankedOn, rankedUpTo = e.Rule.Level, e.Wanted.Ceiling
			clear(ranks)
		}
		if i%model.WarmStates == 0 && reads.Packed != nil {
			e.Set.Warm(reads.Packed[i*(len(reads.Packed)/len(reads.EnergyPlaces)):])
		}
		e.Reads++
		energyPlace := reads.EnergyPlaces[i]
		if ranks[energyPlace] == 0 {
			ranks[energyPlace] = e.Observe(reads.Energies[energyPlace])
		}
		var entry int32
		if ranks[energyPlace] != ledger.Above {
			var err error
			if entry, err = e.takeRead(ranks[energyPlace], ledger.Found{State: reads.State(i), Energy: reads.Energies[energyPlace], Origin: engine.Origin(job.Purpose), Read: e.Reads}); err != nil {
				return 0, fmt.Errorf("read %d: %w", e.Reads, err)
			}
		}
		if job.Purpose == engine.Sampling {
			e.Level.Reads++
		}
		if entry == 0 {
			if stored[energyPlace] == 0 {
				batch.Objectives = append(batch.Objectives, e.Model.Objective(reads.Energies[energyPlace]))
				stored[energyPlace] = -int32(len(batch.Objectives))
			}
			entry = stored[energyPlace]
		}
		batch.Entries = append(batch.Entries, entry)
		if err := e.settle(ctx); err != nil {
			return 0, err
		}
	}
	if job.Outside == engine.Recorded {
		e.RecordedReads += int64(len(batch.Entries))
	}
	e.Changes.Batches = append(e.Changes.Batches, batch)
	return from + len(batch.Entries), nil
}

// takeRead takes a read that is on the level or below it. It returns the state's number if the read is a sample.
func (e *Enumeration) takeRead(rank ledger.Rank, read ledger.Found) (int32, error) {
	if rank == ledger.Below || e.IsNewObjective(read.Energy) {
		if err := e.takeBetter(rank, read); err != nil {
			return 0, err
		}
	}
	if read.Origin == engine.BySampling && !e.Rule.Ended() {
		return e.takeSample(read)
	}
	if read.Origin == engine.ByPilot || e.Rule.Status == enum.Sampling || read.State == nil || e.Rule.Abundant() {
		return 0, nil
	}
	if _, known := e.Set.Find(read.State); known || !e.Goal.Wants(read.State, e.Level.ByCrossCheck) {
		return 0, nil
	}
	read.Origin = engine.ByCrossCheck
	e.Level.ByCrossCheck++
	e.Keep(read)
	return 0, e.admit(read)
}

func (e *Enumeration) takeSample(read ledger.Found) (int32, error) {
	if variant := e.TakeVariant(read.State); variant {
		return 0, nil
	}
	place, known := e.Set.Find(read.State)
	if !known {
		place = e.Set.Len()
		if err := e.admit(read); err != nil {
			return 0, err
		}
	}
	e.Goal.Sampled(read.State, place)
	e.Rule.Sample(place)
	return int32(e.Level.FirstState) + int32(place), nil
}

// takeBetter takes a read that is below the level, or has an objective that the level lacks.
func (e *Enumeration) takeBetter(rank ledger.Rank, read ledger.Found) error {
	if read.State != nil { // a replay lacks the state of a read that never joined a set
		if err := e.verify(read); err != nil {
			return err
		}
	}
	if rank == ledger.Below {
		e.OpenLevel(read)
	} else {
		e.TakeObjective(read)
	}
	return nil
}

func (e *Enumeration) admit(read ledger.Found) error {
	if e.Level.FirstState+e.Settings.Limit() >= math.MaxInt32 {
		return errors.New("the run has too many states")
	}
	if err := e.verify(read); err != nil {
		return err
	}
	e.Admit(read)
	return nil
}

// verify computes a read's energy again, so that no kernel or worker is taken at its word.
func (e *Enumeration) verify(read ledger.Found) error {
	m := e.Model
	if len(read.State) != model.StateSize(m.Variables()) {
		return errors.New("its state is missing")
	}
	if energy := m.Energy(read.State); energy != read.Energy {
		return fmt.Errorf("its state has the objective %s, not %s", m.Objective(energy), m.Objective(read.Energy))
	}
	return nil
}
