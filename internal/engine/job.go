package engine

import (
	"time"

	"fairenum/internal/annealer"
)

// Purpose says what a batch's reads are for. Only those of Sampling can be samples.
type Purpose string

// The purposes.
const (
	Pilot      Purpose = "pilot"
	Sampling   Purpose = "sampling"
	CrossCheck Purpose = "cross-check"
)

// Job describes one batch completely: with the model, it decides the batch's reads.
// Jobs are comparable, and survive a trip through JSON unchanged.
type Job struct {
	Batch   int64         `json:"batch"` // from 1
	Purpose Purpose       `json:"purpose"`
	Seed    int64         `json:"seed"` // derived from the run's seed and Batch; not negative
	Reads   int           `json:"reads"`
	Sampler annealer.Spec `json:"sampler"` // Method is the sampler's name for outside reads

	Outside SamplerKind `json:"outside,omitempty"` // empty for a built-in sampler

	// First is the place of the first read in a recording.
	First int64 `json:"first,omitempty"`
}

// External reports whether a worker's external program, named by Sampler.Method, must draw the reads.
func (j Job) External() bool { return j.Outside == External }

// Result is a computed batch.
type Result struct {
	Job     Job
	Reads   annealer.Reads
	Elapsed time.Duration // in computing it
}
