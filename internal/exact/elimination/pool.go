package elimination

import (
	"math/bits"

	"fairenum/internal/exact/kernel"
)

// slabBytes is the memory that is allocated at once for small tables.
const slabBytes = 4 << 10

// pool reuses the memory of tables, since fresh memory costs more than filling it does.
type pool[T kernel.Lane] struct {
	free [32][][]T // by width
	slab []T

	heldBytes, freeBytes, mostBytes int
	freshBytes                      int // since work was last asked
}

// take returns a table of 2^width entries of any value.
func (p *pool[T]) take(width int) (table []T) {
	length, bytes, padding := 1<<width, kernel.Size[T]()<<width, kernel.Padding/kernel.Size[T]()
	p.heldBytes += bytes
	if last := len(p.free[width]) - 1; last >= 0 {
		table, p.free[width][last] = p.free[width][last], nil
		p.free[width], p.freeBytes = p.free[width][:last], p.freeBytes-bytes
		return table
	}
	if p.heldBytes+p.freeBytes > p.mostBytes {
		p.free, p.freeBytes = [32][][]T{}, 0
	}
	p.freshBytes += bytes
	if bytes > slabBytes/4 {
		return make([]T, length, length+padding)
	}
	if len(p.slab) < length+padding {
		p.slab = make([]T, slabBytes/kernel.Size[T]())
	}
	table, p.slab = p.slab[:length], p.slab[length:]
	return table
}

func (p *pool[T]) give(table []T) {
	width, bytes := bits.TrailingZeros(uint(len(table))), kernel.Size[T]()*len(table)
	p.free[width], p.heldBytes, p.freeBytes = append(p.free[width], table), p.heldBytes-bytes, p.freeBytes+bytes
}

// work returns the cost of the memory that was allocated since the last call.
func (p *pool[T]) work() int {
	work := int(freshByteWork * float64(p.freshBytes))
	p.freshBytes = 0
	return work
}
