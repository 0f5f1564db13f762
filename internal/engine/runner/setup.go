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
	"fairenum/internal/reduce"
)

// slowestTrial bounds the samplers that the pilot tries, since a budget can only end a run between batches.
const slowestTrial = 10 * effort.Second

// Setup computes the jobs of a run. It is safe for concurrent use.
type Setup struct {
	*engine.Subject
	reduction *reduce.Reduction
	tuner     *tuning.Tuner
	prover    func() *exact.Prover // planned when it is first needed
}

// NewSetup prepares a model. The recording is nil unless the sampler is engine.SamplerRecorded.
func NewSetup(ctx context.Context, m *model.Model, settings engine.Settings, recording *model.Recording) (*Setup, error) {
	subject, err := engine.NewSubject(m, settings, recording)
	if err != nil {
		return nil, err
	}
	reduction, err := settings.Reduce(ctx, m) // without the target that recorded reads imply, which would only hinder a proof
	if err != nil {
		return nil, err
	}
	return newSetup(ctx, subject, reduction)
}

func newSetup(ctx context.Context, subject *engine.Subject, reduction *reduce.Reduction) (s *Setup, err error) {
	s = &Setup{Subject: subject, reduction: reduction}
	m, settings, asked := s.Model, s.Settings, s.Asked
	s.prover = sync.OnceValue(func() *exact.Prover {
		prover, _ := s.reduction.Prover(context.Background()) // planning is short, and only a cancelled one fails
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
	s.tuner, err = tuning.New(ctx, m, s.reduction, options)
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

// WorkOf returns the counted cost of a job of reads. That of an outside sampler is unknown, and counts as little.
func (s *Setup) WorkOf(job engine.Job) int64 {
	if job.Outside != "" {
		return int64(job.Reads)
	}
	return s.tuner.WorkOf(job.Sampler, job.Reads)
}

// MethodName names the exact method of a task.
func (s *Setup) MethodName(task exact.Task) string { return s.prover().MethodName(task) }
