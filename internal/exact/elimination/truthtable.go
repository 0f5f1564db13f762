package elimination

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

const (
	// A parity or constraint may have so many variables, and all their tables together so many entries.
	mostTruthVariables = 16
	mostTruthEntries   = 1 << 24

	truthWork = 4 // for each entry, whenever a bucket is filled
)

// truthTable says which settings of its variables trigger a parity or a constraint. An index into it
// has the bits that the term takes from the setting, above those that it takes from its bucket's index.
type truthTable struct {
	fixedMask uint64
	freeBits  int
	triggers  []bool
}

// truthEntries returns the entries of all truth tables of a problem.
func truthEntries(p *method.Problem) (entries int, err error) {
	for i := range p.Terms {
		if t := &p.Terms[i]; t.Trigger != method.AllSet {
			if entries += 1 << min(len(t.Variables), mostTruthVariables); len(t.Variables) > mostTruthVariables || entries > mostTruthEntries {
				return 0, errors.New("its constraints or products are too long for variable elimination")
			}
		}
	}
	return entries, nil
}

// given returns the part of the table for a setting.
func (t *truthTable) given(setting uint64) []bool {
	start := 0
	for mask, bit := t.fixedMask, t.freeBits; mask != 0; mask, bit = mask&(mask-1), bit+1 {
		start |= int(setting>>bits.TrailingZeros64(mask)&1) << bit
	}
	return t.triggers[start:][:1<<t.freeBits]
}

// newTruthTable tabulates a term that has its masks. The rank of a variable rises with its bit in an index.
func newTruthTable(t *method.Term, placed term, rank func(variable int32) int32, scratch model.State) truthTable {
	variables := slices.SortedFunc(slices.Values(t.Variables), func(a, b int32) int { return cmp.Compare(rank(a), rank(b)) })
	table := truthTable{placed.fixedMask, bits.OnesCount32(placed.mask), make([]bool, 1<<len(variables))}
	for _, v := range variables {
		if scratch.Bit(int(v)) == 1 {
			scratch.Flip(int(v))
		}
	}
	for step := range uint(len(table.triggers)) { // in Gray's order, one flip at a time
		if step > 0 {
			scratch.Flip(int(variables[bits.TrailingZeros(step)]))
		}
		table.triggers[step^step>>1] = t.Energy(scratch) != 0
	}
	return table
}
