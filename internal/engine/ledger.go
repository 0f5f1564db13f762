package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"fairenum/internal/closure"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// boundedStates is how many of a level's first states are searched for a bound on its size.
const boundedStates = 8

// account is the part of a ledger that is saved in the cursor.
type account struct {
	Reads         int64      `json:"reads"`
	RecordedReads int64      `json:"recorded_reads"`
	Decisions     int        `json:"decisions"`
	NextAbove     *model.Int `json:"next_above"` // the lowest energy seen that is above the level
	HitsSavedAt   int64      `json:"hits_saved_at"`
	Level         level      `json:"level"`
}

// level is what the ledger knows of the current level, beside the rule's position.
type level struct {
	Energy     model.Int `json:"energy"`
	FirstState int64     `json:"first_state"`
	Origin     Origin    `json:"origin"`
	FirstRead  int64     `json:"first_read"`

	// Witness is the state that opened the level, when that was no sample. It joins the set
	// only if sampling has not found it by the time the set is judged.
	Witness model.State `json:"witness"`

	Reads     int64 `json:"reads"`      // drawn for samples
	Work      int64 `json:"work"`       // of those reads
	TotalWork int64 `json:"total_work"` // with that of the pilot and the cross-check
	CheckWork int64 `json:"check_work"` // left in the present cross-check

	CheckReads   int64 `json:"check_reads"`
	ByClosure    int64 `json:"by_closure"`
	ByCrossCheck int64 `json:"by_cross_check"`
}

// ledger counts reads, in order, and records what follows from them.
type ledger struct {
	account
	source  *Source
	rule    *enum.Rule
	set     *model.StateSet
	closure *closure.Closure
	ceiling model.Int // the highest energy that belongs to the level
	changes Changes
}

func newLedger(source *Source) *ledger {
	return &ledger{
		account: account{Level: level{FirstState: 1}},
		source:  source, rule: enum.New(source.settings.Config), set: model.NewStateSet(source.model.Variables()),
	}
}

// readList is a batch's reads. A replay has states only for the reads that needed theirs stored.
type readList struct {
	energies []model.Int
	codes    []int32
	state    func(read int) model.State
	packed   []byte // all the states, where they are at hand
}

// rank is what the current level makes of one of a batch's energies.
type rank uint8

const (
	unranked rank = iota
	above
	within
	below
)

func (l *ledger) rank(energy model.Int) rank {
	switch {
	case l.source.reaches(energy) && (l.rule.Level == 0 || energy.Cmp(l.Level.Energy) < 0):
		return below
	case l.rule.Level > 0 && energy.Cmp(l.ceiling) <= 0:
		return within
	}
	l.noteAbove(energy)
	return above
}

func (l *ledger) noteAbove(energy model.Int) {
	if l.NextAbove == nil || energy.Cmp(*l.NextAbove) < 0 {
		l.NextAbove = &energy
	}
}

// take counts the reads from … to−1 of a job, and returns where it stopped. Once the rule has
// ended, a built-in sampler's further reads are dropped; an outside sampler's can still object.
func (l *ledger) take(ctx context.Context, job Job, reads readList, from, to int) (int, error) {
	batch := Batch{Job: job, FirstRead: l.Reads + 1, Codes: make([]int32, 0, to-from)}
	ranks, stored := make([]rank, len(reads.energies)), make([]int32, len(reads.energies))
	rankedOn := l.rule.Level
	for i := from; i < to && (!l.rule.Ended() || !l.source.settings.builtIn()); i++ {
		if rankedOn != l.rule.Level {
			rankedOn = l.rule.Level
			clear(ranks)
		}
		if i%model.WarmStates == 0 && reads.packed != nil {
			l.set.Warm(reads.packed[i*(len(reads.packed)/len(reads.codes)):])
		}
		l.Reads++
		code := reads.codes[i]
		if ranks[code] == unranked {
			ranks[code] = l.rank(reads.energies[code])
		}
		var entry int32
		if ranks[code] != above {
			var err error
			if entry, err = l.count(job.Purpose, ranks[code], reads.energies[code], reads.state(i)); err != nil {
				return 0, fmt.Errorf("read %d: %w", l.Reads, err)
			}
		}
		if job.Purpose == Sampling {
			l.Level.Reads++
		}
		if entry == 0 {
			if stored[code] == 0 {
				batch.Objectives = append(batch.Objectives, l.source.model.Objective(reads.energies[code]))
				stored[code] = -int32(len(batch.Objectives))
			}
			entry = stored[code]
		}
		batch.Codes = append(batch.Codes, entry)
		if err := l.settle(ctx); err != nil {
			return 0, err
		}
	}
	if job.Sampler.Method == SamplerRecorded {
		l.RecordedReads += int64(len(batch.Codes))
	}
	l.changes.Batches = append(l.changes.Batches, batch)
	return from + len(batch.Codes), nil
}

// count takes a read that is on the level or below it. It returns the state's number if the read is a sample.
func (l *ledger) count(purpose Purpose, r rank, energy model.Int, s model.State) (int32, error) {
	if r == below {
		if s != nil { // a replay lacks the state of a read that opened a level without joining its set
			if err := l.verify(s, energy); err != nil {
				return 0, err
			}
		}
		l.openLevel(energy, Origin(purpose), s)
	}
	switch {
	case purpose == Sampling && !l.rule.Ended():
		place, found := l.set.Find(s)
		if !found {
			place = l.set.Len()
			if err := l.admit(s, energy, BySampling); err != nil {
				return 0, err
			}
		}
		l.rule.Sample(place)
		return int32(l.Level.FirstState) + int32(place), nil
	case purpose != Pilot && l.rule.Status != enum.Sampling && s != nil && !l.rule.Abundant():
		if _, found := l.set.Find(s); !found {
			l.Level.ByCrossCheck++
			return 0, l.admit(s, energy, ByCrossCheck)
		}
	}
	return 0, nil
}

func (l *ledger) openLevel(energy model.Int, origin Origin, witness model.State) {
	if l.rule.Level > 0 {
		l.saveHits()
		if l.Level.Energy.Cmp(energy.Add(l.source.tolerance)) > 0 {
			l.noteAbove(l.Level.Energy)
		}
	}
	l.Level = level{Energy: energy, FirstState: l.Level.FirstState + l.rule.Known(), Origin: origin, FirstRead: l.Reads}
	if origin != BySampling {
		l.Level.Witness = slices.Clone(witness)
	}
	l.rule.OpenLevel()
	l.useSet(model.NewStateSet(l.source.model.Variables()))
	l.changes.Levels = append(l.changes.Levels, Level{
		Number: l.rule.Level, Objective: l.source.model.Objective(energy), Origin: origin, FirstRead: l.Reads, FirstState: l.Level.FirstState,
	})
}

func (l *ledger) useSet(set *model.StateSet) {
	l.set, l.closure, l.ceiling = set, nil, l.Level.Energy.Add(l.source.tolerance)
	if !l.source.reaches(l.ceiling) {
		l.ceiling = *l.source.target
	}
}

// verify computes a read's energy again, so that no kernel or worker is taken at its word.
func (l *ledger) verify(s model.State, claimed model.Int) error {
	m := l.source.model
	if len(s) != model.StateSize(m.Variables()) {
		return errors.New("its state is missing")
	}
	if energy := m.Energy(s); energy != claimed {
		return fmt.Errorf("its state has the objective %s, not %s", m.Objective(energy), m.Objective(claimed))
	}
	return nil
}

// admit adds the present read's state, which is new.
func (l *ledger) admit(s model.State, energy model.Int, origin Origin) error {
	if l.Level.FirstState+l.source.settings.Limit() >= math.MaxInt32 {
		return errors.New("the run has too many states")
	}
	if err := l.verify(s, energy); err != nil {
		return err
	}
	l.set.Add(s)
	l.recordState(energy, origin, l.Reads)
	return nil
}

func (l *ledger) admitWitness() {
	if l.Level.Witness != nil {
		if _, added := l.set.Add(l.Level.Witness); added {
			l.recordState(l.Level.Energy, l.Level.Origin, l.Level.FirstRead)
		}
		l.Level.Witness = nil
	}
}

// recordState records the first state of the set that the rule does not know yet.
func (l *ledger) recordState(energy model.Int, origin Origin, read int64) {
	place := l.rule.Known()
	s := l.set.At(int(place))
	l.changes.States = append(l.changes.States, State{
		Number: l.Level.FirstState + place, Level: l.rule.Level, Bits: slices.Clone(s),
		Objective: l.source.model.Objective(energy), Origin: origin, FirstRead: read,
	})
	l.rule.AddState()
	if place < boundedStates && l.source.settings.Rule == enum.Guarded {
		l.rule.Bound(float64(l.source.moves.Log2Degeneracy(s)))
	}
}

func (l *ledger) saveHits() {
	l.HitsSavedAt = l.Reads
	if l.rule.Known() > 0 {
		l.changes.Hits = append(l.changes.Hits, Hits{
			Level: l.rule.Level, FirstState: l.Level.FirstState, Counts: slices.Clone(l.rule.Hits()), Reads: l.Reads,
		})
	}
}
