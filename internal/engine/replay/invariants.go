package replay

import (
	"fmt"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// This file checks what holds of a record whichever engines made it.

// mostFaults bounds the states that one audit names.
const mostFaults = 20

// checkDeadlines holds each decision against Algorithm 1, which no engine may cut short.
func checkDeadlines(config enum.Config, stored *engine.Stored) []engine.Note {
	stopped := false
	for i, d := range stored.Decisions {
		if d.Number != i+1 {
			return []engine.Note{engine.Notef("decision", "Decision %d is missing.", i+1)}
		}
		if err := config.Check(d.Decision); err != nil {
			return []engine.Note{engine.Notef("decision", "Decision %d breaks the rule: %v.", d.Number, err)}
		}
		stopped = stopped || d.Action == enum.Stop && d.Level == len(stored.Levels)
	}
	if o := stored.Outcome; o != nil && (o.Verdict == engine.Likely || o.Verdict == engine.Suspect) && !stopped {
		return []engine.Note{engine.Notef("verdict", "The stored verdict is %s, but no decision stopped the last level.", o.Verdict)}
	}
	return nil
}

// recount counts the stored samples again, and holds the decisions and hit counts against them.
type recount struct {
	*engine.Stored
	reads     int64
	hits      []int64 // by state
	samples   []int64 // by level
	distinct  []int64 // by level
	decisions int     // checked so far
	faults    []engine.Note
}

func newRecount(stored *engine.Stored) *recount {
	levels := len(stored.Levels) + 1
	return &recount{Stored: stored, hits: make([]int64, len(stored.States)), samples: make([]int64, levels), distinct: make([]int64, levels)}
}

func (r *recount) take(batch *engine.ReadBatch) error {
	if batch.FirstRead != r.reads+1 {
		return fmt.Errorf("it starts at read %d, but the reads before it end at %d", batch.FirstRead, r.reads)
	}
	for _, entry := range batch.Entries {
		if r.reads++; entry == 0 || int(entry) > len(r.States) || int(-entry) > len(batch.Objectives) {
			return fmt.Errorf("read %d names a state or objective that is not stored", r.reads)
		}
		if entry > 0 {
			level := r.States[entry-1].Level
			r.samples[level], r.distinct[level] = r.samples[level]+1, r.distinct[level]+1-min(r.hits[entry-1], 1)
			r.hits[entry-1]++
		}
		for ; r.decisions < len(r.Decisions) && r.Decisions[r.decisions].Reads <= r.reads; r.decisions++ {
			r.checkDecision(r.Decisions[r.decisions])
		}
	}
	return nil
}

func (r *recount) checkDecision(d engine.Decision) {
	known := d.Level >= 1 && d.Level <= len(r.Levels)
	if len(r.faults) == 0 && (!known || d.Samples != r.samples[d.Level] || d.Distinct != r.distinct[d.Level]) {
		r.faults = append(r.faults, engine.Notef("decision", "Decision %d counts other samples than are stored before it.", d.Number))
	}
}

// finish returns the faults. The stored hit counts of a level may lag while it is the last of an unfinished run.
func (r *recount) finish() []engine.Note {
	if r.decisions < len(r.Decisions) {
		r.faults = append(r.faults, engine.Notef("decision", "Decision %d comes after the last stored read.", r.decisions+1))
	}
	for _, level := range r.Levels {
		var stored []int64
		if at := slices.IndexFunc(r.Hits, func(h engine.Hits) bool { return h.Level == level.Number }); at >= 0 {
			stored = r.Hits[at].Counts
		}
		mayLag := r.Outcome == nil && level.Number == len(r.Levels)
		if !r.hitsAgree(level, stored, mayLag) {
			r.faults = append(r.faults, engine.Notef("hits", "The hit counts of level %d differ from those of the stored samples.", level.Number))
		}
	}
	return r.faults
}

func (r *recount) hitsAgree(level engine.Level, stored []int64, mayLag bool) bool {
	var total int64
	for i, count := range stored {
		state := level.FirstState - 1 + int64(i)
		if state < 0 || state >= int64(len(r.hits)) || r.States[state].Level != level.Number || count > r.hits[state] {
			return false
		}
		total += count
	}
	return mayLag || level.Number < len(r.samples) && total == r.samples[level.Number]
}

func checkStates(subject *engine.Subject, stored *engine.Stored) (faults []engine.Note) {
	m := subject.Model
	var seen *model.StateSet
	for i, state := range stored.States {
		switch {
		case len(faults) == mostFaults:
			return faults
		case state.Number != int64(i+1):
			return append(faults, engine.Notef("state", "State %d is missing.", i+1))
		case len(state.Bits) != model.StateSize(m.Variables()) || state.Level < 1 || state.Level > len(stored.Levels):
			faults = append(faults, engine.Notef("state", "State %d has the wrong length or level.", state.Number))
			continue
		}
		if seen == nil || state.Level != stored.States[i-1].Level {
			seen = subject.NewSet()
		}
		if _, added := seen.Add(state.Bits); !added {
			faults = append(faults, engine.Notef("state", "State %d repeats an earlier one.", state.Number))
		}
		energy, level := m.Energy(state.Bits), stored.Levels[state.Level-1].Objective
		excess := energy.Sub(m.EnergyReaching(level))
		if actual := m.Objective(energy); actual.Cmp(state.Objective) != 0 {
			faults = append(faults, engine.Notef("energy", "State %d is stored with the objective %s, but has %s.", state.Number, state.Objective, actual))
		} else if excess.Sign() < 0 || !subject.Asked.ByRank() && excess.Cmp(subject.Asked.Width) > 0 {
			faults = append(faults, engine.Notef("energy", "State %d has the objective %s, but its level has %s.", state.Number, actual, level))
		}
	}
	return faults
}

// checkTotals compares the outcome with the states and hit counts, which needs no reads.
func checkTotals(stored *engine.Stored) []engine.Note {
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
		return []engine.Note{engine.Notef("totals", "The run ended with %d samples of %d states, but %d of %d are stored.", f.Samples, f.States, samples, states)}
	}
	return nil
}
