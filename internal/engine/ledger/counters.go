package ledger

import (
	"fairenum/internal/engine"
	"fairenum/internal/model"
)

// Counters is the part of a ledger that is saved in the cursor. Every later engine reads it, so its fields keep their JSON names and meanings.
type Counters struct {
	Reads         int64        `json:"reads"`
	RecordedReads int64        `json:"recorded_reads"`
	Decisions     int          `json:"decisions"`
	NextAbove     *model.Int   `json:"next_above"` // the lowest energy seen that is above the level
	HitsSavedAt   int64        `json:"hits_saved_at"`
	Level         CurrentLevel `json:"level"`

	RuleVerdict   engine.Verdict `json:"rule_verdict,omitempty"` // as in Outcome
	Refuted       bool           `json:"refuted,omitempty"`
	EngineChanges []EngineChange `json:"engine_changes,omitempty"`
}

// CurrentLevel is what is known of the level, beside the rule's position.
type CurrentLevel struct {
	Energy     model.Int     `json:"energy"`
	FirstState int64         `json:"first_state"`
	Origin     engine.Origin `json:"origin"`
	FirstRead  int64         `json:"first_read"`

	// Witness is the state that opened the level, when that was no sample. It joins the set
	// only if sampling has not found it by the time the set is judged.
	Witness model.State `json:"witness"`

	Reads     int64 `json:"reads"`      // drawn for samples
	Work      int64 `json:"work"`       // of those reads
	TotalWork int64 `json:"total_work"` // with that of the pilot and the cross-check
	CheckWork int64 `json:"check_work"` // left in the present cross-check

	// Proposed says that Algorithm 1 has reached a stop, whatever the guard made of it.
	Proposed bool `json:"proposed,omitempty"`

	Excited  excited  `json:"excited,omitzero"`
	Variants variants `json:"variants,omitzero"`

	Span        levelSpan `json:"span,omitzero"`
	Total       string    `json:"total,omitempty"`        // of a count, in decimal
	SetReplaced bool      `json:"set_replaced,omitempty"` // the stored compact set is a supplement's, and not that of Total
	Rho         float64   `json:"rho,omitempty"`          // the lowest share of a local choice, at a count's latest review

	CheckReads   int64 `json:"check_reads"`
	ByClosure    int64 `json:"by_closure"`
	ByCrossCheck int64 `json:"by_cross_check"`
	ByProof      int64 `json:"by_proof,omitempty"`
}

// excited is what a level knows of the objectives above its best.
type excited struct {
	Objectives []model.Int `json:"objectives"` // with Lowest, the lowest energy of each one known, ascending
	Top        model.Int   `json:"top"`        // the highest energy seen that belongs to the level
	Sought     bool        `json:"sought"`     // closure has looked for others since Objectives last changed

	// Witnesses join the set when it is judged, unless sampling has found them: one for each of
	// Objectives, and what cross-checks have found. They outlast a level, so that no objective is lost.
	Witnesses []Found `json:"witnesses"`
}

// Found is a known state. A replay lacks the state if it never had to join a set.
type Found struct {
	State  model.State   `json:"state"`
	Energy model.Int     `json:"energy"`
	Origin engine.Origin `json:"origin"`
	Read   int64         `json:"read"`
}

// SpanPlan names a contraction of a level's first states.
type SpanPlan struct {
	States int `json:"states"`

	// Released leaves the bonds of all free variables of the first few states uncontracted. Otherwise that
	// holds only for separate ones of the first state, which keeps the span of one state thin and on its level.
	Released bool `json:"released"`
	FixOnly  bool `json:"fix_only"`
}

// levelSpan is what a level remembers of its latest span.
type levelSpan struct {
	SpanPlan
	Known     int64 `json:"known"`      // the level's states at that time
	TooWide   bool  `json:"too_wide"`   // the plan does not cover them all
	Work      int64 `json:"work"`       // the level's sampling work at that time
	Allowed   int64 `json:"allowed"`    // the work that its plan was solved with, which decides the form of the result
	Spent     int64 `json:"spent"`      // on all spans and hunts of a count
	Added     int64 `json:"added"`      // states that spans and hunts have given
	ShortFall bool  `json:"short_fall"` // it outgrew the one on which a counting rule had stopped
}

// EngineChange records that a run went on under another engine than the one that it began with.
type EngineChange struct {
	From  int   `json:"from"`
	To    int   `json:"to"`
	Reads int64 `json:"reads"` // made before the change
}
