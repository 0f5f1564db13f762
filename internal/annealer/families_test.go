package annealer

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/annealer/cluster"
	"fairenum/internal/annealer/coarsening"
	"fairenum/internal/annealer/constrained"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/lenience"
	"fairenum/internal/annealer/merging"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
	"fairenum/internal/model/structure/structuretest"
)

func TestAFamilySeesOnlyTheTermsThatItNames(t *testing.T) {
	for kind := model.LinearTerms; kind <= model.ConstraintTerms; kind <<= 1 {
		m := modeltest.Mixed(t, rand.New(rand.NewPCG(1, 1)), model.Spin, 60, model.CouplingTerms|kind, modeltest.Whole(9))
		require.NotZero(t, m.Terms()&kind)
		for _, wantsHigher := range []bool{false, true} {
			s, err := New(t.Context(), sampler.Request{Model: m, WantsHigher: wantsHigher})
			require.NoError(t, err)
			require.Equal(t, m.HasOnly(kernel.QuadraticTerms),
				s.Draws(Spec{Method: Annealing, Settings: merging.Settings{}}) || s.Draws(Spec{Method: Annealing, Settings: cluster.Settings{}}))
			for _, member := range s.members {
				require.True(t, m.HasOnly(member.terms))
			}
		}

		ignorant := slices.Clone(families) // as if the kind were new
		for i := range ignorant {
			ignorant[i].terms &^= kind
		}
		_, err := prepare(t.Context(), sampler.Request{Model: m}, ignorant, kernel.Usable()[0])
		require.ErrorContains(t, err, "a kind of term that no built-in sampler understands")
	}
}

// zeros is all that a new sampler needs, beside its row.
type zeros struct {
	sampler.Silent
	model *model.Model
}

func (zeros) Bundle(sampler.Spec) int { return 1 }
func (zeros) Work(sampler.Spec) int64 { return 7 }

func (z zeros) Draw(_ context.Context, _ sampler.Spec, _ int64, count int) (Reads, error) {
	return Evaluate(z.model, slices.Repeat([]model.State{model.NewState(z.model.Variables())}, count)), nil
}

func TestASamplerIsOneRow(t *testing.T) {
	table := append(slices.Clone(families), row[noSettings](kernel.QuadraticTerms, func(_ context.Context, r sampler.Request, _ *vector.Sampler) (sampler.Sampler, error) {
		return zeros{model: r.Model}, nil
	}, "zeros"))
	spec := Spec{Method: "zeros"}
	s, err := prepare(t.Context(), sampler.Request{Model: modeltest.Ring(t, 3)}, table, kernel.Usable()[0])
	require.NoError(t, err)
	require.EqualValues(t, 7, s.Work(spec))
	require.Equal(t, []model.Int{model.NewInt(3)}, draw(t, s, spec, 1, 2).Energies)

	tour := structuretest.Tour(rand.New(rand.NewPCG(3, 1)), 7, 9, false).Penalised(50).Stated(t)
	s, err = prepare(t.Context(), sampler.Request{Model: tour}, table, kernel.Usable()[0])
	require.NoError(t, err)
	require.NotNil(t, s.First(Spec{Method: Annealing}).Settings, "the tour is recognised")
	require.Equal(t, spec, s.First(spec), "no other family takes over a method that it lacks")
	require.Empty(t, s.Rivals(spec, sampler.OtherMoves))
	empty := model.NewStateSet(tour.Variables())
	empty.Add(model.NewState(tour.Variables()))
	_, warned := s.WeakPenalty(empty)
	require.True(t, warned)

	s, err = prepare(t.Context(), sampler.Request{Model: structuretest.Queens(4).Stated(t)}, table, kernel.Usable()[0])
	require.NoError(t, err)
	_, err = s.Draw(t.Context(), spec, 1, 1)
	require.ErrorContains(t, err, `no built-in sampler "zeros"`)
}

func TestStoredSpecsKeepTheirFields(t *testing.T) {
	for text, settings := range map[string]sampler.Settings{
		`{"method":"tabu"}`: nil,
		`{"method":"pt","sweeps":64,"hot":0.1,"cold":3,"plain":true,"swaps":true,"narrow":true,"yield":2}`: nil,
		`{"method":"sa","merges":2}`:   merging.Settings{Merges: 2},
		`{"method":"sa","coarsens":1}`: coarsening.Settings{Coarsens: 1},
		`{"method":"sa","lenience":3}`: lenience.Settings{Lenience: 3},
		`{"method":"sa","contracts":3,"survey":{"hot":1,"cold":2,"seed":9223372036854775807}}`: cluster.Settings{Contracts: 3, Survey: cluster.Survey{Hot: 1, Cold: 2, Seed: math.MaxInt64}},
		`{"method":"sa","structure":{"moves":"kept","penalty":-1,"ungraded":true}}`:            constrained.Settings{Treatment: constrained.Treatment{Moves: constrained.Kept, Penalty: -1, Ungraded: true}},
	} {
		var spec Spec
		require.NoError(t, json.Unmarshal([]byte(text), &spec))
		require.Equal(t, settings, spec.Settings)
		again, err := json.Marshal(spec)
		require.NoError(t, err)
		require.Equal(t, text, string(again))
	}
	var spec Spec
	require.NoError(t, json.Unmarshal([]byte(`{"method":"sa","contracts":6,"structure":{"moves":"loose"}}`), &spec))
	require.IsType(t, constrained.Settings{}, spec.Settings, "which drew the reads")
	require.Error(t, json.Unmarshal([]byte(`{"merges":"two"}`), &spec))
}
