package exhaustive

import (
	"math/bits"

	"fairenum/internal/exact/kernel"
)

// fieldLanes has room for every outer variable, and is a whole number of vectors.
const fieldLanes = 64

// numbers is one vector with a number for each column, each row and each outer variable.
type numbers[T kernel.Lane] struct {
	all           []T
	columns, rows []T
	fields        []T // what setting the variable adds to the base, through the tabulated terms
}

// grid holds the energies, with rounded weights, of all states that share the outer variables.
type grid[T kernel.Lane] struct {
	*search
	numbers[T]
	outer   uint64 // in their places in a state
	base    T
	entries []T // row by row
	total   []T // the entries with the parities and constraints, after complete

	changes [][2][]T // by outer variable: what clearing and setting it add to the numbers
	clauses [][]term // by outer variable: its terms that are not tabulated
	scratch []T      // a row

	parityTable      *parityTable[T] // nil without parities
	constraintTables []constraintTable[T]
}

func (s *search) innerMasks(mask uint64) (columnMask, rowMask uint) {
	return uint(mask) & (1<<s.columnBits - 1), uint(mask>>s.columnBits) & (1<<s.rowBits - 1)
}

// tabulated reports whether a flip changes a term by the same numbers, whatever the other outer variables are.
func (s *search) tabulated(t term) bool {
	columnMask, rowMask := s.innerMasks(t.mask)
	switch bits.OnesCount64(t.mask >> s.innerBits()) {
	case 0:
		return true
	case 1:
		return columnMask == 0 || rowMask == 0
	case 2:
		return columnMask == 0 && rowMask == 0
	}
	return false
}

func newNumbers[T kernel.Lane](s *search) numbers[T] {
	columns, rows := 1<<s.columnBits, 1<<s.rowBits
	all := make([]T, columns+rows+fieldLanes)
	return numbers[T]{all, all[:columns], all[columns:][:rows], all[columns+rows:]}
}

// newGrid returns the grid in which every outer variable is clear.
func newGrid[T kernel.Lane](s *search, shift int) *grid[T] {
	b := &grid[T]{
		search: s, numbers: newNumbers[T](s), entries: make([]T, 1<<s.innerBits()),
		clauses: make([][]term, s.outerBits), scratch: make([]T, 1<<s.columnBits),
	}
	whenSet := make([]numbers[T], s.outerBits)
	for v := range whenSet {
		whenSet[v] = newNumbers[T](s)
	}
	for _, t := range s.terms {
		t.weight >>= shift
		if t.pattern>>s.innerBits() == 0 {
			b.charge(&b.numbers, t, T(t.weight))
		}
		for outer := t.mask >> s.innerBits(); outer != 0; outer &= outer - 1 {
			if v := bits.TrailingZeros64(outer); s.tabulated(t) {
				b.tabulate(t, v, whenSet)
			} else {
				b.clauses[v] = append(b.clauses[v], t)
			}
		}
	}
	for _, change := range whenSet {
		undoing := make([]T, len(change.all))
		for i, number := range change.all {
			undoing[i] = -number
		}
		b.changes = append(b.changes, [2][]T{undoing, change.all})
	}
	if b.total = b.entries; len(s.parities)+len(s.constraints) > 0 {
		b.total = make([]T, len(b.entries))
	}
	if len(s.parities) > 0 {
		b.parityTable = newParityTable[T](s, shift)
	}
	for c := range s.constraints {
		b.constraintTables = append(b.constraintTables, newConstraintTable[T](s, &s.constraints[c], shift))
	}
	return b
}

// complete brings the total up to date.
func (b *grid[T]) complete() {
	if b.parityTable != nil {
		b.parityTable.evaluate(b.total)
		kernel.Add(b.kernel, b.total, b.entries)
	} else if len(b.constraintTables) > 0 {
		copy(b.total, b.entries)
	}
	for c := range b.constraintTables {
		b.constraintTables[c].addTo(b)
	}
}

// tabulate records what setting one of its outer variables does to a term.
func (b *grid[T]) tabulate(t term, v int, whenSet []numbers[T]) {
	pattern, other := t.pattern>>b.innerBits(), t.mask>>b.innerBits()&^(1<<v)
	change := T(t.weight)
	if pattern>>v&1 == 0 {
		change = -change
	}
	switch {
	case t.mask&(1<<b.innerBits()-1) != 0:
		b.charge(&whenSet[v], t, change)
	case other == 0:
		b.fields[v] += change
	case pattern&other == 0:
		b.fields[v] += change
		whenSet[bits.TrailingZeros64(other)].fields[v] -= change
	default:
		whenSet[bits.TrailingZeros64(other)].fields[v] += change
	}
}

// charge adds an amount to the inner settings that show a term's pattern.
func (b *grid[T]) charge(to *numbers[T], t term, amount T) {
	columnMask, rowMask := b.innerMasks(t.mask)
	column, row := uint(t.pattern)&columnMask, uint(t.pattern>>b.columnBits)&rowMask
	switch {
	case columnMask == 0 && rowMask == 0:
		b.base += amount
	case columnMask == 0:
		addWhere(to.rows, rowMask, row, amount)
	case rowMask == 0:
		addWhere(to.columns, columnMask, column, amount)
	default:
		clear(b.scratch)
		addWhere(b.scratch, columnMask, column, amount)
		for at := row; at < uint(len(b.rows)); at = nextWith(at, rowMask, row) {
			kernel.Add(b.kernel, b.entries[at<<b.columnBits:][:len(b.scratch)], b.scratch)
		}
	}
}

// nextWith returns the next higher index that shows the pattern under the mask.
func nextWith(index, mask, pattern uint) uint { return ((index|mask)+1)&^mask | pattern }

func addWhere[T kernel.Lane](lanes []T, mask, pattern uint, amount T) {
	for at := pattern; at < uint(len(lanes)); at = nextWith(at, mask, pattern) {
		lanes[at] += amount
	}
}

// flip changes an outer variable, and returns the work of its clauses and parities.
func (b *grid[T]) flip(v int) (work int) {
	if b.parityTable != nil {
		work = b.parityTable.flip(v, b.outer)
	}
	bit := uint64(1) << (b.innerBits() + v)
	if b.outer ^= bit; b.outer&bit != 0 {
		b.base += b.fields[v]
		kernel.Add(b.kernel, b.all, b.changes[v][1])
	} else {
		b.base -= b.fields[v]
		kernel.Add(b.kernel, b.all, b.changes[v][0])
	}
	for _, t := range b.clauses[v] {
		switch (b.outer&t.mask ^ t.pattern) &^ (1<<b.innerBits() - 1) {
		case 0:
			b.charge(&b.numbers, t, T(t.weight))
		case bit:
			b.charge(&b.numbers, t, -T(t.weight))
		default:
			continue
		}
		work += b.chargeWork(t, kernel.Size[T]())
	}
	return work + clauseWork*len(b.clauses[v])
}
