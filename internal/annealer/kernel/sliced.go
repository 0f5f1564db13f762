package kernel

import (
	"math"
	"slices"
	"sync"
)

const (
	slicedWords      = 8       // per variable, so 512 replicas
	slicedChunkMoves = 16      // so that a chunk's noise stays in the first-level cache
	slicedGroup      = 8       // edges that are counted at a time
	slicedWeight     = 2       // of every edge, but for its sign
	slicedHeader     = 3 + 2*8 // words of a move before its edges
	slicedGroupWork  = 7.3

	// slicedAdvantage is the share of the other layouts' work below which slicing repays its larger bundles.
	slicedAdvantage = 0.7
)

// slicedPrices holds the work of a move in each format, for all 512 replicas.
var slicedPrices = [formats]float64{table: 66, tiers: 85, words: 110}

// slicedFlips makes single flips on spins whose couplings all have one size. A field is then a count of
// neighbours, and 512 of them are counted at once, with one vector for each bit of the counts.
// Each word of replicas makes the moves that the masked layout would make with its part of the noise.
type slicedFlips struct {
	programs []*program
	moves    int
	groups   float64
	chunks   func() [][]int32
	masked   [formats]func() [][]int32 // for a kernel without this layout
	sums     *EnergySums
}

// newSlicedFlips takes single flips with their programs. It returns nil unless slicing suits them.
func newSlicedFlips(l *landscape, moves []move, programs []*program) *slicedFlips {
	d, maker := &slicedFlips{programs: programs, moves: len(moves)}, fieldMaker{landscape: l}
	pays := func() bool { return d.formatWork(programs[0].format) <= slicedAdvantage*slicedWords*programs[0].work() }
	if !pays() { // even before any edge is counted, as on a lattice
		return nil
	}
	for _, m := range moves {
		field := maker.field(m, l.Grain)
		if len(field.products) > 0 || field.reach() > math.MaxInt8 ||
			slices.ContainsFunc(field.edges, func(e edge) bool { return math.Abs(e.weight) != slicedWeight }) {
			return nil
		}
		d.groups += float64(len(appendSliced(nil, m, field))-slicedHeader) / slicedGroup
	}
	if !pays() || !slicing.On() {
		return nil
	}
	compiled := func(write moveWriter) func() [][]int32 {
		return sync.OnceValue(func() [][]int32 { return l.compile(moves, l.Grain, slicedChunkMoves, write) })
	}
	for _, p := range programs {
		d.masked[p.format] = compiled(p.writer(masked, slicedWords))
	}
	d.chunks, d.sums = compiled(appendSliced), newEnergySums(l.Model, slicedWords)
	return d
}

// appendSliced encodes a move as
//
//	its variable, words of negative edges, words of positive edges
//	for each bit of the first count: 0 or −1 to AND with the variable, then 0 or −1 to XOR
//	the variables of the negative edges, then of the positive ones, each filled up to whole groups with its own
//
// The kernel adds the negative edges, complements, adds the positive ones, and complements again where the variable is set.
// The first count makes up for the complements and for the filling.
func appendSliced(instructions []int32, m move, field *polynomial) []int32 {
	start, own := len(instructions), slicedWords*m.variable
	instructions = append(instructions, make([]int32, slicedHeader)...)
	whenClear := -int32(field.base) - 1
	whenSet := whenClear + 1
	for i, weight := range []int32{-slicedWeight, slicedWeight} {
		first := len(instructions)
		for _, e := range field.edges {
			if e.weight == float64(weight) {
				instructions = append(instructions, slicedWords*e.variable)
			}
		}
		for (len(instructions)-first)%slicedGroup != 0 {
			instructions, whenSet = append(instructions, own), whenSet+weight
		}
		instructions[start+1+i] = int32(len(instructions) - first)
	}
	instructions[start] = own
	for bit := range 8 {
		instructions[start+3+2*bit], instructions[start+4+2*bit] = -((whenClear ^ whenSet) >> bit & 1), -(whenClear >> bit & 1)
	}
	return instructions
}

func (*slicedFlips) Stride() int { return slicedWords }

func (*slicedFlips) Start(w *Workspace, spins []uint64) { copy(spins, w.Random(len(spins))) }

func (d *slicedFlips) At(beta float64, _ bool) Sweep {
	p := suiting(d.programs, beta)
	accept := newAcceptance(p.encoding, beta*p.unit)
	return func(w *Workspace, spins []uint64) {
		run, chunks, parts := w.sweep[sliced][p.format], d.chunks, 1
		if run == nil {
			run, chunks, parts = w.sweep[masked][p.format], d.masked[p.format], slicedWords
		}
		for i, chunk := range chunks() {
			perWord := (min(slicedChunkMoves, d.moves-i*slicedChunkMoves) + 2) * noiseWords
			noise := w.Random(slicedWords * perWord)
			for word := range parts {
				run(chunk, spins[word:], noise[word*perWord:], nil, &accept)
			}
		}
	}
}

func (d *slicedFlips) formatWork(f format) float64 {
	return 20*slicedWords + float64(slicedPrices[f]*float64(d.moves)) + float64(slicedGroupWork*d.groups)
}

func (d *slicedFlips) Work(beta float64) float64 {
	return d.formatWork(suiting(d.programs, beta).format)
}

func (d *slicedFlips) Energies() *EnergySums { return d.sums }
