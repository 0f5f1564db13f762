package render

import (
	"encoding/json"
	"slices"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// RunObject is a run as programs read it. What is absent is null, and a list is never null, but for the spectrum.
type RunObject struct {
	store.RunSummary
	engine.Settings
	Verdict   *engine.Verdict `json:"verdict"`
	Objective *model.Decimal  `json:"objective"`
	Batch     *string         `json:"batch"`
	Error     *string         `json:"error"`

	Answer           string         `json:"answer"`
	Doubts           []engine.Note  `json:"doubts"`
	Warnings         []engine.Note  `json:"warnings"`
	Evidence         []engine.Note  `json:"evidence"`
	Fairness         *enum.Fairness `json:"fairness"`
	Resumable        bool           `json:"resumable"`
	MoreReads        *int64         `json:"more_reads"`
	Log2CountAtLeast *float64       `json:"log2_count_at_least"`

	Spectrum        []objectiveObject         `json:"spectrum"` // null unless the run has one
	SpectrumPartial bool                      `json:"spectrum_partial"`
	Classes         *int64                    `json:"classes"`
	ClassesMaySplit bool                      `json:"classes_may_split"`
	Broken          []engine.BrokenConstraint `json:"broken"`
}

type objectiveObject struct {
	Objective model.Decimal `json:"objective"`
	Count     json.Number   `json:"count"`
}

// NewRunObject returns the object of a run.
func NewRunObject(run store.RunSummary) RunObject {
	var spectrum []objectiveObject
	for _, line := range run.Outcome.Spectrum {
		spectrum = append(spectrum, objectiveObject{line.Objective, json.Number(line.Count)})
	}
	return RunObject{
		Objective: ObjectiveOf(&run.RunLine), Spectrum: spectrum, SpectrumPartial: run.SpectrumPartial(), Broken: orEmpty(run.Outcome.Broken),
		Classes: orNull(run.Outcome.Classes), ClassesMaySplit: run.Outcome.ClassesMaySplit,
		RunSummary: run, Settings: run.Settings, Verdict: orNull(run.Verdict), Batch: orNull(run.Batch), Error: orNull(run.Error),
		Answer: Answer(run), Doubts: Doubts(run),
		Warnings: orEmpty(slices.Concat(run.FileWarnings, run.Outcome.Warnings)), Evidence: orEmpty(run.Outcome.Evidence),
		Fairness: orNull(run.Outcome.Fairness), Resumable: resumable(run),
		MoreReads: orNull(run.Outcome.MoreReads), Log2CountAtLeast: orNull(run.Outcome.Log2CountAtLeast),
	}
}

// RunObjects returns the objects of several runs.
func RunObjects(runs []store.RunSummary) []RunObject {
	objects := make([]RunObject, len(runs))
	for i, run := range runs {
		objects[i] = NewRunObject(run)
	}
	return objects
}

// HistoryObject is a run object with its levels and decisions, named as in the SQL views.
type HistoryObject struct {
	RunObject
	Levels    []levelObject    `json:"levels"`
	Decisions []decisionObject `json:"decisions"`
}

type levelObject struct {
	Level     int           `json:"level"`
	Objective model.Decimal `json:"objective"`
	Origin    engine.Origin `json:"origin"`
	FirstRead int64         `json:"first_read"`
}

type decisionObject struct {
	Decision       int          `json:"decision"`
	Level          int          `json:"level"`
	Checkpoint     int64        `json:"checkpoint"`
	Deadline       int64        `json:"deadline"`
	Samples        int64        `json:"samples"`
	DistinctStates int64        `json:"distinct_states"`
	Reads          int64        `json:"reads"`
	Action         enum.Action  `json:"action"`
	Reason         enum.Reason  `json:"reason"`
	NextDeadline   *int64       `json:"next_deadline"`
	Total          *json.Number `json:"total"`
	Misses         *int64       `json:"misses"`
}

// NewHistoryObject returns the object of a run with its history.
func NewHistoryObject(history store.History) HistoryObject {
	object := HistoryObject{NewRunObject(history.Run), []levelObject{}, []decisionObject{}}
	for _, l := range history.Levels {
		object.Levels = append(object.Levels, levelObject{l.Number, l.Objective, l.Origin, l.FirstRead})
	}
	for _, d := range history.Decisions {
		decision := decisionObject{d.Number, d.Level, d.M, d.Deadline, d.Samples, d.Distinct, d.Reads, d.Action, d.Reason, orNull(d.NextDeadline), nil, nil}
		if d.Total != "" {
			decision.Total, decision.Misses = new(json.Number(d.Total)), &d.Misses
		}
		object.Decisions = append(object.Decisions, decision)
	}
	return object
}

func orNull[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }
