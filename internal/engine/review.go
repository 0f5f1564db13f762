package engine

import (
	"context"

	"fairenum/internal/closure"
	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// closureBytes bounds the states that closure lists. A set that it cannot close ends in doubt.
const closureBytes = 256 << 20

// settle gives the rule what it asks for after a read, and records its decisions.
func (l *ledger) settle(ctx context.Context) error {
	if l.rule.Status == enum.Reviewing {
		if err := l.review(ctx); err != nil {
			return err
		}
	}
	if l.rule.Status == enum.Checking && l.Level.CheckWork == 0 {
		l.Level.CheckWork = l.source.checkWork(l.Level.Work)
	}
	for _, decision := range l.rule.TakeDecisions() {
		l.Decisions++
		l.changes.Decisions = append(l.changes.Decisions, Decision{Decision: decision, Number: l.Decisions, Reads: l.Reads})
	}
	return nil
}

func (l *ledger) review(ctx context.Context) error {
	before, levelBefore := l.Level.ByClosure, l.rule.Level
	if err := l.close(ctx); err != nil || l.rule.Level != levelBefore {
		return err
	}
	evidence := l.floors()
	evidence.Clusters, evidence.ClosureFound = l.closure.Clusters(), l.Level.ByClosure > before
	evidence.Reads, evidence.Exhausted = l.Level.Reads, l.Level.Work >= l.source.scaled(stretchWork)
	l.rule.Review(evidence)
	return nil
}

// close completes the set under zero-cost moves. A move that leads downhill opens a new level instead.
func (l *ledger) close(ctx context.Context) error {
	l.admitWitness()
	limit := min(int(l.source.settings.Limit()), closureBytes/max(model.StateSize(l.source.model.Variables()), 1))
	if l.rule.Abundant() { // listing a million more would not complete the set either
		limit = 0
	}
	closed, err := l.explore(ctx, limit)
	if err != nil {
		return err
	}
	for l.rule.Known() < int64(l.set.Len()) {
		l.recordState(l.source.model.Energy(l.set.At(int(l.rule.Known()))), ByClosure, l.Reads)
		l.Level.ByClosure++
	}
	if closed.Lower != nil {
		l.openLevel(l.source.model.Energy(closed.Lower), ByClosure, closed.Lower)
	}
	return nil
}

func (l *ledger) explore(ctx context.Context, limit int) (closure.Result, error) {
	if l.closure == nil {
		l.closure = l.source.moves.NewClosure(l.set, l.Level.Energy, l.ceiling)
	}
	return l.closure.Close(ctx, limit)
}

// finishJob books the work of the job whose last reads were just taken.
func (l *ledger) finishJob(ctx context.Context, work int64) error {
	batch := &l.changes.Batches[len(l.changes.Batches)-1]
	batch.Work = work
	l.Level.TotalWork += work
	switch {
	case batch.Job.Purpose == Sampling:
		l.Level.Work += work
	case batch.Job.Purpose == CrossCheck && l.rule.Status == enum.Checking:
		l.Level.CheckReads += int64(batch.Job.Reads)
		if l.Level.CheckWork = max(0, l.Level.CheckWork-work); l.Level.CheckWork == 0 {
			l.rule.Checked()
		}
	}
	return l.settle(ctx)
}

// over reports, between jobs, whether nothing more can change the answer.
func (l *ledger) over() bool {
	if l.source.settings.Sampler == SamplerRecorded {
		return l.RecordedReads == int64(len(l.source.recordedOrder)) && l.rule.Status != enum.Checking
	}
	return l.rule.Ended() || l.rule.Samples == 0 && l.source.dry(l.Reads-l.Level.FirstRead, l.Level.TotalWork)
}

// samplesLeft returns the samples that the rule needs at least.
func (l *ledger) samplesLeft() int64 { return max(0, l.rule.Goal(l.floors())-l.rule.Samples) }
