package elimination

import (
	"math/bits"

	"fairenum/internal/exact/kernel"
)

const (
	slabBytes = 4 << 10 // allocated at once for small tables
	roomier   = 3       // a table may take the room of one that is fewer than so many variables wider
)

// pool reuses the memory of tables, since fresh memory costs more than filling it does.
type pool[T kernel.Lane] struct {
	free [32][][]T // by the width that they have room for
	slab []T

	heldBytes, freeBytes, mostBytes int
	freshBytes                      int // since work was last asked
}

// take returns a table of 2^width entries of any value. Its capacity tells the room that it takes.
func (p *pool[T]) take(width int) (table []T) {
	length, bytes, padding := 1<<width, kernel.Size[T]()<<width, kernel.Padding/kernel.Size[T]()
	for room := width; room < min(width+roomier, len(p.free)); room++ {
		if last := len(p.free[room]) - 1; last >= 0 {
			table, p.free[room][last] = p.free[room][last], nil
			p.free[room], bytes = p.free[room][:last], kernel.Size[T]()<<room
			p.heldBytes, p.freeBytes = p.heldBytes+bytes, p.freeBytes-bytes
			return table[:length]
		}
	}
	p.heldBytes, p.freshBytes = p.heldBytes+bytes, p.freshBytes+bytes
	if p.heldBytes+p.freeBytes > p.mostBytes {
		p.free, p.freeBytes = [32][][]T{}, 0
	}
	if bytes > slabBytes/4 {
		return make([]T, length, length+padding)
	}
	if len(p.slab) < length+padding {
		p.slab = make([]T, slabBytes/kernel.Size[T]())
	}
	table, p.slab = p.slab[:length:length+padding], p.slab[length:]
	return table
}

func (p *pool[T]) give(table []T) {
	room := bits.TrailingZeros(uint(cap(table) - kernel.Padding/kernel.Size[T]()))
	bytes := kernel.Size[T]() << room
	p.free[room], p.heldBytes, p.freeBytes = append(p.free[room], table), p.heldBytes-bytes, p.freeBytes+bytes
}

// work returns the cost of the memory that was allocated since the last call.
func (p *pool[T]) work() int {
	work := int(freshByteWork * float64(p.freshBytes))
	p.freshBytes = 0
	return work
}
