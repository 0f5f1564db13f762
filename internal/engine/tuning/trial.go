package tuning

import (
	"math"
	"slices"

	"fairenum/internal/annealer"
	"fairenum/internal/model"
)

const (
	enoughHits   = 12 // that a trial needs before its rate means anything
	keptEnergies = 2 * enoughHits

	// A longer anneal is nearer to equilibrium, so it is preferred until it costs this power of its length.
	lengthPreference = 0.3

	// fairnessPower turns a ratio of collision rates, which is 1 + (relative spread of the shares)²,
	// into the extra samples that the bias would cost.
	fairnessPower = 8

	// A trial counts as less fair than another only if their collision rates stay apart when each
	// is moved this many standard errors towards the other.
	collisionMargin = 1.5
)

// trial is one sampler in a round of the pilot, and what its reads showed.
type trial struct {
	Sampler annealer.Spec `json:"sampler"`
	Reads   int           `json:"reads"`

	Work       int64         `json:"work"`
	Lowest     []energyCount `json:"lowest"`     // the few lowest energies, ascending
	Hits       float64       `json:"hits"`       // reads within the tolerance of the lowest
	Collisions float64       `json:"collisions"` // pairs of hits that are the same state
}

type energyCount struct {
	Energy model.Int `json:"energy"`
	Reads  int       `json:"reads"`
}

func (t *trial) measure(s *Tuner, reads *annealer.Reads, work int64) {
	counts := make([]energyCount, len(reads.Energies))
	for energyPlace, energy := range reads.Energies {
		counts[energyPlace].Energy = energy
	}
	ceiling := slices.MinFunc(reads.Energies, model.Int.Cmp).Add(s.options.Tolerance)
	states := model.NewStateSet(s.model.Variables())
	var hits []float64
	for i, energyPlace := range reads.EnergyPlaces {
		counts[energyPlace].Reads++
		if reads.Energies[energyPlace].Cmp(ceiling) > 0 {
			continue
		}
		place, added := states.Add(reads.State(i))
		if added {
			hits = append(hits, 0)
		}
		t.Hits, t.Collisions = t.Hits+1, t.Collisions+hits[place]
		hits[place]++
	}
	slices.SortFunc(counts, func(a, b energyCount) int { return a.Energy.Cmp(b.Energy) })
	t.Work, t.Lowest = work, slices.Clone(counts[:min(len(counts), keptEnergies)])
}

// commonEnergy returns the lowest energy that enough of the reads reach.
func (t *trial) commonEnergy() model.Int {
	reads := 0
	for _, low := range t.Lowest {
		reads += low.Reads
		if reads >= enoughHits {
			return low.Energy
		}
	}
	return t.Lowest[len(t.Lowest)-1].Energy
}

func (t *trial) reaching(threshold model.Int) (reads float64) {
	for _, low := range t.Lowest {
		if low.Energy.Cmp(threshold) <= 0 {
			reads += float64(low.Reads)
		}
	}
	return reads
}

// collisionRate returns the chance that two hits are the same state, z standard errors from the
// estimate. A fair sampler has the lowest.
func (t *trial) collisionRate(z float64) float64 {
	return max(0, t.Collisions+float64(z*math.Sqrt(t.Collisions+1))) / max(1, t.Hits*(t.Hits-1)/2)
}

// score weighs hits per work, z standard errors from the estimate, against length and bias.
// Hits per work alone would choose fast quenches, which are the least fair.
func (t *trial) score(threshold model.Int, z, fairest float64) float64 {
	hits, length := t.reaching(threshold), float64(t.Sampler.Sweeps)*float64(t.Sampler.Traits().Anneals)
	score := (hits + float64(z*math.Sqrt(hits))) / float64(t.Work) * math.Pow(length, lengthPreference)
	if rate := t.collisionRate(-collisionMargin); rate > fairest {
		score *= math.Pow(fairest/rate, fairnessPower)
	}
	return score
}
