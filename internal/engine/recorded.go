package engine

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"fairenum/internal/annealer"
	"fairenum/internal/model"
)

// RecordedReads are the reads of a recording, in the order in which they enter the rule.
type RecordedReads struct {
	Order   []int32 // for each read, its row
	Samples int64   // of the recording's last level
	rows    annealer.Reads
}

// Reads returns so many from the first.
func (r *RecordedReads) Reads(first int64, count int) annealer.Reads {
	return r.rows.Select(r.Order[first:][:count])
}

// loadRecording puts the reads in the order they enter the rule. Independent reads are
// exchangeable, so counts that have lost their order are as good as a sequence once shuffled.
func (s *Subject) loadRecording(recording *model.Recording) error {
	switch {
	case recording == nil || recording.Reads() == 0:
		return errors.New("the sampler is \"recorded\", but the run has no recorded reads")
	case recording.Variables != s.Model.Variables():
		return fmt.Errorf("the recorded reads have %d variables, but the model has %d", recording.Variables, s.Model.Variables())
	case recording.Reads() > model.MaxRecordedReads:
		return fmt.Errorf("there are more than %d recorded reads", model.MaxRecordedReads)
	}
	r := &s.Recorded
	rows := make([]model.State, len(recording.Counts))
	r.Order = make([]int32, 0, recording.Reads())
	for row, count := range recording.Counts {
		rows[row] = recording.Row(row)
		for range count {
			r.Order = append(r.Order, int32(row))
		}
	}
	r.rows = annealer.Evaluate(s.Model, rows)
	if order := r.Order; recording.Unordered || len(order) > len(rows) {
		random := rand.New(rand.NewPCG(uint64(s.Settings.Seed), 0))
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}

	// The best energy is known beforehand, so the rule must not stop on a worse one.
	energies := slices.SortedFunc(slices.Values(r.rows.Energies), model.Int.Cmp)
	highest := energies[min(len(energies), max(s.Asked.Lowest, 1))-1].Add(s.Asked.Width)
	if len(energies) >= s.Asked.Lowest && (!s.Asked.ByRank() || s.Asked.Width.Sign() == 0) && s.Asked.Reaches(highest) {
		s.Asked.Target = &highest
	}
	for _, row := range r.Order {
		if energy := r.rows.Energy(int(row)); s.Asked.Reaches(energy) && energy.Cmp(highest) <= 0 && (r.Samples > 0 || energy == energies[0]) {
			r.Samples++
		}
	}
	return nil
}
