package store

import (
	"context"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/annealer"
	"fairenum/internal/engine"
	"fairenum/internal/model"
)

// Status says where a run is in its life.
type Status string

// The statuses.
const (
	Queued    Status = "queued"
	Running   Status = "running"
	Finished  Status = "finished"
	Failed    Status = "failed"
	Cancelled Status = "cancelled"
)

// Ended reports whether no worker will touch the run unless a user asks.
func (s Status) Ended() bool { return s != Queued && s != Running }

// RunFilter picks runs for a report. A run must meet every condition that is set.
type RunFilter struct {
	RunIDs   []int64
	Batch    string
	Tags     []string // it has all of them
	Statuses []string // its status or its verdict is one of them
	Latest   int      // only this many, from the end
}

// filteredRuns is the runs r, with their models m and batches b, that pass RunFilter.args.
const filteredRuns = `
	FROM store.runs r LEFT JOIN store.models m ON m.id = r.model_id LEFT JOIN store.batches b ON b.id = r.batch_id
	WHERE r.id <@ $1::text::int8multirange AND r.id BETWEEN $2 AND $3 AND ($4 = '' OR b.name = $4) AND r.tags @> $5
		AND (cardinality($6::text[]) = 0 OR r.status = ANY ($6) OR r.verdict = ANY ($6))`

// args starts with a query mode that plans for the values at hand, since most conditions are unset.
func (f RunFilter) args() []any {
	first, last := int64(0), int64(math.MaxInt64)
	if len(f.RunIDs) > 0 {
		first, last = slices.Min(f.RunIDs), slices.Max(f.RunIDs) // the index does not serve a multirange
	}
	return []any{
		pgx.QueryExecModeCacheDescribe, idRanges(f.RunIDs), first, last, storable(f.Batch),
		storableTexts(f.Tags), storableTexts(f.Statuses),
	}
}

// RunLine is what a list shows of a run. It is cheap to read by the ten thousand.
type RunLine struct {
	ID             int64          `json:"run_id"`
	Status         Status         `json:"status"`
	Verdict        engine.Verdict `json:"verdict"` // empty unless finished
	Objective      *model.Decimal `json:"objective"`
	Count          int64          `json:"count"`
	Total          *big.Int       `json:"total"`
	TotalExact     bool           `json:"total_exact"`
	Variables      int            `json:"variables"`
	Reads          int64          `json:"reads"`
	Samples        int64          `json:"samples"`
	SamplerSeconds float64        `json:"sampler_seconds"`
	Seed           int64          `json:"seed"`
	Source         string         `json:"source"`
	Batch          string         `json:"batch"`
	Kind           model.Kind     `json:"kind"`
	Maximize       bool           `json:"maximize"`
	Infeasible     bool           `json:"infeasible"`

	Purpose     engine.Purpose `json:"purpose,omitempty"` // of the next read batch; empty once the run has ended
	Checkpoint  int64          `json:"checkpoint"`
	Deadline    int64          `json:"deadline"`
	SecondsLeft *float64       `json:"seconds_left"`   // on the clock, if there is an estimate
	ProofShare  *float64       `json:"proof_progress"` // from 0 to 1, while a proof is at work
	Stalled     bool           `json:"stalled"`        // its worker has gone, and no other has taken over
}

// The time left is shared among as many threads as the run has had on average.
const lineColumns = `
	r.id, r.status, coalesce(r.verdict, ''), r.objective, r.count, m.variables, r.reads, r.samples, r.sampler_seconds,
	(r.settings -> 'seed')::bigint, r.source, coalesce(b.name, ''), m.kind, m.maximize,
	CASE m.kind WHEN 'cnf' THEN r.objective > 0 ELSE r.outcome @> '{"infeasible": true}' END IS TRUE,
	CASE WHEN r.ended_at IS NULL THEN coalesce(r.purpose, '') ELSE '' END, r.checkpoint, r.deadline,
	CASE WHEN r.ended_at IS NULL THEN r.seconds_left /
		greatest(1, r.sampler_seconds / nullif(extract(epoch FROM r.progressed_at - r.started_at), 0)) END,
	r.lease_until < now() IS TRUE, CASE WHEN r.ended_at IS NULL THEN r.proof_share END, coalesce(r.total, r.count::text),
	(r.verdict = 'proved' OR r.outcome @> '{"total_exact": true}' AND r.proof IS NULL) IS TRUE`

func (l *RunLine) targets() []any {
	return []any{
		&l.ID, &l.Status, &l.Verdict, optionalNumber{&l.Objective}, &l.Count, &l.Variables, &l.Reads, &l.Samples, &l.SamplerSeconds,
		&l.Seed, &l.Source, &l.Batch, &l.Kind, &l.Maximize, &l.Infeasible, &l.Purpose, &l.Checkpoint, &l.Deadline, &l.SecondsLeft, &l.Stalled,
		&l.ProofShare, wholeNumber{&l.Total}, &l.TotalExact,
	}
}

// Doubtful reports whether the run finished without an answer to rely on.
func (l *RunLine) Doubtful() bool {
	return l.Verdict == engine.Suspect || l.Verdict == engine.Truncated
}

// RunSummary is all that is known about a run, apart from its states, reads and decisions.
type RunSummary struct {
	RunLine
	engine.Budget
	ModelID       int64              `json:"model_id"`
	Format        string             `json:"format"`
	Vartype       model.Vartype      `json:"vartype"`
	Tags          []string           `json:"tags"`
	Priority      int32              `json:"priority"`
	Level         int                `json:"level"`
	SamplerUsed   *annealer.Spec     `json:"sampler_used"`
	SamplerKind   engine.SamplerKind `json:"sampler_kind"`
	EngineVersion int                `json:"engine_version"`
	Pruned        bool               `json:"pruned"`
	Error         string             `json:"error"`
	Proof         *Proof             `json:"proof"`
	CreatedAt     time.Time          `json:"created_at"`
	StartedAt     *time.Time         `json:"started_at"`
	EndedAt       *time.Time         `json:"ended_at"`

	Settings     engine.Settings `json:"-"`
	RecordingID  int64           `json:"-"` // 0 without recorded reads
	FileWarnings []engine.Note   `json:"-"`
	Outcome      engine.Outcome  `json:"-"` // zero unless finished; its Verdict ignores the Proof
}

// SpectrumPartial reports whether the run has a spectrum that may lack states of the answer. The view runs says the same.
func (r *RunSummary) SpectrumPartial() bool {
	settled := r.Verdict == engine.Likely || r.TotalExact
	return r.Settings.HasSpectrum() && (!settled || r.Outcome.Spectrum == nil && r.HasSet())
}

const summaryColumns = lineColumns + `,
	r.max_reads, r.max_seconds, r.model_id, r.format, m.vartype, r.tags, r.priority, r.level,
	CASE WHEN r.sampler ->> 'method' <> '' THEN r.sampler END, r.pruned, coalesce(r.error, ''), r.proof,
	r.created_at, r.started_at, r.ended_at, r.settings, coalesce(r.recording_id, 0), r.warnings, coalesce(r.outcome, '{}'),
	r.sampler_kind, r.sampler_kind, r.sampler_version`

func (r *RunSummary) targets() []any {
	return append(r.RunLine.targets(),
		&r.MaxReads, &r.MaxSeconds, &r.ModelID, &r.Format, &r.Vartype, &r.Tags, &r.Priority, &r.Level,
		&r.SamplerUsed, &r.Pruned, &r.Error, &r.Proof,
		&r.CreatedAt, &r.StartedAt, &r.EndedAt, &r.Settings, &r.RecordingID, &r.FileWarnings, &r.Outcome,
		&r.SamplerKind, &r.Settings.StoredKind, &r.EngineVersion)
}

// RunLines returns the runs that pass the filter, in order.
func (s *Store) RunLines(ctx context.Context, filter RunFilter) ([]RunLine, error) {
	return selectRuns(ctx, s.pool, lineColumns, filter, (*RunLine).targets)
}

// Runs is RunLines in full.
func (s *Store) Runs(ctx context.Context, filter RunFilter) ([]RunSummary, error) {
	return selectRuns(ctx, s.pool, summaryColumns, filter, (*RunSummary).targets)
}

// Run returns one run.
func (s *Store) Run(ctx context.Context, id int64) (RunSummary, error) {
	return selectRun(ctx, s.pool, id)
}

func selectRun(ctx context.Context, db querier, id int64) (RunSummary, error) {
	runs, err := selectRuns(ctx, db, summaryColumns, RunFilter{RunIDs: []int64{id}}, (*RunSummary).targets)
	if err == nil && len(runs) == 0 {
		err = pgx.ErrNoRows
	}
	if err != nil {
		return RunSummary{}, runError(id, err)
	}
	return runs[0], nil
}

func selectRuns[T any](ctx context.Context, db querier, columns string, filter RunFilter, targets func(*T) []any) ([]T, error) {
	rows, _ := db.Query(ctx, `SELECT `+columns+filteredRuns+` ORDER BY r.id DESC LIMIT nullif($7::bigint, 0)`,
		append(filter.args(), filter.Latest)...)
	runs, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (run T, err error) {
		err = row.Scan(targets(&run)...)
		return run, err
	})
	slices.Reverse(runs)
	return runs, err
}

// optionalNumber scans a numeric that may be NULL.
type optionalNumber struct{ target **model.Decimal }

// ScanNumeric implements pgtype.NumericScanner.
func (o optionalNumber) ScanNumeric(n pgtype.Numeric) error {
	if !n.Valid {
		*o.target = nil
		return nil
	}
	*o.target = new(model.Decimal)
	return (*exactNumber)(*o.target).ScanNumeric(n)
}

// wholeNumber scans a number of any size from its decimal text.
type wholeNumber struct{ target **big.Int }

// ScanText implements pgtype.TextScanner.
func (w wholeNumber) ScanText(text pgtype.Text) error {
	*w.target = new(big.Int)
	return (*w.target).UnmarshalText([]byte(text.String))
}
