package model

import (
	"runtime/debug"
	"slices"
)

const (
	variableBits = 24 // room for MaxVariables, and for the numbers that a format uses before Renumber
	exponentBits = 16
)

// term is a coefficient with its variables in 16 bytes, so that sorting moves the data itself.
// Following sorted indices instead would miss the cache once for each term.
type term struct {
	key      uint64 // from the top: the lower variable, the higher one, and the exponent
	mantissa int64
}

func pairKey(i, j int32) uint64 { return uint64(min(i, j))<<variableBits | uint64(max(i, j)) }

func (t term) pair() Pair {
	return Pair{int32(t.key >> (exponentBits + variableBits)), int32(t.key >> exponentBits & (1<<variableBits - 1))}
}

// termList grows in chunks, which copies nothing and leaves no garbage.
type termList struct {
	chunks [][]term
	length int
	wide   wideDecimals
}

func (l *termList) add(i, j int32, coefficient Decimal) {
	last := len(l.chunks) - 1
	if last < 0 || len(l.chunks[last]) == cap(l.chunks[last]) {
		l.chunks = append(l.chunks, make([]term, 0, min(max(l.length, 64), 1<<16)))
		last++
	}
	mantissa, exponent := l.wide.pack(coefficient)
	l.chunks[last] = append(l.chunks[last], term{pairKey(i, j)<<exponentBits | uint64(uint16(exponent)), mantissa})
	l.length++
}

func (l *termList) coefficient(t term) Decimal { return l.wide.unpack(t.mantissa, int16(t.key)) }

func (l *termList) renumber(places []int32) {
	for _, chunk := range l.chunks {
		for k, t := range chunk {
			pair := t.pair()
			chunk[k].key = pairKey(places[pair.I], places[pair.J])<<exponentBits | uint64(uint16(t.key))
		}
	}
}

// sorted returns the terms in ascending order of their pairs.
func (l *termList) sorted() []term {
	terms := slices.Concat(l.chunks...)
	l.chunks = nil
	l.releaseCopies()
	terms = sortByPair(terms, func(t term) uint64 { return t.key >> exponentBits })
	l.chunks = [][]term{terms}
	l.releaseCopies()
	return terms
}

// releaseCopies keeps the peak of a huge model low: left to itself, the collector lets the heap double.
func (l *termList) releaseCopies() {
	if l.length > 1<<22 {
		debug.FreeOSMemory()
	}
}

// sortByPair is a radix sort by pairKey. It overwrites items.
func sortByPair[T any](items []T, key func(T) uint64) []T {
	var counts [2 * variableBits / 8][256]int
	ascending, last := true, uint64(0)
	for _, item := range items {
		k := key(item)
		ascending, last = ascending && k >= last, k
		for digit := range counts {
			counts[digit][byte(k>>(8*digit))]++
		}
	}
	if ascending {
		return items
	}
	spare := make([]T, len(items))
	for digit := range counts {
		next := &counts[digit]
		if slices.Contains(next[:], len(items)) {
			continue
		}
		for value, start := 0, 0; value < len(next); value++ {
			next[value], start = start, start+next[value]
		}
		for _, item := range items {
			place := &next[byte(key(item)>>(8*digit))]
			spare[*place] = item
			*place++
		}
		items, spare = spare, items
	}
	return items
}
