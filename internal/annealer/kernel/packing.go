package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"fairenum/internal/model"
)

const (
	packWords     = 8  // per vertex, so 512 replicas
	chunkVertices = 16 // so that a chunk's noise stays in the first-level cache
	chanceDigits  = 6  // significant bits of a probability
	rarestChance  = 20 // a probability below 2^−20 is zero
	mostOrders    = 8
	orderWords    = 100_000 // of all orders in one direction, so that they stay in the second-level cache
	swapChance    = 0.25
)

// packing walks among independent sets only, for models that reward every variable alike and
// forbid pairs. Cliques are such models. With no conflict to count, a lane needs just one bit,
// and a vertex can take its single rival's place at no cost.
//
// That swap is undone at the rival's turn rather than at its own, so a sweep in fixed order
// favours late vertices. Sweeps therefore take turns among several orders, and swaps get rare in the quench.
type packing struct {
	reward    float64
	orders    [][][]int32
	vertices  int
	conflicts int
	sums      *EnergySums
}

// newPacking returns nil unless every ground state of the model is a largest independent set.
func newPacking(l *landscape) *packing {
	n := l.Variables()
	if l.Vartype != model.Binary || !l.HasOnly(QuadraticTerms) || len(l.Pairs) == 0 {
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
	if !setMoves.On() {
		return nil
	}
	conflictFree := *l.Model
	conflictFree.Pairs = nil
	p := &packing{reward: reward.Float(), vertices: n, conflicts: len(l.Pairs), sums: newEnergySums(&conflictFree, packWords)}
	p.shuffle(l)
	return p
}

// shuffle makes the orders in which sweeps visit the vertices, each followed by its reverse.
func (p *packing) shuffle(l *landscape) {
	random := rand.New(rand.NewPCG(0, 0))
	for range min(max(orderWords/(2*p.conflicts), 1), mostOrders) {
		order := random.Perm(p.vertices)
		p.orders = append(p.orders, packChunks(l, order))
		slices.Reverse(order)
		p.orders = append(p.orders, packChunks(l, order))
	}
}

// packChunks lists, for each vertex, its place among the spins, the number of its rivals, and their places.
func packChunks(l *landscape, order []int) (chunks [][]int32) {
	var instructions []int32
	for vertices := range slices.Chunk(order, chunkVertices) {
		for _, v := range vertices {
			instructions = append(instructions, int32(packWords*v), int32(len(l.incidence.Pairs(v))))
			l.incidence.Neighbours(l.Model, v, func(rival int) { instructions = append(instructions, int32(packWords*rival)) })
		}
		chunks, instructions = append(chunks, slices.Clone(instructions)), instructions[:0]
	}
	return chunks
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

func (*packing) Stride() int { return packWords }

// start grows a set from nothing. Joining is rare at first, or the first vertex would always get in.
func (p *packing) Start(w *Workspace, spins []uint64) {
	clear(spins)
	w.Turns = 0
	for wait := slices.Repeat([]int32{-1}, bits.Len(uint(p.vertices))+2); len(wait) > 0; wait = wait[1:] {
		p.sweep(w, spins, nil, wait, nil)
	}
}

func (p *packing) At(beta float64, late bool) Sweep {
	leave, swap := digitsOf(math.Exp(-beta*p.reward)), digitsOf(swapChance)
	if late {
		swap = digitsOf(swapChance / 2)
	}
	return func(w *Workspace, spins []uint64) { p.sweep(w, spins, leave, nil, swap) }
}

func (p *packing) sweep(w *Workspace, spins []uint64, leave, wait, swap []int32) {
	for i, chunk := range p.orders[w.Turns%len(p.orders)] {
		vertices := min(chunkVertices, p.vertices-i*chunkVertices)
		w.pack(chunk, spins, w.Random(vertices*(len(leave)+len(wait)+len(swap))*packWords), leave, wait, swap)
	}
	w.Turns++
}

func (p *packing) Work(float64) float64 { return float64(20 + 28*p.vertices + 3*p.conflicts) }

func (p *packing) Energies() *EnergySums { return p.sums }
