package span

import (
	"math/rand/v2"

	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
)

// Choices counts how often states make each local choice of a span: whether a block is flipped, and
// whether two blocks that share a coupling are flipped alike.
type Choices struct {
	Counts []int64 // for each choice, the states that make it; the others make its opposite
	States int64

	span  *Span
	pairs []model.Pair
	bits  []uint8
}

// NewChoices returns counts of no states.
func (s *Span) NewChoices() *Choices {
	pairs := s.Problem().Model.Pairs
	return &Choices{span: s, pairs: pairs, Counts: make([]int64, s.Blocks()+len(pairs)), bits: make([]uint8, s.Blocks())}
}

// Add counts a state of the span so many times.
func (c *Choices) Add(s model.State, times int64) {
	for block := range c.bits {
		c.bits[block] = uint8(c.span.flipped(s, int32(block)))
	}
	c.count(times)
}

// AddDraws counts so many states that are drawn uniformly from the span.
func (c *Choices) AddDraws(random *rand.Rand, draws int) {
	drawer := diagram.NewDrawer(&c.span.reduced, len(c.bits))
	for range draws {
		reduced := drawer.Draw(random)
		for block := range c.bits {
			c.bits[block] = uint8(reduced.Bit(block))
		}
		c.count(1)
	}
}

func (c *Choices) count(times int64) {
	c.States += times
	for block, bit := range c.bits {
		c.Counts[block] += times * int64(bit)
	}
	for k, pair := range c.pairs {
		c.Counts[len(c.bits)+k] += times * int64(c.bits[pair.I]^c.bits[pair.J])
	}
}
