// Package cluster flips whole clusters of a sparse model, in two ways that can be combined. A read can
// be made by contracting groups of anneals (contracting.go), and a sweep can redraw a subgraph (subgraphs.go).
package cluster

import (
	"context"
	"slices"
	"sync"

	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/subgraph"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/tunable"
)

const (
	// mostVariables bounds the models, since planning a contraction takes a bit for each pair of blocks.
	mostVariables = 8192

	// A survey repays its cost from so many variables on, and once a read takes so many sweeps without it.
	surveyVariables, surveyAfterSweeps = 100, 256

	// subgraphSweepsWorth is about how many plain sweeps cost as much as one with a subgraph.
	subgraphSweepsWorth = 16

	checkContracts = 6
)

// contractSteps are the values of Contracts to try. Groups of eight serve best, so all but one round have those.
var contractSteps = []int{0, 3, 5, 6, 8, 9, 11, 12}

var contracting, redrawing = tunable.Technique("contraction"), tunable.Technique("subgraphs")

// Settings say how clusters move.
type Settings struct {
	// Contracts makes each read from 2^Contracts anneals, by contracting groups of them and then of the groups' winners.
	Contracts int `json:"contracts,omitempty"`

	// Survey, unless it is zero, makes each sweep redraw a subgraph too.
	Survey Survey `json:"survey,omitzero"`
}

// Survey names the anneals that show which variables flip together, and so decides the subgraphs. They are no reads.
type Survey struct {
	Hot  float64 `json:"hot"` // the range that suits single flips
	Cold float64 `json:"cold"`
	Seed int64   `json:"seed"` // the run's, so that runs with other seeds miss other clusters
}

func (s Settings) redraws() bool { return s.Survey != Survey{} }

// Traits implements sampler.Settings.
func (s Settings) Traits() sampler.Traits {
	traits := sampler.Traits{Anneals: 1 << s.Contracts, Dear: true, OnlyRivals: s.Contracts > 0, InSlowChecks: true}
	if s.redraws() {
		traits.Text, traits.AlwaysSwaps = "subgraphs redrawn", true
	}
	return traits
}

type clusters struct {
	*vector.Sampler
	seed    int64
	bonds   func() *bondModel
	surveys surveys
}

// Serves reports whether this family suits a quadratic model. It leaves too few of the states above the lowest energy.
func Serves(r sampler.Request, base *vector.Sampler) bool {
	return base.Sparse() && r.Model.Variables() <= mostVariables && !r.WantsHigher
}

// New returns nil unless the family Serves.
func New(r sampler.Request, base *vector.Sampler) sampler.Sampler {
	if !Serves(r, base) {
		return nil
	}
	return &clusters{Sampler: base, seed: r.Seed, bonds: sync.OnceValue(func() *bondModel { return newBondModel(base.Moves) })}
}

func (c *clusters) Rivals(best sampler.Spec, occasion sampler.Occasion) (specs []sampler.Spec) {
	own, ok := sampler.SettingsOf[Settings](best)
	if ok && occasion == sampler.Stuck { // which spares the pilot the rounds that lead there
		return c.withSurvey(best)
	}
	if !ok || occasion != sampler.OtherMethod {
		return nil
	}
	place := slices.Index(contractSteps, own.Contracts)
	if place > 0 {
		specs = append(specs, sampler.With(best, Settings{contractSteps[place-1], own.Survey}))
	}
	if place+1 < len(contractSteps) && contracting.On() {
		more := sampler.With(best, Settings{contractSteps[place+1], own.Survey})
		specs = append(specs, more, more.WithSweeps(best.Sweeps/sampler.SweepsStep))
	}
	if own.Contracts > 0 {
		specs = append(specs, best.WithSweeps(best.Sweeps*sampler.SweepsStep), best.WithSweeps(best.Sweeps/sampler.SweepsStep))
	}
	if own.redraws() {
		plain := sampler.With(best, Settings{Contracts: own.Contracts}).WithSweeps(best.Sweeps * subgraphSweepsWorth)
		plain.Hot, plain.Cold = own.Survey.Hot, own.Survey.Cold
		specs = append(specs, plain)
	} else if best.Sweeps<<own.Contracts >= surveyAfterSweeps {
		specs = append(specs, c.withSurvey(best)...)
	}
	return specs
}

// withSurvey returns the sampler that redraws subgraphs in place of spec, if the model is large enough.
func (c *clusters) withSurvey(spec sampler.Spec) []sampler.Spec {
	if c.Model.Variables() < surveyVariables || !redrawing.On() {
		return nil
	}
	survey := Survey{spec.Hot, spec.Cold, c.seed}
	anneal := survey.anneal(c.Model.Variables())
	spec.Sweeps, spec.Hot, spec.Cold, spec.Swaps, spec.Settings = anneal.Sweeps, anneal.Hot, anneal.Cold, c.MaySwap(), Settings{Survey: survey}
	return []sampler.Spec{spec}
}

// ForSlowCheck takes turns between contraction and the subgraphs of a new survey, since the run's own may all lack some cluster.
func (c *clusters) ForSlowCheck(spec sampler.Spec, turn int) sampler.Spec {
	switch s, _ := spec.Settings.(Settings); {
	case !s.redraws():
	case turn%2 == 0 && contracting.On():
		spec.Settings = Settings{Contracts: max(s.Contracts, checkContracts)}
	default:
		s.Survey.Seed = sampler.DeriveSeed(s.Survey.Seed, int64(turn))
		spec.Settings = s
	}
	return spec
}

func (c *clusters) dynamics(spec sampler.Spec, subgraphs []*subgraph.Program) kernel.Dynamics {
	if spec.Settings.(Settings).redraws() {
		return c.subgraphSweeps(subgraphs)
	}
	return c.Moves.Narrow(spec.Swaps)
}

func (c *clusters) Bundle(spec sampler.Spec) int {
	return max(1, kernel.Lanes>>spec.Settings.(Settings).Contracts)
}

func (c *clusters) Work(spec sampler.Spec) int64 {
	d := c.dynamics(spec, nil)
	if contracts := spec.Settings.(Settings).Contracts; contracts > 0 {
		return int64(c.Bundle(spec)) * int64(c.bonds().readWork(contracts, c.AnnealWork(d, spec)))
	}
	return c.BundleWork(d, kernel.Lanes, c.AnnealWork(d, spec))
}

func (c *clusters) Draw(ctx context.Context, spec sampler.Spec, seed int64, count int) (sampler.Reads, error) {
	own := spec.Settings.(Settings)
	subgraphs, err := c.subgraphsOf(ctx, own.Survey)
	if err != nil {
		return sampler.Reads{}, err
	}
	d := c.Begin(c.dynamics(spec, subgraphs), seed)
	return d.Collect(ctx, c.contracted(d, d.Anneals(spec), own.Contracts), count)
}
