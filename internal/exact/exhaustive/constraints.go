package exhaustive

import (
	"math/bits"

	"fairenum/internal/exact/kernel"
)

// mostKeptVectors bounds the memory of all constraints' vectors together.
const mostKeptVectors = 1 << 14

// constraint adds its weight to the states whose sum of monomials is not from low to high.
type constraint struct {
	mask      uint64
	low, high int64
	weight    int64

	// The monomials, by where their variables are:
	columnar []term // all in the column
	mixed    []term // some in the column
	others   []term
}

func sumOf(monomials []term, state uint64) (sum int64) {
	for _, t := range monomials {
		var shown int64
		if state&t.mask == t.pattern {
			shown = 1
		}
		sum += shown * t.weight
	}
	return sum
}

func (c *constraint) triggered(state uint64) bool {
	sum := sumOf(c.columnar, state) + sumOf(c.mixed, state) + sumOf(c.others, state)
	return sum < c.low || sum > c.high
}

func (c *constraint) add(monomial term, columnBits int) {
	switch c.mask |= monomial.mask; {
	case monomial.mask>>columnBits == 0:
		c.columnar = append(c.columnar, monomial)
	case monomial.mask&(1<<columnBits-1) != 0:
		c.mixed = append(c.mixed, monomial)
	default:
		c.others = append(c.others, monomial)
	}
}

// mixedMask returns the variables outside the column that share a monomial with one inside.
func (c *constraint) mixedMask(columnBits int) (mask uint64) {
	for _, t := range c.mixed {
		mask |= t.mask
	}
	return mask >> columnBits << columnBits
}

// keeps reports whether a constraint has so few different rows that their vectors are kept.
func (s *search) keeps(c *constraint) bool {
	sums, room := int64(1), int64(mostKeptVectors/len(s.constraints))
	for _, t := range c.others {
		sums += max(t.weight, -t.weight)
	}
	return int64(1)<<bits.OnesCount64(c.mask>>s.columnBits) <= room || sums <= room>>bits.OnesCount64(c.mixedMask(s.columnBits))
}

// constraintTable adds a constraint to a grid, row by row.
type constraintTable[T kernel.Lane] struct {
	*constraint
	cost       T
	mixedMask  uint64
	columnSums []int64
	kept       map[rowKey][]T // nil if there would be too many; a vector is nil where it would be all zero
}

// rowKey determines what a constraint costs in each column of a row.
type rowKey struct {
	mixed uint64
	sum   int64
}

func newConstraintTable[T kernel.Lane](s *search, c *constraint, shift int) constraintTable[T] {
	t := constraintTable[T]{constraint: c, cost: T(c.weight >> shift), mixedMask: c.mixedMask(s.columnBits)}
	for column := range uint64(1) << s.columnBits {
		t.columnSums = append(t.columnSums, sumOf(c.columnar, column))
	}
	if s.keeps(c) {
		t.kept = map[rowKey][]T{}
	}
	return t
}

func (t *constraintTable[T]) addTo(b *grid[T]) {
	_, rowMask := b.innerMasks(t.mask)
	for row := rowMask; ; row = (row - 1) & rowMask {
		if costs := t.row(b.outer|uint64(row)<<b.columnBits, b.scratch); costs != nil {
			for at := row; at < uint(len(b.rows)); at = nextWith(at, rowMask, row) {
				kernel.Add(b.kernel, b.total[at<<b.columnBits:][:len(costs)], costs)
			}
		}
		if row == 0 {
			return
		}
	}
}

// row returns what each column costs, given the other variables, or nil if none costs anything.
func (t *constraintTable[T]) row(state uint64, scratch []T) (costs []T) {
	key := rowKey{state & t.mixedMask, sumOf(t.others, state)}
	if known, found := t.kept[key]; found {
		return known
	}
	clear(scratch)
	for column, sum := range t.columnSums {
		if sum += key.sum + sumOf(t.mixed, state|uint64(column)); sum < t.low || sum > t.high {
			costs, scratch[column] = scratch, t.cost
		}
	}
	if t.kept != nil {
		t.kept[key] = append([]T(nil), costs...)
	}
	return costs
}
