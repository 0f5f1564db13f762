package annealer

import "unsafe"

// dynamics is a way to update replicas at a temperature.
type dynamics interface {
	// stride returns the words that one variable takes. There are 64 replicas to a word.
	stride() int
	// start puts the replicas in states that do not depend on earlier ones.
	start(w *workspace, spins []uint64)
	// at returns a sweep at β. Late ones, in the quench, may trade speed of mixing for evenness.
	at(beta float64, late bool) sweep
	// work returns the cost of such a sweep, without compiling anything.
	work(beta float64) float64
	energies() *energySums
}

type sweep func(w *workspace, spins []uint64)

// workspace is what one goroutine needs to run kernels.
type workspace struct {
	*kernel
	random   streams
	noise    []uint64
	nibbles  []uint64 // a copy of the spins for the layouts with quads
	lastQuad [4]uint64
	turns    int // sweeps since the start, for dynamics that alternate
}

func newWorkspace(k *kernel, seed int64) *workspace {
	return &workspace{kernel: k, random: newStreams(seed), noise: aligned((chunkMoves + 2) * noiseWords)}
}

// draw returns at least count random words, valid until the next call.
func (w *workspace) draw(count int) []uint64 {
	count = (count + 7) &^ 7
	if count > len(w.noise) {
		w.noise = aligned(count)
	}
	w.fill(&w.random, w.noise[:count])
	return w.noise[:count]
}

// aligned returns zeroed words that start on a cache line, so that no vector straddles two.
func aligned(count int) []uint64 {
	buffer := make([]uint64, count+8)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) % 64 / 8)
	return buffer[skip : skip+count]
}

// metropolis makes each move of a list in turn.
type metropolis struct {
	programs   []*program
	energySums *energySums
}

func (*metropolis) stride() int { return 1 }

func (*metropolis) start(w *workspace, spins []uint64) { copy(spins, w.draw(len(spins))) }

func (d *metropolis) at(beta float64, _ bool) sweep {
	p := suiting(d.programs, beta)
	accept := newAcceptance(p.encoding, beta*p.unit)
	return func(w *workspace, spins []uint64) {
		listing := p.listingFor(w.kernel)
		if listing.layout.usesNibbles() {
			w.copyToNibbles(spins)
		}
		run := w.sweep[listing.layout][p.format]
		for i, chunk := range listing.chunks() {
			moves := min(chunkMoves, p.moves-i*chunkMoves)
			run(chunk, spins, w.draw((moves+2)*noiseWords), w.nibbles, &accept)
		}
	}
}

func (d *metropolis) work(beta float64) float64 { return suiting(d.programs, beta).work() }

func (d *metropolis) energies() *energySums { return d.energySums }
