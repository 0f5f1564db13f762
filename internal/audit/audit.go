// Package audit checks stored runs: against their own records, against each other, against an
// exact solver and against a set of states that the user knows.
package audit

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"fairenum/internal/engine"
	"fairenum/internal/exact"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// Finding is one way in which a run can need attention.
type Finding string

// The findings, gravest first.
const (
	Damaged     Finding = "damaged"     // its stored rows contradict the model, the rule or each other
	Failed      Finding = "failed"      // it ended with an error
	Disagreeing Finding = "disagreeing" // other runs of its model, or a known set, have other states
	Suspect     Finding = "suspect"
	Truncated   Finding = "truncated"
	Stalled     Finding = "stalled" // it is unfinished, and no live worker has it or could take it
)

// Findings lists them all, gravest first.
var Findings = []Finding{Damaged, Failed, Disagreeing, Suspect, Truncated, Stalled}

// Options chooses the checks.
type Options struct {
	SkipReplay bool
	Exact      *exact.Limits // nil leaves out the exact solver

	// Against reads the states that the user knows for a model. It may be nil.
	Against func(context.Context, *model.Model) (*model.StateSet, error)
}

// Audit is what the checks found out about one run.
type Audit struct {
	Run           store.RunSummary `json:"-"` // with any proof that this audit has recorded
	Findings      []Finding        `json:"findings"`
	Replayed      bool             `json:"replayed"`                 // its reads went through the rule again
	EarlierEngine int              `json:"earlier_engine,omitempty"` // the version that began it, if that is why they did not
	SetChecks     int              `json:"set_checks"`               // states of its stored set whose energy was recomputed
	Faults        []engine.Note    `json:"faults"`
	Exact         *Comparison      `json:"exact"`
	Against       *Comparison      `json:"against"`
	Consensus     *store.Consensus `json:"consensus"` // nil if its model has had no other run

	optimumInDoubt bool
}

// Has reports whether any of the findings applies.
func (a *Audit) Has(findings ...Finding) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return slices.Contains(a.Findings, f) })
}

// stopped reports whether intact rows say that the rule or a proof took the run's set for complete.
func (a *Audit) stopped() bool {
	return len(a.Faults) == 0 && a.Run.Status == store.Finished && a.Run.Outcome.Verdict != engine.Truncated
}

// Peers returns how many independent runs of the model stopped too, if this one did.
func (a *Audit) Peers() int {
	if a.Consensus == nil || !a.stopped() {
		return 0
	}
	return a.Consensus.Runs - 1
}

// Outdone reports whether the rule stopped although other runs have better states, or more than it allows for.
func (a *Audit) Outdone() bool {
	c := a.Consensus
	if c == nil || !a.stopped() {
		return false
	}
	lacksObjective := a.Run.Settings.Lowest > 1 && a.Run.Settings.Width().Sign() == 0 && a.Run.Outcome.Spectrum != nil && !slices.Contains(c.Leading, a.Run.ID)
	return !a.Reaches(c.Objective) || !cutByTarget(&a.Run) && (lacksObjective || fallsShort(&a.Run, c.Total))
}

// cutByTarget reports whether a run's target may leave out states that other runs of its question rightly have.
func cutByTarget(run *store.RunSummary) bool {
	s := run.Settings
	return s.Target != nil && (s.Lowest > 1 || gap(*s.Target, *run.Objective).Cmp(rational(s.Width())) < 0)
}

// Runs audits the runs, several models at a time. It records what an exact solver or a known set proves.
func Runs(ctx context.Context, s *store.Store, ids []int64, options Options) ([]Audit, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	runs, err := s.Runs(ctx, store.RunFilter{RunIDs: ids})
	if err != nil {
		return nil, err
	}
	audits := make([]Audit, len(runs))
	questions := map[questionKey][]*Audit{}
	for i, run := range runs {
		audits[i] = Audit{Run: run, Findings: []Finding{}, Faults: []engine.Note{}}
		questions[questionOf(run)] = append(questions[questionOf(run)], &audits[i])
	}
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, same := range questions {
		group.Go(func() error {
			return (&examiner{store: s, Options: options, solutions: map[string]solved{}}).examineAll(groupCtx, same)
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if err := attachConsensuses(ctx, s, questions); err != nil {
		return nil, err
	}
	unserved, err := s.Unserved(ctx)
	waiting := map[int64]bool{}
	for _, need := range unserved {
		waiting[need.RunID] = true
	}
	for i := range audits {
		audits[i].conclude(waiting[audits[i].Run.ID])
	}
	return audits, err
}

// questionKey is what runs must share to have the same right answer.
type questionKey struct {
	modelID int64
	key     string
}

func questionOf(run store.RunSummary) questionKey {
	return questionKey{run.ModelID, run.Settings.Key()}
}

func attachConsensuses(ctx context.Context, s *store.Store, questions map[questionKey][]*Audit) error {
	var modelIDs, damaged []int64
	for q, audits := range questions {
		modelIDs = append(modelIDs, q.modelID)
		for _, a := range audits {
			if len(a.Faults) > 0 {
				damaged = append(damaged, a.Run.ID)
			}
		}
	}
	consensuses, err := s.Consensuses(ctx, modelIDs, damaged)
	for i, c := range consensuses {
		for _, a := range questions[questionKey{c.ModelID, c.Question.Key()}] {
			if a.Run.Settings.Counting() == c.Counting {
				a.Consensus = &consensuses[i]
			}
		}
	}
	return err
}

func (a *Audit) conclude(unserved bool) {
	applies := map[Finding]bool{
		Damaged:     len(a.Faults) > 0,
		Failed:      a.Run.Status == store.Failed,
		Disagreeing: a.Outdone() || a.Against != nil && a.Against.Result != Same && a.Against.Result != Agrees,
		Suspect:     a.Run.Verdict == engine.Suspect,
		Truncated:   a.Run.Verdict == engine.Truncated,
		Stalled:     a.Run.Stalled || unserved,
	}
	for _, finding := range Findings {
		if applies[finding] {
			a.Findings = append(a.Findings, finding)
		}
	}
}

// examiner checks the runs of one question, so that it is solved once and the known set read once.
type examiner struct {
	Options
	store *store.Store

	known     *model.StateSet
	solutions map[string]solved // by target and ties
}

func (e *examiner) examineAll(ctx context.Context, audits []*Audit) error {
	if e.SkipReplay && e.Exact == nil && e.Against == nil {
		return nil
	}
	for _, a := range audits {
		if err := e.examine(ctx, a); err != nil {
			return err
		}
	}
	return nil
}

func (e *examiner) examine(ctx context.Context, a *Audit) error {
	m, held, err := e.verify(ctx, a)
	if damage, damaged := errors.AsType[*store.DamageError](err); damaged {
		a.fault("summary", "%s", damage.Cause)
	} else if err != nil && (ctx.Err() != nil || store.Outage(err) || errors.Is(err, store.ErrNotFound)) {
		return err
	} else if err != nil {
		a.fault("unreadable", "its rows cannot be read: %s", err)
	}
	if len(a.Faults) > 0 {
		return nil // nothing can be proved from damaged rows
	}
	if e.Against != nil {
		if a.Against, err = e.compareWithFile(ctx, m, a, held); err != nil {
			return err
		}
	}
	recheck := a.optimumInDoubt && (a.Run.Verdict == engine.Likely || a.Run.TotalExact)
	if e.Exact != nil || recheck {
		if a.Exact, err = e.compareWithSolver(ctx, m, a, held); err != nil {
			return err
		}
	}
	if recheck && a.Exact != nil && a.Exact.Result == TooHard {
		a.fault("optimum", "engine version %d did not seek the optimum within its tolerance, and the audit cannot; run the model again", a.Run.EngineVersion)
	}
	return e.record(ctx, a)
}

// record stores the strongest proof. A known set can refute a run, but never confirm it.
func (e *examiner) record(ctx context.Context, a *Audit) (err error) {
	var proof store.Proof
	switch {
	case a.Run.Status != store.Finished || len(a.Faults) > 0:
		return nil
	case a.Exact != nil && a.Exact.Result.Refutes():
		proof.Note = engine.Note{Code: "exact", Text: a.Exact.Text}
	case a.Against != nil && a.Against.Result.Refutes():
		proof.Note = engine.Note{Code: "against", Text: a.Against.Text}
	case a.Exact != nil && a.Exact.Result == Same:
		proof = store.Proof{Confirmed: true, Note: engine.Note{Code: "exact", Text: a.Exact.Text}}
	default:
		return nil
	}
	if err := e.store.RecordProof(ctx, a.Run.ID, a.Run.Reads, proof); err != nil {
		return err
	}
	settings := a.Run.Settings // with any restored rounding
	a.Run, err = e.store.Run(ctx, a.Run.ID)
	a.Run.Settings = settings
	return err
}
