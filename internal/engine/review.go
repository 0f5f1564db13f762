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
func (e *enumeration) settle(ctx context.Context) (err error) {
	switch counting := e.setup.settings.Counting(); {
	case e.rule.Status != enum.Reviewing:
	case e.proved() && (!counting || e.rule.Proposes() || e.Level.Span.Spent > ruleWork):
		e.rule.EndByProof(enum.Stop)
	case counting:
		err = e.reviewCount(ctx)
	case e.setup.settings.Rule != enum.Guarded:
		e.admitWitness()
		e.rule.ReviewObjectives(e.structure(nil), e.exhausted())
	default:
		err = e.review(ctx)
	}
	if err == nil && e.spanDue(e.recordDecisions()) {
		err = e.spanList(ctx, false)
		e.rule.WatchAbundance()
		e.recordDecisions()
	}
	if e.rule.Status == enum.Checking && e.Level.CheckWork == 0 {
		e.Level.CheckWork = e.setup.checkWork(e.Level.Work)
	}
	return err
}

func (e *enumeration) recordDecisions() []enum.Decision {
	decisions := e.rule.TakeDecisions()
	for _, decision := range decisions {
		e.Decisions++
		e.changes.Decisions = append(e.changes.Decisions, Decision{Decision: decision, Number: e.Decisions, Reads: e.Reads})
	}
	return decisions
}

func (e *enumeration) review(ctx context.Context) error {
	e.Level.Proposed = true
	before, levelBefore := e.Level.ByClosure+e.Level.Span.Added, e.rule.Level
	completeSpan := func(ctx context.Context) error { return e.spanList(ctx, true) }
	for _, step := range []func(context.Context) error{e.close, completeSpan, e.close} { // the last joins the span's states into clusters
		if err := step(ctx); err != nil || e.rule.Level != levelBefore {
			return err
		}
	}
	evidence := e.floors()
	evidence.Structure, evidence.ClosureFound = e.structure(e.closure.Clusters()), e.Level.ByClosure+e.Level.Span.Added > before
	evidence.Reads, evidence.Exhausted = e.Level.Reads, e.exhausted()
	e.rule.Review(evidence)
	return nil
}

// exhausted reports whether the level has cost so much that no deadline is stretched any more.
func (e *enumeration) exhausted() bool { return e.Level.Work >= e.setup.scaled(stretchWork) }

func (e *enumeration) structure(clusters []int32) enum.Structure {
	structure := enum.Structure{Clusters: clusters, Objectives: e.objectiveNumbers()}
	if e.setup.settings.Rule == enum.Guarded || e.rule.Status == enum.Stopped {
		structure.Symmetry = e.setup.moves.Symmetry()
	}
	return structure
}

// close completes the set under zero-cost moves. A move that leads downhill opens a new level instead.
func (e *enumeration) close(ctx context.Context) error {
	e.admitWitness()
	limit, level := e.closureLimit(), e.rule.Level
	room := limit
	if e.setup.settings.Lowest > 1 { // in steps, since the first few states may show that the ceiling is too high
		room = e.seekRoom()
	}
	for ; ; room *= 2 {
		upTo := min(limit, e.set.Len()+room)
		if full, err := e.closeUpTo(ctx, upTo); err != nil || e.rule.Level != level || e.closure != nil && (!full || upTo == limit) {
			return err
		}
		room = min(room, limit)
	}
}

func (e *enumeration) closureLimit() int {
	if e.rule.Abundant() { // listing a million more would not complete the set either
		return 0
	}
	return min(int(e.setup.settings.Limit()), closureBytes/max(model.StateSize(e.setup.model.Variables()), 1))
}

// closeUpTo lets the set grow to so many states, and reports whether that was too few.
func (e *enumeration) closeUpTo(ctx context.Context, limit int) (full bool, _ error) {
	closed, err := e.explore(ctx, limit)
	if err != nil {
		return false, err
	}
	for e.rule.Known() < int64(e.set.Len()) {
		e.recordState(e.setup.model.Energy(e.set.At(int(e.rule.Known()))), ByClosure, e.Reads)
		e.Level.ByClosure++
	}
	if closed.Lower != nil {
		e.openLevel(e.setup.model.Energy(closed.Lower), ByClosure, closed.Lower)
	} else {
		e.dropOutsiders(ByClosure)
	}
	return closed.Full, nil
}

func (e *enumeration) explore(ctx context.Context, limit int) (closure.Result, error) {
	if e.closure == nil {
		e.closure = e.setup.moves.NewClosure(e.set, e.Level.Energy, e.ceiling)
	}
	return e.closure.Close(ctx, limit)
}

// finishJob books the work of the job whose last reads were just taken.
func (e *enumeration) finishJob(ctx context.Context, work int64) error {
	batch := &e.changes.Batches[len(e.changes.Batches)-1]
	batch.Work = work
	e.Level.TotalWork += work
	switch {
	case batch.Job.Purpose == Sampling:
		e.Level.Work += work
	case batch.Job.Purpose == CrossCheck && e.rule.Status == enum.Checking:
		e.Level.CheckReads += int64(batch.Job.Reads)
		if e.Level.CheckWork = max(0, e.Level.CheckWork-work); e.Level.CheckWork == 0 {
			e.rule.Checked()
		}
	}
	if err := e.seekObjectives(ctx); err != nil {
		return err
	}
	return e.settle(ctx)
}

// over reports, between jobs, whether nothing more can change the answer.
func (e *enumeration) over() bool {
	if e.setup.settings.Kind() == Recorded {
		return e.RecordedReads == int64(len(e.setup.recordedOrder)) && e.rule.Status != enum.Checking
	}
	return e.rule.Ended() || e.rule.Samples == 0 && e.setup.dry(e.Reads-e.Level.FirstRead, e.Level.TotalWork)
}

// samplesLeft returns the samples that the rule needs at least.
func (e *enumeration) samplesLeft() int64 { return max(0, e.rule.Goal(e.floors())-e.rule.Samples) }
