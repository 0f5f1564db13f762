package annealer

import (
	"math"
	"math/rand/v2"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// textbook is the usual scalar annealer for spins, as the yardstick of the benchmarks: one
// replica, a cached field for each spin, and an exponential only where a flip is in doubt.
type textbook struct {
	linear []float64
	bonds  [][]bond
	random *rand.PCG
}

type bond struct {
	neighbour int
	coupling  float64
}

func newTextbook(m *model.Model) *textbook {
	t := &textbook{linear: make([]float64, m.Variables()), bonds: make([][]bond, m.Variables()), random: rand.NewPCG(1, 1)}
	for i := range t.linear {
		t.linear[i] = m.Objective(m.Linear.At(i)).Float()
	}
	for k, pair := range m.Pairs {
		coupling := m.Objective(m.Couplings.At(k)).Float()
		t.bonds[pair.I] = append(t.bonds[pair.I], bond{int(pair.J), coupling})
		t.bonds[pair.J] = append(t.bonds[pair.J], bond{int(pair.I), coupling})
	}
	return t
}

// anneal returns the final energy.
func (t *textbook) anneal(spec Spec) (energy float64) {
	spins, field := make([]float64, len(t.linear)), append([]float64(nil), t.linear...)
	for i := range spins {
		spins[i] = float64(t.random.Uint64()>>63)*2 - 1
		for _, b := range t.bonds[i] {
			field[b.neighbour] += b.coupling * spins[i]
		}
	}
	for sweep := range spec.Sweeps {
		beta := sampler.Between(spec.Hot, spec.Cold, float64(sweep)/float64(spec.Sweeps-1))
		for i := range spins {
			cost := -2 * spins[i] * field[i] * beta
			if cost > 0 && (cost > 44 || float64(t.random.Uint64()>>11)/(1<<53) >= math.Exp(-cost)) {
				continue
			}
			spins[i] = -spins[i]
			change := 2 * spins[i]
			for _, b := range t.bonds[i] {
				field[b.neighbour] += b.coupling * change
			}
		}
	}
	for i, spin := range spins {
		energy += spin * (field[i] + t.linear[i]) / 2
	}
	return energy
}
