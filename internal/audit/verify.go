package audit

import (
	"cmp"
	"context"
	"fmt"

	"fairenum/internal/engine"
	"fairenum/internal/engine/replay"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

func (a *Audit) fault(code, format string, args ...any) {
	a.Faults = append(a.Faults, engine.Note{Code: code, Text: fmt.Sprintf(format, args...)})
}

// verify holds a run's rows against each other, and returns its model and its ground states.
func (e *examiner) verify(ctx context.Context, a *Audit) (_ *model.Model, held holding, _ error) {
	input, err := e.store.LoadInput(ctx, a.Run.ID)
	if err != nil {
		return nil, held, err
	}
	var totals recordTotals
	if !e.SkipReplay {
		if totals, err = e.replay(ctx, a, input); err != nil {
			return nil, held, err
		}
	}
	held.listed = newSet(input.Model, &a.Run)
	err = e.store.ReadAnswer(ctx, a.Run.ID, func(answer store.Answer) (err error) {
		unchanged := a.Run.EndedAt != nil && answer.Run.EndedAt != nil && a.Run.EndedAt.Equal(*answer.Run.EndedAt)
		if a.Run = answer.Run; unchanged && !e.SkipReplay {
			a.checkSummary(totals)
		}
		for state, err := range answer.States {
			if err != nil {
				return err
			}
			held.listed.Add(state.State)
		}
		restoreRounding(input.Model, &a.Run)
		if a.optimumInDoubt = mayHideOptimum(input.Model, &a.Run); a.Run.HasSet() {
			held.set, err = a.verifySet(ctx, input.Model, answer, held.listed)
		}
		return err
	})
	return input.Model, held, err
}

// recordTotals is what a run's summary must say, by its other rows.
type recordTotals struct {
	level      int
	objective  *model.Decimal
	samples    int64
	reads      int64
	readsKnown bool // they have not been deleted
}

func (e *examiner) replay(ctx context.Context, a *Audit, input store.Input) (totals recordTotals, err error) {
	subject, err := engine.NewSubject(input.Model, input.Settings, input.Recording)
	if err != nil {
		return totals, err
	}
	err = e.store.ReadRecord(ctx, a.Run.ID, func(stored engine.Stored) error {
		if totals = totalsOf(stored); stored.Version != engine.Version {
			a.EarlierEngine = stored.Version
		}
		if batches := stored.Batches; batches != nil {
			a.Replayed, totals.readsKnown = stored.Replayable(), true
			stored.Batches = func(yield func(engine.ReadBatch, error) bool) {
				batches(func(batch engine.ReadBatch, err error) bool {
					totals.reads = batch.FirstRead + int64(len(batch.Entries)) - 1
					return yield(batch, err)
				})
			}
		}
		faults, err := replay.Check(ctx, subject, stored)
		a.Faults = append(a.Faults, faults...)
		return err
	})
	return totals, err
}

func totalsOf(stored engine.Stored) (totals recordTotals) {
	for _, level := range stored.Levels {
		totals.level, totals.objective = level.Number, &level.Objective
	}
	for _, hits := range stored.Hits {
		for _, count := range hits.Counts {
			if hits.Level == totals.level {
				totals.samples += count
			}
		}
	}
	return totals
}

// checkSummary checks the one row that the replay does not see, and from which every report is made.
func (a *Audit) checkSummary(totals recordTotals) {
	if len(a.Faults) > 0 {
		return // the totals may be wrong themselves
	}
	run := &a.Run
	check := func(what string, stored, derived any) {
		if fmt.Sprint(stored) != fmt.Sprint(derived) {
			a.fault("summary", "its %s is stored as %v, but its other rows give %v", what, stored, derived)
		}
	}
	check("level", run.Level, totals.level)
	check("objective", run.Objective, totals.objective)
	if totals.readsKnown {
		check("number of reads", run.Reads, totals.reads)
	}
	if run.Status == store.Finished {
		check("number of samples", run.Samples, totals.samples)
		check("total", run.Total, cmp.Or(run.Outcome.Total, fmt.Sprint(run.Count)))
	}
	check("total", run.Total, run.Known())
	if run.Proof == nil {
		check("verdict", run.Verdict, run.Outcome.Verdict)
	}
}
