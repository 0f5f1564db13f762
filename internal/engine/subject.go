package engine

import (
	"context"
	"math/big"
	"sync"

	"fairenum/internal/closure"
	"fairenum/internal/enum"
	"fairenum/internal/exact/span"
	"fairenum/internal/model"
	"fairenum/internal/question"
	"fairenum/internal/reduce"
	"fairenum/internal/tunable"
)

// countListed is the largest total that a count also lists.
var countListed = int64(tunable.Limit("count-listed", 10_000))

// listedBytes bounds the states that a proof or a span lists.
const listedBytes = 1 << 30

// Subject is all that a run is a function of, made ready for use. It is safe for concurrent use.
type Subject struct {
	Model    *model.Model
	Settings Settings
	Asked    question.Asked
	Moves    *closure.Neighbourhood
	Bonds    func() *span.Bonds // made when it is first needed; nil if the model or the question has no span
	Recorded RecordedReads      // empty unless the sampler is SamplerRecorded
}

// NewSubject prepares a model. The recording is nil unless the sampler is SamplerRecorded.
func NewSubject(m *model.Model, settings Settings, recording *model.Recording) (*Subject, error) {
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	s := &Subject{Model: m, Settings: settings, Asked: settings.Ask(m)}
	var rounding model.Int
	if settings.Rounding != nil && settings.Width().Sign() > 0 {
		rounding = m.Units(*settings.Rounding)
	}
	s.Moves = closure.NewNeighbourhood(m, s.Asked.Projection, rounding)
	s.Bonds = sync.OnceValue(func() *span.Bonds {
		if s.Asked.Projection != nil || s.Asked.ByRank() {
			return nil
		}
		bonds, _ := span.NewBonds(m, s.Asked.Width, s.Asked.Ties) // without them, a run knows only the states that it lists
		return bonds
	})
	if settings.Kind() == Recorded {
		return s, s.loadRecording(recording)
	}
	return s, nil
}

// Ask returns what the settings ask of a model.
func (s Settings) Ask(m *model.Model) question.Asked {
	asked := s.On(m)
	if asked.Listed = s.Limit(); s.Counting() {
		asked.Goal, asked.Listed = question.Count, countListed
	}
	if s.Target != nil {
		asked.Target = new(m.EnergyReaching(*s.Target))
	}
	return asked
}

// Reduce returns what samplers and exact methods are to work on. Whoever studies a sampler of their own choice gets the model as it was given.
func (s Settings) Reduce(ctx context.Context, m *model.Model) (*reduce.Reduction, error) {
	if !s.BuiltIn() || s.BetaHot != 0 || s.Rule == enum.Paper && s.Sampler != SamplerAuto {
		return reduce.None(m, s.Ask(m)), nil
	}
	return reduce.Reduce(ctx, m, s.Ask(m))
}

// NewSet returns an empty set that tells states apart as the question does.
func (s *Subject) NewSet() *model.StateSet {
	return model.NewProjectedSet(s.Model.Variables(), s.Asked.Projection)
}

// Listable reports whether so many states can be the run's list.
func (s *Subject) Listable(total *big.Int) bool {
	return total.Cmp(big.NewInt(min(s.Settings.Limit(), int64(listedBytes/max(model.StateSize(s.Model.Variables()), 1))))) < 0
}
