package contraction

import (
	"math"
	"math/rand/v2"
)

// drawer is the way back through the buckets. It settles a tie in proportion to the best settings
// that each choice leaves, and counts those only for the entries that ties lead to.
type drawer struct {
	*tables
	slack  int64
	random *rand.Rand

	flips   []uint8 // by turn, and a last 0 for the fixed blocks
	counted []int32 // by entry: its place in tallies, plus one
	tallies []tally
}

// tally is the best settings of a bucket's block and all below it, at one entry.
type tally struct {
	settings     count
	flippedShare float64
}

// count is fraction × 2^exponent, since it can outgrow a float64.
type count struct {
	fraction float64
	exponent int
}

func (c count) times(other count) count {
	fraction, exponent := math.Frexp(c.fraction * other.fraction)
	return count{fraction, exponent + c.exponent + other.exponent}
}

// draw returns, by turn, whether the block flips.
func (d *drawer) draw(slack int64) []uint8 {
	d.slack = slack
	d.flips, d.counted, d.tallies = zeroed(d.flips, len(d.buckets)+1), zeroed(d.counted, len(d.costs)), d.tallies[:0]
	for turn := len(d.buckets) - 1; turn >= 0; turn-- {
		b, entry := &d.buckets[turn], 0
		for bit, later := range b.scope {
			entry |= int(d.flips[later]) << bit
		}
		cost := d.costs[b.start+entry]
		if cost < -d.slack || cost <= d.slack && d.random.Float64() < d.tally(b, entry).flippedShare {
			d.flips[turn] = 1
		}
	}
	return d.flips
}

func (d *drawer) tally(b *bucket, entry int) tally {
	if place := d.counted[b.start+entry]; place > 0 {
		return d.tallies[place-1]
	}
	var t tally
	switch cost := d.costs[b.start+entry]; {
	case cost > d.slack:
		t = tally{d.below(b, entry, 0), 0}
	case cost < -d.slack:
		t = tally{d.below(b, entry, 1), 1}
	default:
		kept, flipped := d.below(b, entry, 0), d.below(b, entry, 1)
		exponent := max(kept.exponent, flipped.exponent)
		part := math.Ldexp(flipped.fraction, flipped.exponent-exponent)
		whole := part + math.Ldexp(kept.fraction, kept.exponent-exponent)
		t = tally{count{whole, exponent}, part / whole}
	}
	d.tallies = append(d.tallies, t)
	d.counted[b.start+entry] = int32(len(d.tallies))
	return t
}

// below counts the best settings of the blocks below a bucket's own.
func (d *drawer) below(b *bucket, entry, flip int) count {
	settings := count{fraction: 1}
	for at := b.firstChild; at != none; at = d.buckets[at].nextSibling {
		child := &d.buckets[at]
		settings = settings.times(d.tally(child, child.entryOf(entry)|flip).settings)
	}
	return settings
}
