package annealer

import (
	"math"
	"slices"

	"fairenum/internal/model"
)

const (
	packWords     = 8  // per vertex, so 512 replicas
	chunkVertices = 16 // so that a chunk's noise stays in the first-level cache
	chanceDigits  = 6  // significant bits of a probability
	rarestChance  = 20 // a probability below 2^−20 is zero
)

// packing walks among independent sets only, for models that reward every variable alike and
// forbid pairs. Cliques are such models. With no conflict to count, a lane needs just one bit,
// and a vertex can take its single rival's place at no cost.
//
// That swap is undone at the rival's turn rather than at its own, so a sweep in fixed order
// favours late vertices a little. Swaps are therefore made rarer in the quench.
type packing struct {
	reward    float64
	chunks    [][]int32 // for each vertex: its place, the number of its rivals, and their places
	vertices  int
	conflicts int
	tally     *tally
}

// newPacking returns nil unless every ground state of the model is a largest independent set.
func newPacking(l *landscape) *packing {
	n := l.Variables()
	if l.Vartype != model.Binary || len(l.ClauseEnds) > 0 || len(l.Pairs) == 0 {
		return nil
	}
	reward := l.Linear.At(0).Neg()
	for v := range n {
		if reward.Sign() <= 0 || l.Linear.At(v).Neg() != reward {
			return nil
		}
	}
	for k := range l.Pairs {
		if l.Couplings.At(k).Cmp(reward) <= 0 {
			return nil
		}
	}
	conflictFree := *l.Model
	conflictFree.Pairs = nil
	p := &packing{reward: reward.Float(), vertices: n, conflicts: len(l.Pairs), tally: newTally(&conflictFree, packWords)}
	var code []int32
	for v := range n {
		code = append(code, int32(packWords*v), int32(len(l.incidence.Pairs(v))))
		l.incidence.Neighbours(l.Model, v, func(rival int) { code = append(code, int32(packWords*rival)) })
		if (v+1)%chunkVertices == 0 || v+1 == n {
			p.chunks, code = append(p.chunks, slices.Clone(code)), code[:0]
		}
	}
	return p
}

// digitsOf returns a probability below 1 in the form that chance takes.
func digitsOf(probability float64) []int32 {
	fraction, exponent := math.Frexp(min(probability, eagerness))
	if probability == 0 || exponent < -rarestChance {
		return nil
	}
	var digits []int32
	value := min(int(math.Round(fraction*(1<<chanceDigits))), 1<<chanceDigits-1)
	for range chanceDigits - exponent {
		if value&1 == 1 || digits != nil { // trailing zeros change nothing
			digits = append(digits, -int32(value&1))
		}
		value >>= 1
	}
	return digits
}

func (*packing) stride() int { return packWords }

func (*packing) start(_ *workspace, spins []uint64) { clear(spins) }

func (p *packing) at(beta float64, late bool) sweep {
	leave, swap := digitsOf(math.Exp(-beta*p.reward)), digitsOf(0.5)
	if late {
		swap = digitsOf(0.25)
	}
	return func(w *workspace, spins []uint64) {
		for i, chunk := range p.chunks {
			vertices := min(chunkVertices, p.vertices-i*chunkVertices)
			w.pack(chunk, spins, w.draw(vertices*(len(leave)+len(swap))*packWords), leave, swap)
		}
	}
}

func (p *packing) work(float64) float64 { return float64(20 + 25*p.vertices + 2*p.conflicts) }

func (p *packing) energies() *tally { return p.tally }
