package clique

import (
	"iter"
	"math/bits"
	"slices"
)

// vertexSet has one bit for each vertex of a graph.
type vertexSet []uint64

func wordsFor(vertices int) int { return (vertices + 63) / 64 }

func (s vertexSet) has(v int) bool { return s[v>>6]>>(v&63)&1 != 0 }
func (s vertexSet) add(v int)      { s[v>>6] |= 1 << (v & 63) }
func (s vertexSet) remove(v int)   { s[v>>6] &^= 1 << (v & 63) }

// setDifference makes s the vertices of a that are not in b.
func (s vertexSet) setDifference(a, b vertexSet) {
	a, b = a[:len(s)], b[:len(s)]
	for i := range s {
		s[i] = a[i] &^ b[i]
	}
}

func (s vertexSet) count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// countOutside returns the number of vertices that are in s and not in other.
func (s vertexSet) countOutside(other vertexSet) (count int) {
	other = other[:len(s)]
	for i, word := range s {
		count += bits.OnesCount64(word &^ other[i])
	}
	return count
}

// first returns the lowest vertex, or −1 if there is none.
func (s vertexSet) first() int {
	for i, word := range s {
		if word != 0 {
			return i<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// last returns the highest vertex, or −1 if there is none.
func (s vertexSet) last() int {
	for i, word := range slices.Backward(s) {
		if word != 0 {
			return i<<6 + bits.Len64(word) - 1
		}
	}
	return -1
}

// all yields the vertices in ascending order. The loop may remove the current one.
func (s vertexSet) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// list replaces the contents of a list with the vertices.
func (s vertexSet) list(vertices []int32) []int32 {
	vertices = vertices[:0]
	for v := range s.all() {
		vertices = append(vertices, int32(v))
	}
	return vertices
}

// resized returns a slice of n elements with any contents, and reuses the old one's memory if it can.
func resized[S ~[]E, E any](old S, n int) S {
	if n <= cap(old) {
		return old[:n]
	}
	return make(S, n, n+n/4)
}
