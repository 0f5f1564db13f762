package annealer

import "slices"

const (
	mergesStep = 2
	mostMerges = 10

	// A survey repays its cost from so many variables on, and once a read takes so many sweeps without it.
	surveyVariables, surveyAfterSweeps = 100, 256

	// subgraphSweepsWorth is about how many plain sweeps cost as much as one with a subgraph.
	subgraphSweepsWorth = 16

	checkContracts = 6
)

// contractSteps are the values of Contracts to try. Groups of eight serve best, so all but one round have those.
var contractSteps = []int{0, 3, 5, 6, 8, 9, 11, 12}

// MergeSpec is the part of a Spec that is for sparse models: how many anneals make one read, and how clusters move.
type MergeSpec struct {
	// Merges is the rounds of a tournament in which 2^Merges anneals are merged into one read.
	Merges int `json:"merges,omitempty"`

	// Contracts makes each read from 2^Contracts anneals, by contracting groups of them and then of
	// the groups' winners. It takes the place of Merges.
	Contracts int `json:"contracts,omitempty"`

	// Survey, unless it is zero, makes each sweep redraw a subgraph too. It implies Swaps.
	Survey Survey `json:"survey,omitzero"`
}

// Survey names the anneals that show which variables flip together, and so decides the subgraphs. They are no reads.
type Survey struct {
	Hot  float64 `json:"hot"` // the range that suits single flips
	Cold float64 `json:"cold"`
	Seed int64   `json:"seed"`
}

// Anneals returns how many anneals make one read.
func (s MergeSpec) Anneals() int { return 1 << (s.Merges + s.Contracts) }

// RedrawsSubgraphs reports whether there is a survey.
func (s MergeSpec) RedrawsSubgraphs() bool { return s.Survey != Survey{} }

// Seeded returns s with a survey of that seed, if it has one, so that runs with other seeds share no blind spot.
func (s MergeSpec) Seeded(seed int64) MergeSpec {
	if s.RedrawsSubgraphs() {
		s.Survey.Seed = seed
	}
	return s
}

// ForCheck returns what a cross-check uses in place of s. Subgraphs may all lack some cluster,
// so it takes turns between contraction, which needs none, and the subgraphs of a new survey.
func (s MergeSpec) ForCheck(turn int) MergeSpec {
	if s.RedrawsSubgraphs() && turn%2 == 0 && contracting.On() {
		return MergeSpec{Contracts: max(s.Contracts, checkContracts)}
	}
	return s.Seeded(DeriveSeed(s.Survey.Seed, int64(turn)))
}

func (p *Problem) hasSubgraphs() bool { return p.variables >= surveyVariables && p.HasContraction() }

func (p *Problem) redrawsSubgraphs(spec Spec) bool {
	return spec.RedrawsSubgraphs() && p.hasSubgraphs()
}

// MergeStart returns the sampler to go on from, when single anneals like spec's seldom agree on the lowest energy.
// That spares the pilot the rounds that lead there. Its quench leaves too few of the higher states, so it is
// not offered where those are wanted.
func (p *Problem) MergeStart(spec Spec, wantsHigher bool) (_ Spec, ok bool) {
	if !p.hasSubgraphs() || wantsHigher || spec.Method != Annealing || !redrawing.On() {
		return spec, false
	}
	spec.MergeSpec = MergeSpec{Survey: Survey{Hot: spec.Hot, Cold: spec.Cold}}
	anneal := spec.Survey.anneal(p.variables)
	spec.Sweeps, spec.Hot, spec.Cold, spec.Swaps = anneal.Sweeps, anneal.Hot, anneal.Cold, p.HasSwaps()
	return spec, true
}

// MergeVariations returns the samplers that differ from spec by a step in its MergeSpec, and are worth a trial beside it.
// For a spec that contracts, they include all other changes that are worth one.
func (p *Problem) MergeVariations(spec Spec, sweepsStep int, wantsHigher bool) (specs []Spec) {
	if !p.HasMerges() {
		return nil
	}
	withSweeps := func(spec Spec, sweeps int) Spec {
		spec.Sweeps = sweeps
		return spec
	}
	if fewer, ok := p.mergeStep(spec, -1, wantsHigher); ok {
		specs = append(specs, fewer)
	}
	if more, ok := p.mergeStep(spec, 1, wantsHigher); ok {
		specs = append(specs, more, withSweeps(more, spec.Sweeps/sweepsStep))
	}
	if spec.Contracts > 0 {
		specs = append(specs, withSweeps(spec, spec.Sweeps*sweepsStep), withSweeps(spec, spec.Sweeps/sweepsStep))
	}
	if spec.RedrawsSubgraphs() {
		plain := withSweeps(spec, spec.Sweeps*subgraphSweepsWorth)
		plain.Hot, plain.Cold, plain.Survey = spec.Survey.Hot, spec.Survey.Cold, Survey{}
		return append(specs, plain)
	}
	if start, ok := p.MergeStart(spec, wantsHigher); ok && spec.Sweeps*spec.Anneals() >= surveyAfterSweeps {
		specs = append(specs, start)
	}
	return specs
}

func (p *Problem) mergeStep(spec Spec, steps int, wantsHigher bool) (_ Spec, ok bool) {
	if !p.HasContraction() || wantsHigher {
		spec.Merges += mergesStep * steps
		return spec, spec.Merges >= 0 && spec.Merges <= mostMerges && merging.On()
	}
	place := slices.Index(contractSteps, spec.Contracts) + steps
	if place < 0 || place >= len(contractSteps) || !contracting.On() {
		return spec, false
	}
	spec.Contracts = contractSteps[place]
	return spec, true
}
