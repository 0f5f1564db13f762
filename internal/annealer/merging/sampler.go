// Package merging makes each read of a sparse model by a tournament in which anneals are merged in pairs.
// It serves where package cluster does not: on the largest models, and where states above the lowest energy are wanted.
package merging

import (
	"context"
	"math"
	"sync"

	"fairenum/internal/annealer/cluster"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/tunable"
)

const mergesStep, mostMerges = 2, 10

var merging = tunable.Technique("merging")

// Settings make each read from 2^Merges anneals.
type Settings struct {
	Merges int `json:"merges,omitempty"`
}

// Traits implements sampler.Settings. A round of merging drops excitations, as a colder end does.
func (s Settings) Traits() sampler.Traits {
	return sampler.Traits{Anneals: 1 << s.Merges, Chill: float64(s.Merges) / 2, InSlowChecks: true}
}

type pairs struct {
	*vector.Sampler
	merger func() *merger
}

// New returns nil where merging does not serve.
func New(r sampler.Request, base *vector.Sampler) sampler.Sampler {
	if !base.Sparse() || cluster.Serves(r, base) {
		return nil
	}
	return &pairs{base, sync.OnceValue(func() *merger { return newMerger(base.Moves) })}
}

func (p *pairs) Rivals(best sampler.Spec, occasion sampler.Occasion) (specs []sampler.Spec) {
	own, ok := sampler.SettingsOf[Settings](best)
	if !ok || occasion != sampler.OtherMethod || !merging.On() {
		return nil
	}
	if own.Merges >= mergesStep {
		specs = append(specs, sampler.With(best, Settings{own.Merges - mergesStep}))
	}
	if more := sampler.With(best, Settings{own.Merges + mergesStep}); own.Merges+mergesStep <= mostMerges {
		specs = append(specs, more, more.WithSweeps(best.Sweeps/sampler.SweepsStep))
	}
	return specs
}

func (*pairs) Bundle(sampler.Spec) int { return kernel.Lanes }

func (p *pairs) Work(spec sampler.Spec) int64 {
	d, merge := p.Moves.Narrow(spec.Swaps), p.merger().work()
	return p.BundleWork(d, kernel.Lanes, math.Ldexp(p.AnnealWork(d, spec)+merge, spec.Settings.(Settings).Merges)-merge)
}

func (p *pairs) Draw(ctx context.Context, spec sampler.Spec, seed int64, count int) (sampler.Reads, error) {
	d := p.Begin(p.Moves.Narrow(spec.Swaps), seed)
	source, found := d.Anneals(spec), new(differences)
	for range spec.Settings.(Settings).Merges {
		entrants, rivals := source, d.NewSpins()
		source = func(ctx context.Context, spins []uint64, _ int) (int, error) {
			for _, side := range [][]uint64{spins, rivals} {
				if _, err := entrants(ctx, side, kernel.Lanes); err != nil {
					return 0, err
				}
			}
			return kernel.Lanes, p.merger().merge(ctx, d.Workspace, found, spins, rivals)
		}
	}
	return d.Collect(ctx, source, count)
}
