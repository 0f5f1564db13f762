package subgraph

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/cpu"
)

// randomGraph has so many distinct bonds, some of which may be fields.
func randomGraph(random *rand.Rand, variables, count int, heaviest int64, fields bool) *Graph {
	ends := variables
	if fields {
		ends++
	}
	var bonds []bond
	for len(bonds) < count {
		i, j := random.Int32N(int32(ends)), random.Int32N(int32(ends))
		if i < j && !slices.ContainsFunc(bonds, func(b bond) bool { return b.I == i && b.J == j }) {
			bonds = append(bonds, bond{I: i, J: j, Weight: (1 + random.Int64N(heaviest)) * (1 - 2*random.Int64N(2))})
		}
	}
	return NewGraph(variables, bonds)
}

func noiseFrom(random *rand.Rand) func(int) []uint64 {
	return func(count int) []uint64 {
		words := make([]uint64, count)
		for i := range words {
			words[i] = random.Uint64()
		}
		return words
	}
}

// similarStates differ in about one lane of 32, so that some bonds are kept and some are not.
func similarStates(random *rand.Rand, variables int) []uint64 {
	states := make([]uint64, variables)
	for v := range states {
		states[v] = random.Uint64() & random.Uint64() & random.Uint64() & random.Uint64() & random.Uint64()
	}
	return states
}

func (g *Graph) energy(spins []uint64, lane int) (energy int64) {
	spins = append(slices.Clip(spins), 0)
	for _, b := range g.bonds {
		energy += b.Weight * int64((spins[b.I]^spins[b.J])>>lane&1)
	}
	return energy
}

// With a dense graph, the width forces joins and fixed blocks. A sweep must keep the distribution all the same.
func TestSweepsDrawFromTheBoltzmannDistribution(t *testing.T) {
	const variables, beta, rounds = 14, 0.35, 1500
	for _, fields := range []bool{false, true} {
		random := rand.New(rand.NewPCG(1, 2))
		g, noise := randomGraph(random, variables, 80, 3, fields), noiseFrom(random)
		g.reach *= 8 // smaller units, in which β is rounded less
		chooser := g.NewChooser(1)
		var programs []*Program
		for range 4 {
			programs = append(programs, chooser.Next(similarStates(random, variables)), chooser.Next(noise(variables)), chooser.Next(noise(variables)))
		}
		observed, spins := make([]float64, len(g.bonds)), append(noise(variables), 0)
		for round := range rounds {
			kernels()[0].Sweep(programs[round%len(programs)], beta, spins, noise)
			for i, b := range g.bonds {
				observed[i] += float64(bits.OnesCount64(spins[b.I]^spins[b.J])) / (lanes * rounds)
			}
		}
		require.InDeltaSlice(t, g.exactShares(beta), observed, 0.02)
	}
}

// exactShares returns, for each bond, the chance that its ends differ.
func (g *Graph) exactShares(beta float64) []float64 {
	shares, spins, total := make([]float64, len(g.bonds)), make([]uint64, g.variables+1), 0.0
	for state := range uint64(1) << g.variables {
		for v := range spins {
			spins[v] = state >> v & 1
		}
		weight := math.Exp(-beta * float64(g.energy(spins, 0)))
		total += weight
		for i, b := range g.bonds {
			shares[i] += weight * float64(spins[b.I]^spins[b.J])
		}
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares
}

// A frustrated ring fits in one subgraph, and any one of its bonds may break.
func TestOneColdSweepDrawsEvenlyAmongTies(t *testing.T) {
	const variables, beta, rounds = 9, 20, 500
	var bonds []bond
	for v := range int32(variables) {
		bonds = append(bonds, bond{I: v, J: (v + 1) % variables, Weight: -1})
	}
	noise := noiseFrom(rand.New(rand.NewPCG(3, 3)))
	p := NewGraph(variables, bonds).NewChooser(1).Next(noise(variables))
	require.True(t, p.Suits(beta))
	broken := make([]float64, variables)
	for range rounds {
		spins := make([]uint64, variables)
		kernels()[0].Sweep(p, beta, spins, noise)
		for i, b := range bonds {
			broken[i] += float64(bits.OnesCount64(^(spins[b.I] ^ spins[b.J]))) * variables / (lanes * rounds)
		}
	}
	require.InDeltaSlice(t, slices.Repeat([]float64{1}, variables), broken, 0.25)
}

func TestKernelsAgreeAndColdSweepsGoDownhill(t *testing.T) {
	const variables = 300
	for seed, heaviest := range []int64{1, 7, 1 << 30} {
		random := rand.New(rand.NewPCG(uint64(seed), 4))
		g := randomGraph(random, variables, 3*variables, heaviest, seed > 0)
		chooser, spins := g.NewChooser(1), noiseFrom(random)(variables)
		for turn := range 4 {
			p, before := chooser.Next(similarStates(random, variables)), slices.Clone(spins)
			beta := []float64{leastCurvature, 40, mostCurvature, mostCurvature}[turn] * p.scale * 6 * math.Ln2 / curvatureUnit
			require.True(t, p.Suits(beta))
			for i, k := range kernels() {
				after := slices.Clone(before)
				if k.Sweep(p, beta, after, noiseFrom(rand.New(rand.NewPCG(5, 5)))); i == 0 {
					spins = after
				}
				require.Equal(t, spins, after, "kernel %d", i)
			}
			require.NotEqual(t, before, spins)
			for lane := 0; turn >= 2 && lane < lanes; lane++ {
				require.LessOrEqual(t, beta*float64(g.energy(spins, lane)-g.energy(before, lane)), 30.0)
			}
		}
	}
}

// kernels returns those that the processor can run, fastest first.
func kernels() (usable []Kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW {
		usable = append(usable, KernelNamed("avx512"))
	}
	if cpu.X86.HasAVX2 {
		usable = append(usable, KernelNamed("avx2"))
	}
	if cpu.ARM64.HasASIMD {
		usable = append(usable, KernelNamed("neon"))
	}
	return append(usable, KernelNamed("portable"))
}
