package engine

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"fairenum/internal/annealer"
	"fairenum/internal/closure"
	"fairenum/internal/engine/tuning"
	"fairenum/internal/exact"
	"fairenum/internal/exact/span"

	"fairenum/internal/model"
)

// Setup holds what a run is made of, and computes its batches. It is safe for concurrent use.
type Setup struct {
	model     *model.Model
	settings  Settings
	tuner     *tuning.Tuner
	moves     *closure.Neighbourhood
	prover    func() *exact.Prover // planned when it is first needed
	bonds     func() *span.Bonds   // likewise; nil if the model has no span
	tolerance model.Int
	excited   bool // the answer has objectives above the best, which need samples of their own
	shown     model.Projection
	target    *model.Int // the highest energy that can open a level

	recordedRows    annealer.Reads
	recordedOrder   []int32 // for each read, its row
	recordedSamples int64   // of the recording's last level
}

// NewSetup prepares a model. The recording is nil unless the sampler is SamplerRecorded.
func NewSetup(ctx context.Context, m *model.Model, settings Settings, recording *model.Recording) (*Setup, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	var ties float64
	if settings.Tolerance == nil {
		ties = m.Units(settings.Width()).Float()
	}
	excited := wantsExcited(m, settings.Question)
	var rounding model.Int
	if settings.Rounding != nil && settings.Width().Sign() > 0 {
		rounding = m.Units(*settings.Rounding)
	}
	goal := settings.Goal(m)
	s := &Setup{
		model: m, settings: settings, moves: closure.NewNeighbourhood(m, goal.Projection, rounding),
		tolerance: goal.Tolerance, excited: excited, shown: goal.Projection,
	}
	var err error
	s.tuner, err = tuning.New(ctx, m, tuning.Options{
		Sampler: settings.Sampler, BuiltIn: settings.builtIn(), Sweeps: settings.Sweeps, Hot: settings.BetaHot, Cold: settings.BetaCold,
		Seed: settings.Seed, SlowestTrial: s.scaled(mostBlockWork),
		Tolerance: s.tolerance, Ties: ties, WantsHigher: excited || settings.Tolerant(), Excited: excited,
	})
	if err != nil {
		return nil, err
	}
	if settings.Target != nil {
		s.lowerTarget(m.EnergyReaching(*settings.Target))
	}
	s.bonds = sync.OnceValue(func() *span.Bonds {
		if s.shown != nil || settings.Lowest > 1 {
			return nil
		}
		bonds, _ := span.NewBonds(m, s.tolerance, goal.Ties) // without them, a run knows only the states that it lists
		return bonds
	})
	if goal.Target, goal.Listed = s.target, settings.Limit(); settings.Counting() {
		goal.Listed = smallTotal
	}
	s.prover = sync.OnceValue(func() *exact.Prover {
		prover, _ := exact.NewProver(context.Background(), m, goal) // planning is short, and only a cancelled one fails
		return prover
	})
	if settings.Kind() == Recorded {
		err = s.loadRecording(recording)
	}
	return s, err
}

func (s *Setup) newSet() *model.StateSet { return model.NewProjectedSet(s.model.Variables(), s.shown) }

// highest returns an energy that no state of the answer exceeds, if this is the best.
func (s *Setup) highest(best model.Int) model.Int {
	highest := best.Add(s.tolerance)
	if _, hasRules := s.model.HighestFeasible(); s.excited || hasRules && s.tolerance.Sign() > 0 {
		highest = model.Higher(best, s.model.HighestLike(best))
	}
	if !s.reaches(highest) {
		return *s.target
	}
	return highest
}

func (s *Setup) lowerTarget(energy model.Int) {
	if s.reaches(energy) {
		s.target = &energy
	}
}

func (s *Setup) reaches(energy model.Int) bool { return s.target == nil || energy.Cmp(*s.target) <= 0 }

// loadRecording puts the reads in the order they enter the rule. Independent reads are
// exchangeable, so counts that have lost their order are as good as a sequence once shuffled.
func (s *Setup) loadRecording(recording *model.Recording) error {
	switch {
	case recording == nil || recording.Reads() == 0:
		return errors.New("the sampler is \"recorded\", but the run has no recorded reads")
	case recording.Variables != s.model.Variables():
		return fmt.Errorf("the recorded reads have %d variables, but the model has %d", recording.Variables, s.model.Variables())
	case recording.Reads() > model.MaxRecordedReads:
		return fmt.Errorf("there are more than %d recorded reads", model.MaxRecordedReads)
	}
	rows := make([]model.State, len(recording.Counts))
	s.recordedOrder = make([]int32, 0, recording.Reads())
	for row, count := range recording.Counts {
		rows[row] = recording.Row(row)
		for range count {
			s.recordedOrder = append(s.recordedOrder, int32(row))
		}
	}
	s.recordedRows = annealer.Evaluate(s.model, rows)
	if order := s.recordedOrder; recording.Unordered || len(order) > len(rows) {
		random := rand.New(rand.NewPCG(uint64(s.settings.Seed), 0))
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}

	// The best energy is known beforehand, so the rule must not stop on a worse one.
	energies := slices.SortedFunc(slices.Values(s.recordedRows.Energies), model.Int.Cmp)
	highest := energies[min(len(energies), max(s.settings.Lowest, 1))-1].Add(s.tolerance)
	if len(energies) >= s.settings.Lowest && (s.settings.Lowest <= 1 || s.tolerance.Sign() == 0) {
		s.lowerTarget(highest)
	}
	for _, row := range s.recordedOrder {
		if energy := s.recordedRows.Energy(int(row)); s.reaches(energy) && energy.Cmp(highest) <= 0 && (s.recordedSamples > 0 || energy == energies[0]) {
			s.recordedSamples++
		}
	}
	return nil
}

// Draw computes a job, unless it is external.
func (s *Setup) Draw(ctx context.Context, job Job) (Result, error) {
	start := time.Now()
	result := Result{Job: job}
	var err error
	switch {
	case job.Purpose == Proof:
		result.Report, err = s.prover().Compute(ctx, job.Task)
	case job.Outside == Recorded:
		result.Reads = s.recordedRows.Select(s.recordedOrder[job.First:][:job.Reads])
	default:
		result.Reads, err = s.tuner.Draw(ctx, job.Sampler, job.Seed, job.Reads)
	}
	result.Elapsed = time.Since(start)
	return result, err
}

// work returns the counted cost of a job. That of an outside sampler is unknown, and counts as little.
func (s *Setup) work(job Job) int64 {
	if job.Outside != "" {
		return int64(job.Reads)
	}
	return s.tuner.WorkOf(job.Sampler, job.Reads)
}
