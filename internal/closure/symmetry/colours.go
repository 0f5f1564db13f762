package symmetry

import (
	"math"
	"math/bits"

	"fairenum/internal/model"
)

const (
	mostRounds     = 16
	mostRoundSteps = 30 << 20 // in all rounds, unless that is fewer than leastRounds
	leastRounds    = 3
)

// mix scatters the bits of a number.
func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0x6a09e667f3bcc909, 0x9e3779b97f4a7c15)
	high, low = bits.Mul64(high^low, 0xbb67ae8584caa73b)
	return high ^ low
}

func hashInt(value model.Int) uint64 {
	low, _ := value.Int64()
	return mix(mix(uint64(low)) + math.Float64bits(value.Float()))
}

// colouring gives the variables of a quadratic model colours that every symmetry keeps. If all differ,
// a symmetry can only flip, and the flips that keep such a model are its mirrors.
type colouring struct {
	model   *model.Model
	colours []uint64
	unused  []int32  // they are left out, since their symmetries are known
	bonds   []uint32 // by pair: its colour
	sums    []uint64
	seen    []uint64 // a hash table of colours
	rounds  int      // that are left
}

// newColouring lets rounded weights count only by their signs, and by the sum of their sizes at each variable.
func newColouring(m *model.Model, shown model.Projection, rounding model.Int) *colouring {
	n, field := m.Variables(), spinFields(m)
	c := &colouring{
		model: m, colours: make([]uint64, n), bonds: make([]uint32, len(m.Pairs)), sums: make([]uint64, n),
		rounds: min(max(mostRoundSteps/(1+m.Size()), leastRounds), mostRounds),
	}
	signs, sizes := make([]int8, n), make([]float64, n)
	gap, smallest := 4*rounding.Float(), math.Inf(1) // the fields of bits are four times their part of the energy
	for v := range n {
		h := field(v)
		if signs[v] = int8(h.Sign()); signs[v] != 0 {
			c.colours[v], sizes[v] = hashInt(h.Abs()), h.Abs().Float()
			smallest = min(smallest, sizes[v])
		}
	}
	for k, pair := range m.Pairs {
		weight := m.Couplings.Float(k)
		size := math.Abs(weight)
		sizes[pair.I], sizes[pair.J], smallest = sizes[pair.I]+size, sizes[pair.J]+size, min(smallest, size)
		if gap > 0 {
			weight /= size
		}
		if sign := signs[pair.I] * signs[pair.J]; sign != 0 { // no flip changes whether a bond agrees with two fields
			weight *= float64(sign)
		} else {
			weight = math.Abs(weight)
		}
		c.bonds[k] = uint32(mix(math.Float64bits(weight)))
	}
	if gap > 0 {
		c.colours = sizeColours(sizes, gap)
	}
	if smallest <= gap { // that weight may stand for none, so neighbours and signs say nothing
		c.rounds = 0
	}
	for v := range n {
		if !shown.Shows(v) {
			c.colours[v]++
		}
		if sizes[v] == 0 {
			c.unused = append(c.unused, int32(v))
		}
	}
	c.seen = make([]uint64, 2<<bits.Len(uint(n-len(c.unused))))
	return c
}

// separate refines the colours, and reports whether those of the used variables then all differ.
func (c *colouring) separate() (apart bool) {
	if apart = c.refine(); apart || c.rounds == 0 {
		return apart
	}
	added := addCycles(c.model, c.colours)
	return added && c.refine()
}

// refine mixes the colours of neighbours into each other, while that tells more variables apart.
func (c *colouring) refine() bool {
	for before := 1; c.rounds > 0; {
		c.rounds--
		for k, pair := range c.model.Pairs {
			bond := uint64(c.bonds[k])
			c.sums[pair.I] += mix(c.colours[pair.J] + bond)
			c.sums[pair.J] += mix(c.colours[pair.I] + bond)
		}
		for v, sum := range c.sums {
			c.colours[v], c.sums[v] = mix(c.colours[v]+mix(sum))|1, 0
		}
		distinct := c.distinct()
		if distinct == len(c.colours)-len(c.unused) {
			return true
		} else if distinct <= before {
			break
		}
		before = distinct
	}
	return false
}

func (c *colouring) distinct() (count int) {
	clear(c.seen)
	mask, unused := uint64(len(c.seen)-1), c.unused
	for v, colour := range c.colours {
		if len(unused) > 0 && int(unused[0]) == v {
			unused = unused[1:]
			continue
		}
		at := colour >> 1 & mask
		for c.seen[at] != 0 && c.seen[at] != colour {
			at = (at + 1) & mask
		}
		if c.seen[at] == 0 {
			c.seen[at] = colour
			count++
		}
	}
	return count
}
