package engine

import (
	"fmt"

	"fairenum/internal/enum"
	"fairenum/internal/model"
)

// Verdict says how far a finished run can be trusted.
type Verdict string

// The verdicts.
const (
	Proved    Verdict = "proved"
	Likely    Verdict = "likely"
	Suspect   Verdict = "suspect"
	Truncated Verdict = "truncated"
)

// Note is one piece of evidence or one warning, with a stable code and a sentence for people.
type Note struct {
	Code string `json:"code"`
	Text string `json:"text"`
}

// The codes of notes that others look for.
const (
	ReductionNote = "reduction" // what the model was reduced to
	ClosestNote   = "closest"   // the run has paused among the closest states, and needs no larger budget to go on
)

// Notef returns a note whose text is formatted as by fmt.Sprintf.
func Notef(code, format string, values ...any) Note {
	return Note{code, fmt.Sprintf(format, values...)}
}

// Objective is a line of a spectrum.
type Objective struct {
	Objective model.Decimal `json:"objective"`
	Count     string        `json:"count"` // of its states, in decimal
}

// BrokenConstraint is a constraint that some of an infeasible model's closest states break.
type BrokenConstraint struct {
	Name   string `json:"name"`
	States int    `json:"states"` // that break it, among the first listed: 10,000, or fewer of a large model
}

// Outcome is how a run ended.
type Outcome struct {
	Verdict  Verdict       `json:"verdict"`
	Doubts   []Note        `json:"doubts"`   // why the verdict is not Likely
	Evidence []Note        `json:"evidence"` // the checks that were made, and what they found
	Warnings []Note        `json:"warnings"` // about the model; they do not change the verdict
	Fairness enum.Fairness `json:"fairness"`

	// Resumable says that a budget ended the run, so a larger one lets it go on.
	Resumable bool `json:"resumable"`
	// Infeasible says that the best states break something that must hold: no solution was found.
	Infeasible bool `json:"infeasible"`
	// MoreReads estimates the reads that a truncated run still needs; 0 if there is no telling.
	MoreReads int64 `json:"more_reads,omitempty"`
	// Log2CountAtLeast is a proven lower bound on the states at the objective, when there are too many.
	Log2CountAtLeast float64 `json:"log2_count_at_least,omitempty"`

	// Total is the number of states known to exist, in decimal, if that is more than are listed.
	Total      string `json:"total,omitempty"`
	TotalExact bool   `json:"total_exact,omitempty"` // a proof says that there are no more

	Spectrum []Objective        `json:"spectrum,omitempty"` // best first, if the question has one and the counts are known
	Broken   []BrokenConstraint `json:"broken,omitempty"`   // if Infeasible

	// Classes counts the listed states that differ by more than a symmetry of the model. It is 0 unless the whole answer is listed.
	Classes         int64  `json:"classes,omitempty"`
	ClassesMaySplit bool   `json:"classes_may_split,omitempty"` // there may be fewer
	Symmetries      string `json:"symmetries,omitempty"`        // the order of the group that was found, in decimal

	Proof            *Note   `json:"proof,omitempty"`              // what made the verdict Proved
	Unsatisfiable    bool    `json:"unsatisfiable,omitempty"`      // it is proved that Infeasible holds of every state
	ProofSecondsLeft float64 `json:"proof_seconds_left,omitempty"` // on one core, if a proof could go on

	// RuleVerdict is the verdict of a rule that stopped by itself before a proof went on, and Refuted
	// says that the proof then found states that the rule had missed.
	RuleVerdict Verdict `json:"rule_verdict,omitempty"`
	Refuted     bool    `json:"refuted,omitempty"`
}
