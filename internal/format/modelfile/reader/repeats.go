package reader

import (
	"cmp"
	"slices"

	"fairenum/internal/format/scan"
)

// TermLine is where a file gave a term, and in which order it named the two variables.
type TermLine struct{ I, J, Line int32 }

// Chunked is a list that grows in chunks, as copying millions of items again and again would take time and memory.
type Chunked[T any] struct {
	chunks [][]T
	Length int
}

const chunkLength = 1 << 16

// Add appends an item.
func (c *Chunked[T]) Add(item T) {
	if c.Length%chunkLength == 0 {
		c.chunks = append(c.chunks, make([]T, 0, min(c.Length, chunkLength)))
	}
	last := &c.chunks[len(c.chunks)-1]
	*last = append(*last, item)
	c.Length++
}

// At returns item k.
func (c *Chunked[T]) At(k int) T { return c.chunks[k/chunkLength][k%chunkLength] }

// TermLines lets a format that forbids some repeats name the lines, once the builder has seen a repeat.
type TermLines struct{ Chunked[TermLine] }

// Add notes the line of a term.
func (e *TermLines) Add(i, j, line int) { e.Chunked.Add(TermLine{int32(i), int32(j), int32(line)}) }

func (e TermLine) comparePair(other TermLine) int {
	return cmp.Or(cmp.Compare(min(e.I, e.J), min(other.I, other.J)), cmp.Compare(max(e.I, e.J), max(other.I, other.J)))
}

// Repeat returns two terms of one pair, in the same or in the mirrored order, earlier one first.
func (e *TermLines) Repeat(mirrored bool) (first, second TermLine, found bool) {
	all := slices.Concat(e.chunks...)
	slices.SortFunc(all, func(a, b TermLine) int {
		if order := a.comparePair(b); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.Line, b.Line))
	})
	for k := 1; k < len(all); k++ {
		if first, second = all[k-1], all[k]; first.comparePair(second) == 0 && mirrored == (first.I != second.I) {
			if first.Line > second.Line {
				return second, first, true
			}
			return first, second, true
		}
	}
	return TermLine{}, TermLine{}, false
}

// CheckOneTriangle refuses a mirrored entry in a format that counts from 1 and stores half of a matrix.
func (e *TermLines) CheckOneTriangle() error {
	if first, second, found := e.Repeat(true); found {
		return scan.ErrorAt(int(second.Line), "the term %d %d mirrors line %d, but in this format one line already stands for both; "+
			"keep one triangle of the matrix", second.I+1, second.J+1, first.Line)
	}
	return nil
}
