// Package graph has what the work on graphs has in common: the neighbours of all vertices in one array,
// union-find, and the blocks that it divides the vertices into.
package graph

// Lists holds many short lists in one array, such as the neighbours of each vertex. Its zero value has none.
type Lists[T any] struct {
	Starts []int32 // in Items: of each list, and then the end of the last
	Items  []T
}

// Len returns the number of lists.
func (l *Lists[T]) Len() int { return max(len(l.Starts)-1, 0) }

// At returns list i.
func (l *Lists[T]) At(i int32) []T { return l.Items[l.Starts[i]:l.Starts[i+1]] }

// Append adds a list. It begins with any Items that were appended since the last list.
func (l *Lists[T]) Append(items ...T) {
	if l.Starts == nil {
		l.Starts = []int32{0}
	}
	l.Items = append(l.Items, items...)
	l.Starts = append(l.Starts, int32(len(l.Items)))
}

// Grouper takes the items of lists in any order.
type Grouper[T any] struct {
	next  []int32 // by list: its length so far, or where its next item goes
	items []T     // nil while they are counted
}

// Add puts an item at the end of a list.
func (g *Grouper[T]) Add(list int32, item T) {
	if g.items != nil {
		g.items[g.next[list]] = item
	}
	g.next[list]++
}

// Group returns so many lists. It calls fill twice, to count the items and to store them.
func Group[T any](lists int, fill func(*Grouper[T])) Lists[T] {
	starts := make([]int32, lists+2)
	g := &Grouper[T]{next: starts[2:]}
	fill(g)
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	g.next, g.items = starts[1:], make([]T, starts[lists+1])
	fill(g)
	return Lists[T]{starts[:lists+1], g.items}
}
