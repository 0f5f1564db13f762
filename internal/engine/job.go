package engine

import (
	"time"

	"fairenum/internal/annealer"
	"fairenum/internal/exact"
)

// Purpose says what a job is for. Only the reads of Sampling can be samples.
type Purpose string

// The purposes.
const (
	Pilot      Purpose = "pilot"
	Sampling   Purpose = "sampling"
	CrossCheck Purpose = "cross-check"
	Proof      Purpose = "proof" // a task of an exact method, which has no reads
)

// Job describes a batch of reads or a task of a proof completely: with the model, it decides the result.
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

	Task exact.Task `json:"task,omitzero"` // of a proof, which sets nothing else but Purpose
}

// External reports whether a worker's external program, named by Sampler.Method, must draw the reads.
func (j Job) External() bool { return j.Outside == External }

// Result is a computed job.
type Result struct {
	Job     Job
	Reads   annealer.Reads
	Report  exact.Report
	Elapsed time.Duration // in computing it
}

// Bytes returns about how much room the result takes.
func (r *Result) Bytes() int {
	size := len(r.Reads.States) + 4*len(r.Reads.EnergyPlaces)
	for i := range r.Report.Found {
		size += r.Report.Found[i].Bytes()
	}
	return size
}
