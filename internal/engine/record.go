package engine

import (
	"encoding/json"
	"iter"

	"fairenum/internal/annealer"
	"fairenum/internal/enum"
	"fairenum/internal/exact/method"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// Origin says what found a state or a level first.
type Origin string

// The origins. The first four are the purposes of jobs.
const (
	ByPilot      = Origin(Pilot)
	BySampling   = Origin(Sampling)
	ByCrossCheck = Origin(CrossCheck)
	ByProof      = Origin(Proof)
	ByClosure    = Origin("closure")
	BySpan       = Origin("span")
)

// Level records that a lower energy was found or, with Question.Lowest, one that pushed listed states out.
type Level struct {
	Number     int // from 1
	Objective  model.Decimal
	Origin     Origin
	FirstRead  int64 // the read that opened it, from 1; if no read did, the last one before
	FirstState int64 // the number of its first state
}

// State records a distinct state of a level.
type State struct {
	Number    int64 // from 1, without gaps across the run's levels
	Level     int
	Bits      model.State
	Objective model.Decimal // the level's, unless the question allows others
	Origin    Origin
	FirstRead int64 // as in Level
}

// ReadBatch records consecutive reads of one job. A job that a budget cut in two has two records.
type ReadBatch struct {
	Job       Job
	FirstRead int64 // from 1, without gaps across the run
	Work      int64 // counted cost of the job, in the units of annealer.Samplers.Work; 0 in a first part

	// Entries has one entry per read. A positive one is a sample, and the number of its state.
	// Any other read has the objective Objectives[-entry-1].
	Entries    []int32
	Objectives []model.Decimal
}

// Decision is a rule's decision with its place in the run.
type Decision struct {
	enum.Decision
	Number int   // from 1, without gaps
	Reads  int64 // of the whole run, so far
}

// Hits is the number of samples of each state of one level, after Reads reads of the run.
type Hits struct {
	Level      int
	FirstState int64 // Counts[i] belongs to state FirstState + i
	Counts     []int64
	Reads      int64
}

// Classes says which states of an answer are alike by symmetry.
type Classes struct {
	FirstState int64   // Of[i] belongs to state FirstState + i
	Of         []int32 // numbers the classes from 0; nil if each state is a class of its own
}

// Progress is where a run stands.
type Progress struct {
	Purpose        Purpose        // of the next job
	Sampler        annealer.Spec  // that draws the samples; zero during the first pilot
	Level          int            // 0 before the first
	Objective      *model.Decimal // of that level
	Count          int64          // states known on that level
	Total          string         // as in Outcome
	Samples        int64          // of that level
	Reads          int64          // of the whole run
	Checkpoint     int64          // m
	Deadline       int64
	SamplerSeconds float64
	SecondsLeft    float64  // estimated computing time until the rule can stop; negative if unknown
	ProofShare     *float64 // how much of a proof is done, from 0 to 1; nil unless one is at work
}

// Changes is everything that one transaction must store. Its lists only add to earlier ones.
type Changes struct {
	// WithdrawFrom, unless it is 0, first removes the states from that number on. They were a supplement to an earlier end.
	WithdrawFrom int64

	Levels    []Level
	States    []State
	Batches   []ReadBatch
	Decisions []Decision

	// Hits replaces the stored counts of each level it names. A level with many states is
	// included only now and then, so that a batch costs the same however long the run is.
	// It is always included when the level is left or the run ends.
	Hits []Hits

	// Found adds to the states that an unfinished proof has found, after ClearFound has removed all earlier ones.
	Found      []method.Group
	ClearFound bool

	// Set is the answer in compact form, if it is larger than the list. It replaces any earlier one.
	Set *diagram.Union

	Classes Classes // of a run that has ended; they replace any earlier ones

	Progress Progress
	Outcome  *Outcome        // set once the run has ended
	Cursor   json.RawMessage // small; Restore needs the latest
}

// Saved is what Restore needs of the stored Changes.
type Saved struct {
	Version int             // of the engine that last worked on the run, or queued it
	Cursor  json.RawMessage // nil before the first commit
	States  *model.StateSet // of the last level, added in order of number
	Hits    Hits            // the latest of the last level; zero if none was stored
	Tail    []ReadBatch     // in order, those with reads after Hits.Reads
	Found   []method.Group  // in order
}

// Stored is a run's record, each list in order.
type Stored struct {
	Version   int // of the engine that made its first reads
	Levels    []Level
	States    []State
	Decisions []Decision
	Hits      []Hits
	Batches   iter.Seq2[ReadBatch, error] // nil if they were deleted
	Outcome   *Outcome                    // nil if the run has not ended
}

// Replayable reports whether this engine can take the run's reads through the rule again.
func (s *Stored) Replayable() bool { return s.Batches != nil && s.Version == Version }
