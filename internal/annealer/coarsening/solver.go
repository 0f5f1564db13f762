package coarsening

import (
	"math"
	"math/rand/v2"
	"slices"
)

// groupSize is the states that make one. With fewer, spins that do not belong together too often agree in all of them.
const (
	groupSize = 1 << groupBits
	groupBits = 4
)

const (
	// An anneal starts at firstHeat times a layer's typical field.
	warmSweeps, coldSweeps = 8, 2
	firstHeat              = 0.5

	// A layer stalls if it keeps more than three quarters of its spins, and the heat is then halved.
	mostStalls = 3

	spinWork, bondWork = 4, 1 // of a visit
)

// noise holds evenly spaced quantiles of the exponential distribution. They are rounded, which hides how a processor computes them.
var noise = func() (quantiles [256]float64) {
	for i := range quantiles {
		quantiles[i] = float64(float32(-math.Log((float64(i) + 0.5) / float64(len(quantiles)))))
	}
	return quantiles
}()

// solver makes one state from a group of states, for one goroutine.
type solver struct {
	work int64 // so far, in about nanoseconds

	random        *rand.PCG
	ties          float64
	layers        []*layer
	signs, fields []float64
}

// newSolver returns a solver to which energies are equal if they differ by no more than ties.
func newSolver(g *bondGraph, ties float64, random *rand.PCG) *solver {
	return &solver{random: random, ties: ties, layers: []*layer{{graph: g}}, signs: make([]float64, g.Len()), fields: make([]float64, g.Len())}
}

// solve takes the groupSize states from the lane first on, with their energies. It writes a state that is as good as any of them to a lane of winners.
func (s *solver) solve(words []uint64, first int, energies []float64, winners []uint64, lane int) {
	top := s.layers[0]
	top.words, top.energies = top.words[:0], append(top.energies[:0], energies...)
	for _, word := range words[:top.graph.Len()-1] {
		top.words = append(top.words, word>>first)
	}
	top.words = append(top.words, math.MaxUint64)
	s.improve(0, 0, firstHeat)
	inverted := ^top.words[len(top.words)-1]
	for v, word := range top.words[:len(top.words)-1] {
		winners[v] = winners[v]&^(1<<lane) | (word^inverted)>>top.best&1<<lane
	}
}

// improve leaves a layer with a best state that has gained from all layers below it.
func (s *solver) improve(depth, stalls int, heat float64) {
	l := s.layers[depth]
	lowest := slices.Min(l.energies)
	l.best = slices.IndexFunc(l.energies, func(energy float64) bool { return energy <= lowest+s.ties }) // lanes are alike, so the first is as fair as any
	blocks := l.findBlocks(1<<groupSize - 1)
	s.work += int64(3 * bondWork * len(l.graph.Items))
	if 4*blocks > 3*len(l.words) {
		stalls, heat = stalls+1, heat/2
	}
	if blocks == 1 || stalls > mostStalls {
		return
	}
	if depth+1 == len(s.layers) {
		s.layers = append(s.layers, &layer{graph: &bondGraph{}})
	}
	next := s.layers[depth+1]
	l.coarsen(next)
	hot := heat * next.graph.typicalField()
	for lane := range groupSize {
		if lane != l.best {
			s.anneal(next, lane, hot)
		}
	}
	s.improve(depth+1, stalls, heat)
	l.refine(next)
}

// anneal cools one state of a layer evenly from a temperature to zero.
func (s *solver) anneal(l *layer, lane int, hot float64) {
	g, signs, fields := l.graph, s.signs[:len(l.words)], s.fields[:len(l.words)]
	for v, word := range l.words {
		signs[v] = sign(word, lane)
	}
	for v := range fields {
		var field float64
		for _, b := range g.At(int32(v)) {
			field += b.weight * signs[b.other]
		}
		fields[v] = field
	}
	visited, change := len(g.Items), 0.0
	var bits uint64
	for sweep := range warmSweeps + coldSweeps {
		temperature := hot * float64(max(0, warmSweeps-sweep)) / warmSweeps
		for v, own := range signs {
			bits >>= 8
			if v%8 == 0 {
				bits = s.random.Uint64()
			}
			cost := -2 * own * fields[v]
			if cost > float64(temperature*noise[uint8(bits)])+s.ties || math.Abs(cost) <= s.ties && bits&1 == 0 {
				continue
			}
			signs[v], change = -own, change+cost
			l.words[v] ^= 1 << lane
			bonds, step := g.At(int32(v)), -2*own
			for _, b := range bonds {
				fields[b.other] += step * b.weight
			}
			visited += len(bonds)
		}
	}
	l.energies[lane] += change
	s.work += int64(bondWork*visited + spinWork*(warmSweeps+coldSweeps)*len(signs))
}
