package engine

import (
	"context"
	"fmt"

	"fairenum/internal/closure"
	"fairenum/internal/enum"
	"fairenum/internal/exact/span"
	"fairenum/internal/model"
)

// boundedStates is how many of a level's first states are searched for a bound on its size.
const boundedStates = 8

// counters is the part of an enumeration that is saved in the cursor.
type counters struct {
	Reads         int64      `json:"reads"`
	RecordedReads int64      `json:"recorded_reads"`
	Decisions     int        `json:"decisions"`
	NextAbove     *model.Int `json:"next_above"` // the lowest energy seen that is above the level
	HitsSavedAt   int64      `json:"hits_saved_at"`
	Level         level      `json:"level"`

	RuleVerdict   Verdict        `json:"rule_verdict,omitempty"` // as in Outcome
	Refuted       bool           `json:"refuted,omitempty"`
	EngineChanges []engineChange `json:"engine_changes,omitempty"`
}

// enumeration counts reads, in order, and records what follows from them.
type enumeration struct {
	counters
	setup       *Setup
	rule        *enum.Rule
	set         *model.StateSet
	closure     *closure.Closure
	ceiling     model.Int         // the highest energy that belongs to the level
	highest     model.Int         // that the ceiling can have
	setEnergies []model.Int       // of the first states of the set
	contraction *span.Contraction // of Level.Span; nil until it is needed
	spanned     *spanned          // likewise
	changes     Changes

	// proved reports whether a proof has settled the level, so that the guard need not extend a stop.
	proved func() bool
}

func newEnumeration(setup *Setup) *enumeration {
	return resumeEnumeration(setup, counters{Level: level{FirstState: 1}}, enum.New(setup.settings.Config), setup.newSet())
}

func resumeEnumeration(setup *Setup, c counters, rule *enum.Rule, set *model.StateSet) *enumeration {
	if setup.excited {
		rule.AwaitObjectives()
	}
	e := &enumeration{counters: c, setup: setup, rule: rule}
	e.useSet(set)
	return e
}

// readList is a batch's reads. A replay has states only for the reads that needed theirs stored.
type readList struct {
	energies     []model.Int
	energyPlaces []int32
	state        func(read int) model.State
	packed       []byte // all the states, where they are at hand
}

// rank is what the current level makes of one of a batch's energies.
type rank uint8

const (
	unranked rank = iota
	above
	within
	below
)

func (e *enumeration) rank(energy model.Int) rank {
	switch {
	case e.setup.reaches(energy) && (e.rule.Level == 0 || energy.Cmp(e.Level.Energy) < 0):
		return below
	case e.rule.Level > 0 && energy.Cmp(e.ceiling) <= 0:
		return within
	}
	e.noteAbove(energy)
	return above
}

func (e *enumeration) noteAbove(energy model.Int) {
	if e.NextAbove == nil || energy.Cmp(*e.NextAbove) < 0 {
		e.NextAbove = &energy
	}
}

// take counts the reads from … to−1 of a job, and returns where it stopped. Once the rule has
// ended, a built-in sampler's further reads are dropped; an outside sampler's can still object.
func (e *enumeration) take(ctx context.Context, job Job, reads readList, from, to int) (int, error) {
	batch := ReadBatch{Job: job, FirstRead: e.Reads + 1, Entries: make([]int32, 0, to-from)}
	ranks, stored := make([]rank, len(reads.energies)), make([]int32, len(reads.energies))
	rankedOn, rankedUpTo := e.rule.Level, e.ceiling
	for i := from; i < to && (!e.rule.Ended() || !e.setup.settings.builtIn()); i++ {
		if rankedOn != e.rule.Level || e.setup.excited && rankedUpTo != e.ceiling {
			rankedOn, rankedUpTo = e.rule.Level, e.ceiling
			clear(ranks)
		}
		if i%model.WarmStates == 0 && reads.packed != nil {
			e.set.Warm(reads.packed[i*(len(reads.packed)/len(reads.energyPlaces)):])
		}
		e.Reads++
		energyPlace := reads.energyPlaces[i]
		if ranks[energyPlace] == unranked {
			ranks[energyPlace] = e.rank(reads.energies[energyPlace])
		}
		var entry int32
		if ranks[energyPlace] != above {
			var err error
			if entry, err = e.count(job.Purpose, ranks[energyPlace], reads.energies[energyPlace], reads.state(i)); err != nil {
				return 0, fmt.Errorf("read %d: %w", e.Reads, err)
			}
		}
		if job.Purpose == Sampling {
			e.Level.Reads++
		}
		if entry == 0 {
			if stored[energyPlace] == 0 {
				batch.Objectives = append(batch.Objectives, e.setup.model.Objective(reads.energies[energyPlace]))
				stored[energyPlace] = -int32(len(batch.Objectives))
			}
			entry = stored[energyPlace]
		}
		batch.Entries = append(batch.Entries, entry)
		if err := e.settle(ctx); err != nil {
			return 0, err
		}
	}
	if job.Outside == Recorded {
		e.RecordedReads += int64(len(batch.Entries))
	}
	e.changes.Batches = append(e.changes.Batches, batch)
	return from + len(batch.Entries), nil
}

// count takes a read that is on the level or below it. It returns the state's number if the read is a sample.
func (e *enumeration) count(purpose Purpose, r rank, energy model.Int, s model.State) (int32, error) {
	if r == below || e.isNewObjective(energy) {
		if err := e.takeBetter(r, witness{s, energy, Origin(purpose), e.Reads}); err != nil {
			return 0, err
		}
	}
	switch {
	case purpose == Sampling && !e.rule.Ended() && e.setup.shown != nil && e.takeVariant(s):
	case purpose == Sampling && !e.rule.Ended():
		place, found := e.set.Find(s)
		if !found {
			place = e.set.Len()
			if err := e.admit(s, energy, BySampling); err != nil {
				return 0, err
			}
		}
		if e.setup.settings.Counting() && !e.spans(s, place) {
			e.rule.Miss()
		}
		e.rule.Sample(place)
		return int32(e.Level.FirstState) + int32(place), nil
	case purpose != Pilot && e.rule.Status != enum.Sampling && s != nil && !e.rule.Abundant():
		if _, found := e.set.Find(s); !found && e.wants(s, e.Level.ByCrossCheck) {
			e.Level.ByCrossCheck++
			e.keep(witness{s, energy, ByCrossCheck, e.Reads})
			return 0, e.admit(s, energy, ByCrossCheck)
		}
	}
	return 0, nil
}

// takeBetter takes a read that is below the level, or has an objective that the level lacks.
func (e *enumeration) takeBetter(r rank, read witness) error {
	if read.State != nil { // a replay lacks the state of a read that never joined a set
		if err := e.verify(read.State, read.Energy); err != nil {
			return err
		}
	}
	if r == below {
		e.openLevel(read.Energy, read.Origin, read.State)
	} else {
		e.addObjective(read)
		e.dropOutsiders(read.Origin)
	}
	return nil
}

// wants reports whether a new state that is no sample is worth keeping, when so many like it have been kept.
func (e *enumeration) wants(s model.State, kept int64) bool {
	return !e.setup.settings.Counting() || kept < mostCheckedStates && !e.spans(s, e.set.Len())
}
