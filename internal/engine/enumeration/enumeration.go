// Package enumeration takes a run's reads to its ledger and its stopping rule, in order. It needs
// nothing that is not stored, which is how a run is replayed.
package enumeration

import (
	"context"
	"math/big"

	"fairenum/internal/engine"
	"fairenum/internal/engine/closing"
	"fairenum/internal/engine/counting"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/ledger"
	"fairenum/internal/engine/listing"
	"fairenum/internal/enum"
	"fairenum/internal/exact"
	"fairenum/internal/model"
	"fairenum/internal/question"
)

// Goal is all that differs between listing and counting.
type Goal interface {
	// Sampled is told of each sample, with its place in the set, just before the rule is.
	Sampled(s model.State, place int)
	// Wants reports whether a new state that is no sample is worth keeping, when so many like it have been kept.
	Wants(s model.State, kept int64) bool
	// Review gives a rule that is Reviewing its evidence. If a proof has settled the level, it may end the rule instead.
	Review(ctx context.Context, proved bool) error
	// Decided is told of the last of any new decisions.
	Decided(ctx context.Context, d enum.Decision) error

	// ReviewWork returns the work of reviews, where that is to count as sampling beside a proof.
	ReviewWork() int64
	// Deadline returns the samples after which the rule would stop by itself, if the answer has so many states.
	Deadline(total *big.Int) (samples int64, stops bool)

	// Judge returns the outcome of sampling that is over, or nil if a last look at the states opens another level.
	Judge(ctx context.Context) (*engine.Outcome, error)
	// CutShort returns the outcome of a run that ends before its rule does.
	CutShort(cause engine.Note) *engine.Outcome
	// Prove ends the rule, takes in an answer that has states, and returns the outcome.
	Prove(ctx context.Context, answer *exact.Answer) (*engine.Outcome, error)
}

// Enumeration is not safe for concurrent use.
type Enumeration struct {
	*ledger.Ledger
	Goal   Goal
	closer *closing.Closer
	proved func() bool
}

// New returns the enumeration that goes on with a ledger. proved reports whether a proof has settled the level.
func New(l *ledger.Ledger, proved func() bool) *Enumeration {
	e := &Enumeration{Ledger: l, closer: &closing.Closer{Ledger: l}, proved: proved}
	switch l.Asked.Goal {
	case question.List:
		e.Goal = listing.New(e.closer)
	case question.Count:
		e.Goal = &counting.Goal{Ledger: l}
	}
	return e
}

// settle gives the rule what it asks for after a read, and records its decisions.
func (e *Enumeration) settle(ctx context.Context) error {
	if e.Rule.Status == enum.Reviewing {
		if err := e.Goal.Review(ctx, e.proved()); err != nil {
			return err
		}
	}
	if decisions := e.RecordDecisions(); len(decisions) > 0 {
		if err := e.Goal.Decided(ctx, decisions[len(decisions)-1]); err != nil {
			return err
		}
	}
	if e.Rule.Status == enum.Checking && e.Level.CheckWork == 0 {
		e.Level.CheckWork = effort.CheckWork(e.Subject, e.Level.Work)
	}
	return nil
}

// FinishJob books the work of the job whose last reads were just taken.
func (e *Enumeration) FinishJob(ctx context.Context, work int64) error {
	batch := &e.Changes.Batches[len(e.Changes.Batches)-1]
	batch.Work = work
	e.Level.TotalWork += work
	switch {
	case batch.Job.Purpose == engine.Sampling:
		e.Level.Work += work
	case batch.Job.Purpose == engine.CrossCheck && e.Rule.Status == enum.Checking:
		e.Level.CheckReads += int64(batch.Job.Reads)
		if e.Level.CheckWork = max(0, e.Level.CheckWork-work); e.Level.CheckWork == 0 {
			e.Rule.Checked()
		}
	}
	if err := e.closer.SeekObjectives(ctx); err != nil {
		return err
	}
	return e.settle(ctx)
}

// Over reports, between jobs, whether nothing more can change the answer.
func (e *Enumeration) Over() bool {
	if e.Settings.Kind() == engine.Recorded {
		return e.RecordedReads == int64(len(e.Recorded.Order)) && e.Rule.Status != enum.Checking
	}
	return e.Rule.Ended() || effort.Dry(e.Ledger)
}

// Judge returns the outcome if sampling is over, and otherwise nil. Judging can open a level. If that
// one is over too, as when no recorded reads are left, it is judged in turn.
func (e *Enumeration) Judge(ctx context.Context) (outcome *engine.Outcome, err error) {
	for outcome == nil && err == nil && e.Over() {
		outcome, err = e.Goal.Judge(ctx)
	}
	return outcome, err
}
