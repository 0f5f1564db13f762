package kernel

import (
	"math/rand/v2"
	"unsafe"

	"fairenum/internal/annealer/sampler"
)

// Dynamics is a way to update replicas at a temperature.
type Dynamics interface {
	// Stride returns the words that one variable takes. There are 64 replicas to a word.
	Stride() int
	// Start puts the replicas in states that do not depend on earlier ones.
	Start(w *Workspace, spins []uint64)
	// At returns a sweep at β. Late ones, in the quench, may trade speed of mixing for evenness.
	At(beta float64, late bool) Sweep
	// Work returns the cost of such a sweep, without compiling anything.
	Work(beta float64) float64
	Energies() *EnergySums
}

// Sweep tries each move once.
type Sweep func(w *Workspace, spins []uint64)

// Workspace is what one goroutine needs to run kernels.
type Workspace struct {
	*Kernel
	random   streams
	noise    []uint64
	nibbles  []uint64 // a copy of the spins for the layouts with quads
	lastQuad [4]uint64
	Turns    int // sweeps since the start, for dynamics that alternate
}

// NewWorkspace returns a workspace whose random numbers depend on the seed alone.
func NewWorkspace(k *Kernel, seed int64) *Workspace {
	return &Workspace{Kernel: k, random: newStreams(seed), noise: aligned((chunkMoves + 2) * noiseWords)}
}

// Random returns at least count random words, valid until the next call.
func (w *Workspace) Random(count int) []uint64 {
	count = (count + 7) &^ 7
	if count > len(w.noise) {
		w.noise = aligned(count)
	}
	w.fill(&w.random, w.noise[:count])
	return w.noise[:count]
}

// SideStream returns a generator that is seeded from the workspace's own, without advancing that.
func (w *Workspace) SideStream() *rand.Rand {
	return rand.New(rand.NewPCG(sampler.SplitMix(w.random[0]), sampler.SplitMix(w.random[1])))
}

// NewSpins returns room for the replicas. An empty model gets one variable, so that the kernels have words to point at.
func NewSpins(d Dynamics, variables int) []uint64 { return aligned(max(variables, 1) * d.Stride()) }

// aligned returns zeroed words that start on a cache line, so that no vector straddles two.
func aligned(count int) []uint64 {
	buffer := make([]uint64, count+8)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) % 64 / 8)
	return buffer[skip : skip+count]
}

// metropolis makes each move of a list in turn.
type metropolis struct {
	programs []*program
	sums     *EnergySums
}

func (*metropolis) Stride() int { return 1 }

func (*metropolis) Start(w *Workspace, spins []uint64) { copy(spins, w.Random(len(spins))) }

func (d *metropolis) At(beta float64, _ bool) Sweep {
	p := suiting(d.programs, beta)
	accept := newAcceptance(p.encoding, beta*p.unit)
	return func(w *Workspace, spins []uint64) {
		listing := p.listingFor(w.Kernel)
		if listing.layout.usesNibbles() {
			w.copyToNibbles(spins)
		}
		run := w.sweep[listing.layout][p.format]
		for i, chunk := range listing.chunks() {
			moves := min(chunkMoves, p.moves-i*chunkMoves)
			run(chunk, spins, w.Random((moves+2)*noiseWords), w.nibbles, &accept)
		}
	}
}

func (d *metropolis) Work(beta float64) float64 { return suiting(d.programs, beta).work() }

func (d *metropolis) Energies() *EnergySums { return d.sums }
