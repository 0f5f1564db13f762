package engine

import (
	"slices"

	"fairenum/internal/annealer"
	"fairenum/internal/model"
)

// A sampler that ends warm gives each state of a higher energy less than each lower one. So the
// highest objectives of a level are the last to have their samples, and the pilot aims at those.

const (
	// The pilot aims at the highest energies that a level is known to span: one part in topShare.
	topShare = 4

	// mostSuppression bounds the last β times the energy that a level spans. In equilibrium, a highest
	// state then gets at least e^−6, or one in 400, of a best state's samples.
	mostSuppression = 6
)

// pilotCeiling returns the energy up to which the reads of pilotReads are hits, or nil before the first level.
func (e *enumeration) pilotCeiling() *model.Int {
	switch {
	case e.rule.Level == 0:
		return nil
	case e.setup.excited:
		return &model.Int{}
	}
	return &e.ceiling
}

// pilotReads returns the reads as the pilot is to judge them. Where excited states are wanted, an
// energy is replaced by how far it lies from the aim, on either side.
func (e *enumeration) pilotReads(reads *annealer.Reads) *annealer.Reads {
	if !e.setup.excited {
		return reads
	}
	judged := annealer.Reads{States: reads.States, EnergyPlaces: make([]int32, reads.Len())}
	places, newPlaces := map[model.Int]int32{}, make([]int32, len(reads.Energies))
	for i, energy := range reads.Energies {
		distance := e.distanceFromAim(energy)
		if _, known := places[distance]; !known {
			places[distance], judged.Energies = int32(len(judged.Energies)), append(judged.Energies, distance)
		}
		newPlaces[i] = places[distance]
	}
	for i, place := range reads.EnergyPlaces {
		judged.EnergyPlaces[i] = newPlaces[place]
	}
	return &judged
}

// distanceFromAim is 0 within the aim. Any other energy gets more than the tolerance, so that a trial does not count it as a hit.
func (e *enumeration) distanceFromAim(energy model.Int) model.Int {
	scale, top, ceiling := model.NewInt(topShare), e.Level.Excited.Top, e.ceiling
	if e.rule.Level == 0 {
		ceiling = *e.setup.target
	}
	distance := energy.Sub(ceiling).Mul(scale)
	if distance.Sign() <= 0 {
		distance = top.Sub(energy).Mul(scale).Sub(top.Sub(e.Level.Energy))
	}
	if distance.Sign() <= 0 {
		return model.Int{}
	}
	return distance.Add(e.setup.tolerance)
}

// keptWarm returns the sampler, made to end warm enough for the level's highest states. Without that the pilot
// may choose a cold one for the local minima that it finds there, and never sample the other states.
func (e *enumeration) keptWarm(spec annealer.Spec) annealer.Spec {
	s, width := e.setup, e.Level.Excited.Top.Sub(e.Level.Energy)
	if s.settings.Lowest <= 1 {
		width = model.Lower(s.tolerance, e.highest.Sub(e.Level.Energy))
	}
	if !s.excited || !s.tunesBeta() || e.rule.Level == 0 || width.Sign() <= 0 {
		return spec
	}
	chill := 1 + float64(spec.Merges)/2 // a round of merging drops excitations, as a colder end does
	coldest := mostSuppression / chill / min(max(model.Decimal{Mantissa: width, Exponent: s.model.Exponent}.Float(), 1e-200), 1e200)
	if spec.Cold > coldest {
		spec.Cold = annealer.Tidy(coldest)
		spec.Hot = min(spec.Hot, annealer.Tidy(spec.Cold/windowWidth))
	}
	return spec
}

// beginRound starts a round of the pilot around the run's sampler.
func (p *planner) beginRound(e *enumeration) {
	p.Sampler = e.keptWarm(p.Sampler)
	if p.Pilot.begin(e.setup, p.Sampler); !e.setup.excited {
		return
	}
	var trials []trial
	for _, t := range p.Pilot.Trials {
		if t.Sampler = e.keptWarm(t.Sampler); !slices.ContainsFunc(trials, func(other trial) bool { return other.Sampler == t.Sampler }) {
			trials = append(trials, t)
		}
	}
	p.Pilot.Trials = trials
}
