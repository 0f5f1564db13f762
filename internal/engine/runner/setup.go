package runner

import (
	"context"
	"sync"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/engine/effort"
	"fairenum/internal/engine/tuning"
	"fairenum/internal/exact"
	"fairenum/internal/model"
)

// slowestTrial bounds the samplers that the pilot tries, since a budget can only end a run between batches.
const slowestTrial = 10 * effort.Second

// Setup computes the jobs of a run. It is safe for concurrent use.
type Setup struct {
	*engine.Subject
	tuner  *tuning.Tuner
	prover func() *exact.Prover // planned when it is first needed
}

// NewSetup prepares a model. The recording is nil unless the sampler is engine.SamplerRecorded.
func NewSetup(ctx context.Context, m *model.Model, settings engine.Settings, recording *model.Recording) (*Setup, error) {
	subject, err := engine.NewSubject(m, settings, recording)
	if err != nil {
		return nil, err
	}
	s, asked := &Setup{Subject: subject}, subject.Asked
	s.prover = sync.OnceValue(func() *exact.Prover {
		// Planning is short, and only a cancelled one fails. The target that recorded reads imply would only hinder a proof.
		prover, _ := exact.NewProver(context.Background(), m, settings.Ask(m))
		return prover
	})
	options := tuning.Options{
		Sampler: settings.Sampler, BuiltIn: settings.BuiltIn(), Sweeps: settings.Sweeps, Hot: settings.BetaHot, Cold: settings.BetaCold,
		Seed: settings.Seed, SlowestTrial: settings.Scaled(slowestTrial),
		Tolerance: asked.Width, WantsHigher: asked.Excited || settings.Tolerant(), Excited: asked.Excited,
	}
	if settings.Tolerance == nil {
		options.Ties = asked.Ties.Float()
	}
	s.tuner, err = tuning.New(ctx, m, options)
	return s, err
}

// Draw computes a job, unless it is external.
func (s *Setup) Draw(ctx context.Context, job engine.Job) (engine.Result, error) {
	start := time.Now()
	result := engine.Result{Job: job}
	var err error
	switch {
	case job.Purpose == engine.Proof:
		result.Report, err = s.prover().Compute(ctx, job.Task)
	case job.Outside == engine.Recorded:
		result.Reads = s.Recorded.Reads(job.First, job.Reads)
	default:
		result.Reads, err = s.tuner.Draw(ctx, job.Sampler, job.Seed, job.Reads)
	}
	result.Elapsed = time.Since(start)
	return result, err
}

// work returns the counted cost of a job. That of an outside sampler is unknown, and counts as little.
func (s *Setup) work(job engine.Job) int64 {
	if job.Outside != "" {
		return int64(job.Reads)
	}
	return s.tuner.WorkOf(job.Sampler, job.Reads)
}
