package exhaustive

import (
	"math/bits"

	"fairenum/internal/exact/kernel"
)

// parity adds its weight to the states whose number of set bits under the mask, modulo 2, is not the kept one.
type parity struct {
	mask   uint64
	kept   int
	weight int64
}

func (p parity) triggered(state uint64) bool { return bits.OnesCount64(state&p.mask)&1 != p.kept }

// parityTable holds what the parities add to a grid, as a polynomial in the row's bits. Its
// coefficients are vectors with a number for each column. An outer variable changes every entry of
// a parity, but only 2^k coefficients if k of its variables are bits of the row.
type parityTable[T kernel.Lane] struct {
	*search
	coefficients []T // by set of row bits
	changes      [][]parityChange[T]
	waves        map[waveKey[T]][]T
}

// parityChange is what a flip of an outer variable adds to the coefficients.
type parityChange[T kernel.Lane] struct {
	parity
	rowMask uint
	vectors [2][][]T // by whether the outer variables alone had triggered it, and by the size of the set
}

type waveKey[T kernel.Lane] struct {
	columnMask uint
	amount     T
}

// newParityTable returns the table in which every outer variable is clear.
func newParityTable[T kernel.Lane](s *search, shift int) *parityTable[T] {
	t := &parityTable[T]{
		search: s, coefficients: make([]T, 1<<s.innerBits()), changes: make([][]parityChange[T], s.outerBits),
		waves: map[waveKey[T]][]T{},
	}
	for _, p := range s.parities {
		columnMask, rowMask := s.innerMasks(p.mask)
		weight := T(p.weight >> shift)
		for column := range 1 << s.columnBits {
			if p.triggered(uint64(column)) {
				t.coefficients[column] += weight
			}
		}
		// Whether bits are odd in number is the sum, over their sets S that are not empty, of (−2)^(|S|−1) × the product of S.
		for set := rowMask; set != 0; set = (set - 1) & rowMask {
			addWave(t.coefficient(set), columnMask, weight*T(1-2*p.kept)*powerOfMinusTwo[T](bits.OnesCount(set)-1))
		}
		if outer := p.mask >> s.innerBits(); outer != 0 {
			change := parityChange[T]{parity: p, rowMask: rowMask}
			for size := range bits.OnesCount(rowMask) + 1 {
				amount := weight * powerOfMinusTwo[T](size)
				change.vectors[0] = append(change.vectors[0], t.wave(columnMask, amount))
				change.vectors[1] = append(change.vectors[1], t.wave(columnMask, -amount))
			}
			for ; outer != 0; outer &= outer - 1 {
				v := bits.TrailingZeros64(outer)
				t.changes[v] = append(t.changes[v], change)
			}
		}
	}
	return t
}

func powerOfMinusTwo[T kernel.Lane](exponent int) T { return T(1-exponent&1*2) << exponent }

func (t *parityTable[T]) coefficient(set uint) []T {
	return t.coefficients[set<<t.columnBits:][:1<<t.columnBits]
}

// addWave adds the amount to the columns with an even number of bits under the mask, and takes it from the others.
func addWave[T kernel.Lane](columns []T, mask uint, amount T) {
	for column := range columns {
		columns[column] += amount * T(1-bits.OnesCount(uint(column)&mask)&1*2)
	}
}

func (t *parityTable[T]) wave(columnMask uint, amount T) []T {
	key := waveKey[T]{columnMask, amount}
	if t.waves[key] == nil {
		t.waves[key] = make([]T, 1<<t.columnBits)
		addWave(t.waves[key], columnMask, amount)
	}
	return t.waves[key]
}

// flip changes an outer variable, given all of them as they were, and returns the work.
func (t *parityTable[T]) flip(v int, outer uint64) (work int) {
	for i := range t.changes[v] {
		change := &t.changes[v][i]
		vectors := change.vectors[bits.OnesCount64(outer&change.mask)&1^change.kept]
		for set := change.rowMask; ; set = (set - 1) & change.rowMask {
			kernel.Add(t.kernel, t.coefficient(set), vectors[bits.OnesCount(set)])
			if set == 0 {
				break
			}
		}
		work += t.parityWork(change.parity, kernel.Size[T]())
	}
	return work
}

// evaluate writes the polynomial's value for each row: the sum of the coefficients of the row's subsets.
func (t *parityTable[T]) evaluate(entries []T) {
	copy(entries, t.coefficients)
	for half := 1 << t.columnBits; half < len(entries); half *= 2 {
		for at := 0; at < len(entries); at += 2 * half {
			kernel.Add(t.kernel, entries[at+half:][:half], entries[at:])
		}
	}
}
