package modelfile

import (
	"cmp"
	"slices"

	"fairenum/internal/format/scan"
)

// entry is where a file gave a term, and in which order it named the two variables.
type entry struct{ i, j, line int32 }

// chunked is a list that grows in chunks, as copying millions of items again and again would take time and memory.
type chunked[T any] struct {
	chunks [][]T
	length int
}

const chunkLength = 1 << 16

func (c *chunked[T]) add(item T) {
	if c.length%chunkLength == 0 {
		c.chunks = append(c.chunks, make([]T, 0, min(c.length, chunkLength)))
	}
	last := &c.chunks[len(c.chunks)-1]
	*last = append(*last, item)
	c.length++
}

func (c *chunked[T]) at(k int) T { return c.chunks[k/chunkLength][k%chunkLength] }

// entries lets a format that forbids some repeats name the lines, once the builder has seen a repeat.
type entries struct{ chunked[entry] }

func (e *entries) add(i, j, line int) { e.chunked.add(entry{int32(i), int32(j), int32(line)}) }

func (e entry) comparePair(other entry) int {
	return cmp.Or(cmp.Compare(min(e.i, e.j), min(other.i, other.j)), cmp.Compare(max(e.i, e.j), max(other.i, other.j)))
}

// repeat returns two entries of one pair, in the same or in the mirrored order, earlier one first.
func (e *entries) repeat(mirrored bool) (first, second entry, found bool) {
	all := slices.Concat(e.chunks...)
	slices.SortFunc(all, func(a, b entry) int {
		if order := a.comparePair(b); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.i, b.i), cmp.Compare(a.line, b.line))
	})
	for k := 1; k < len(all); k++ {
		if first, second = all[k-1], all[k]; first.comparePair(second) == 0 && mirrored == (first.i != second.i) {
			if first.line > second.line {
				return second, first, true
			}
			return first, second, true
		}
	}
	return entry{}, entry{}, false
}

// checkOneTriangle refuses a mirrored entry in a format that counts from 1 and stores half of a matrix.
func (e *entries) checkOneTriangle() error {
	if first, second, found := e.repeat(true); found {
		return scan.ErrorAt(int(second.line), "the term %d %d mirrors line %d, but in this format one line already stands for both; "+
			"keep one triangle of the matrix", second.i+1, second.j+1, first.line)
	}
	return nil
}
