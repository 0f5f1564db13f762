package engine

import (
	"fairenum/internal/annealer"
	"fairenum/internal/model"
)

// A sampler that ends warm gives each state of a higher energy less than each lower one. So the
// highest objectives of a level are the last to have their samples, and the pilot aims at those.

// topShare of the energies that a level is known to span, counted from the highest, is the pilot's aim.
const topShare = 4 // one in this many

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

// warmerWindows returns narrow windows that end warmer than a long range does. Such a range
// passes each temperature so fast that it acts as a quench, and its neighbours lie too far apart.
func (s *Setup) warmerWindows(spec annealer.Spec) (specs []annealer.Spec) {
	const windows = 4
	if !s.excited || !s.tunesBeta() || spec.Cold <= windowWidth*windowWidth*spec.Hot {
		return nil
	}
	for range windows {
		spec.Cold /= 2
		spec.Hot = spec.Cold / windowWidth
		specs = append(specs, spec)
	}
	return specs
}
