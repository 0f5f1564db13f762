package annealer

import "slices"

const (
	mergesStep = 2
	mostMerges = 10
)

// contractSteps are the values of Contracts to try. Groups of eight serve best, so all but one round have those.
var contractSteps = []int{0, 3, 5, 6, 8, 9, 11, 12}

// MergeSpec is the part of a Spec that says how many anneals make one read, and how.
type MergeSpec struct {
	// Merges is the rounds of a tournament in which 2^Merges anneals are merged into one read.
	Merges int `json:"merges,omitempty"`

	// Contracts makes each read from 2^Contracts anneals, by contracting groups of them and then of
	// the groups' winners. It takes the place of Merges.
	Contracts int `json:"contracts,omitempty"`
}

// Anneals returns how many anneals make one read.
func (s MergeSpec) Anneals() int { return 1 << (s.Merges + s.Contracts) }

// MergeStart returns the sampler to go on from, when single anneals like spec's seldom agree on the lowest energy.
// It merges as much as a model of this size usually needs, which spares the pilot the rounds that lead there.
func (p *Problem) MergeStart(spec Spec, wantsHigher bool) (_ Spec, ok bool) {
	if !p.HasContraction() || wantsHigher || spec.Method != Annealing {
		return spec, false
	}
	spec.Sweeps, spec.MergeSpec = 256, MergeSpec{Contracts: 6}
	return spec, true
}

// MergeVariations returns the samplers that merge a step less or more than spec does, and are worth a trial beside it.
// Contraction leaves too few of the higher states, so it is not offered where those are wanted.
func (p *Problem) MergeVariations(spec Spec, sweepsStep int, wantsHigher bool) (specs []Spec) {
	if !p.HasMerges() {
		return nil
	}
	if fewer, ok := p.mergeStep(spec, -1, wantsHigher); ok {
		specs = append(specs, fewer)
	}
	if more, ok := p.mergeStep(spec, 1, wantsHigher); ok {
		shorter := more
		shorter.Sweeps /= sweepsStep
		specs = append(specs, more, shorter)
	}
	return specs
}

func (p *Problem) mergeStep(spec Spec, steps int, wantsHigher bool) (_ Spec, ok bool) {
	if !p.HasContraction() || wantsHigher {
		spec.Merges += mergesStep * steps
		return spec, spec.Merges >= 0 && spec.Merges <= mostMerges
	}
	place := slices.Index(contractSteps, spec.Contracts) + steps
	if place < 0 || place >= len(contractSteps) {
		return spec, false
	}
	spec.Contracts = contractSteps[place]
	return spec, true
}
