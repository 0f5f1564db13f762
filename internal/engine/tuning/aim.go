package tuning

import (
	"slices"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// A sampler that ends warm gives each state of a higher energy less than each lower one. So the
// highest objectives of a level are the last to have their samples, and the pilot aims at those.

const (
	// The pilot aims at the highest energies that a level is known to span: one part in topOneIn.
	topOneIn = 4

	// mostSuppression bounds the last β times the energy that a level spans. In equilibrium, a highest
	// state then gets at least e^−6, or one in 400, of a best state's samples.
	mostSuppression = 6
)

// hitCeiling returns the energy up to which the reads of judgedReads are hits, or nil before the first level.
func (s *Tuner) hitCeiling(level Level) *model.Int {
	switch {
	case level.Number == 0:
		return nil
	case s.options.Excited:
		return &model.Int{}
	}
	return &level.Ceiling
}

// judgedReads returns the reads as the pilot is to judge them. Where excited states are wanted, an
// energy is replaced by how far it lies from the aim, on either side.
func (s *Tuner) judgedReads(level Level, reads *annealer.Reads) *annealer.Reads {
	if !s.options.Excited {
		return reads
	}
	judged := sampler.ReadList{Reads: annealer.Reads{States: reads.States, EnergyPlaces: make([]int32, reads.Len())}}
	newPlaces := make([]int32, len(reads.Energies))
	for i, energy := range reads.Energies {
		newPlaces[i] = judged.EnergyPlace(s.distanceFromAim(level, energy))
	}
	for i, place := range reads.EnergyPlaces {
		judged.EnergyPlaces[i] = newPlaces[place]
	}
	return &judged.Reads
}

// distanceFromAim is 0 within the aim. Any other energy gets more than the tolerance, so that a trial does not count it as a hit.
func (s *Tuner) distanceFromAim(level Level, energy model.Int) model.Int {
	scale, top := model.NewInt(topOneIn), level.Top
	distance := energy.Sub(level.Ceiling).Mul(scale)
	if distance.Sign() <= 0 {
		distance = top.Sub(energy).Mul(scale).Sub(top.Sub(level.Best))
	}
	if distance.Sign() <= 0 {
		return model.Int{}
	}
	return distance.Add(s.options.Tolerance)
}

// keptWarm returns the sampler, made to end warm enough for the level's highest states. Without that the pilot
// may choose a cold one for the local minima that it finds there, and never sample the other states.
func (s *Tuner) keptWarm(level Level, spec annealer.Spec) annealer.Spec {
	if !s.options.Excited || !s.tunesBeta() || level.Number == 0 || level.Width.Sign() <= 0 {
		return spec
	}
	chill := 1 + spec.Traits().Chill
	coldest := mostSuppression / chill / min(max(model.Decimal{Mantissa: level.Width, Exponent: s.model.Exponent}.Float(), 1e-200), 1e200)
	if spec.Cold > coldest {
		spec.Cold = sampler.Tidy(coldest)
		spec.Hot = min(spec.Hot, sampler.Tidy(spec.Cold/windowWidth))
	}
	return spec
}

// beginRound starts a round of the pilot around the run's sampler.
func (p *Pilot) beginRound(s *Tuner, level Level) {
	p.Sampler = s.keptWarm(level, p.Sampler)
	p.begin(s)
	if !s.options.Excited {
		return
	}
	var trials []trial
	for _, t := range p.Trials {
		t.Sampler = s.keptWarm(level, t.Sampler)
		if !slices.ContainsFunc(trials, func(other trial) bool { return other.Sampler == t.Sampler }) {
			trials = append(trials, t)
		}
	}
	p.Trials = trials
}
