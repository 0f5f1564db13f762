package kernel

import (
	"math/bits"
	"slices"
	"unsafe"
)

// Padding is how many bytes of capacity a table needs after its end, where a vector may be read.
const Padding = 64

// Table is a function of one variable that is to be eliminated, which is the highest bit of an
// index, and of some of the variables of the result.
type Table[T Lane] struct {
	Values []T    // 2 << OnesCount(Mask) of them
	Mask   uint32 // the bits of the result's index that make the rest of this table's
}

// Extract packs the bits of x that the mask names into the lowest places, in their order.
func Extract(x, mask uint32) (packed uint32) {
	for filled := 0; mask != 0; {
		start := bits.TrailingZeros32(mask)
		run := mask &^ (mask + mask&-mask)
		packed |= x & run >> (start - filled)
		filled += bits.OnesCount32(run)
		mask ^= run
	}
	return packed
}

// Minimizer holds the working memory of Minimize.
type Minimizer[T Lane] struct {
	Kernel *Kernel

	operands []operand
	block    []T // stands in for a result that is shorter than one
}

// operand is a table as the assembly reads it, in bytes. The result is made in blocks of four vectors.
// The generator knows where each field lies.
type operand struct {
	values        *byte
	shuffle       *[64]byte // for each byte of a vector, where it lies among the table's
	offset        int64     // of the next block's first vector
	half          int64     // from an entry with the variable clear to that with it set
	second, third int64     // from a block's first vector; their sum leads to the fourth
	inOrder       int64     // not 0 if the shuffle changes nothing
	steps         [32]int32 // to the next block, by the trailing zeros of its number
}

// Minimize sums the tables and eliminates their common variable. If the sums for an index of the
// result are a with that variable clear and b with it set, the result is a + min(b − a, 0). That
// is the lower of the two even if they have wrapped around, as long as their difference fits.
// The result's length is a power of two.
func (m *Minimizer[T]) Minimize(result []T, tables []Table[T]) {
	const fewestLanes = 8 // that repay setting up the operands
	routine, blockLog := m.Kernel.minimize[sizeLog[T]()], m.Kernel.vectorLog+2
	if routine == nil || len(result) < fewestLanes || len(tables) == 0 {
		minimize(result, tables)
		return
	}
	blocks, target := Size[T]()*len(result)>>blockLog, result
	if blocks == 0 {
		if m.block == nil {
			m.block = make([]T, 1<<blockLog/Size[T]())
		}
		blocks, target = 1, m.block
	}
	m.operands = slices.Grow(m.operands[:0], len(tables))[:len(tables)]
	for i, table := range tables {
		// The assembly checks no bounds.
		_ = table.Values[2<<bits.OnesCount32(table.Mask)-1 : len(table.Values)+Padding/Size[T]()][0]
		o := &m.operands[i]
		o.values, o.half = address(table.Values), int64(Size[T]()*len(table.Values)/2)
		o.prepare((table.Mask+1)<<sizeLog[T]()-1, m.Kernel.vectorLog, blocks)
	}
	routine(address(target), blocks, (*byte)(unsafe.Pointer(&m.operands[0])), len(tables))
	if len(target) > len(result) {
		copy(result, target)
	}
}

// prepare sets the operand's course from the bits of a result's byte address that the table has.
func (o *operand) prepare(mask uint32, vectorLog, blocks int) {
	stride := func(bit int) int64 { return int64(mask>>bit&1) << bits.OnesCount32(mask&(1<<bit-1)) }
	inVector := mask & (1<<vectorLog - 1)
	o.shuffle, o.inOrder = &extracted[inVector], int64(inVector+1)>>vectorLog
	o.offset, o.second, o.third = 0, stride(vectorLog), stride(vectorLog+1)
	var carried int64
	for zeros := 0; 1<<zeros < blocks; zeros++ {
		next := stride(vectorLog + 2 + zeros)
		o.steps[zeros], carried = int32(next-carried), carried+next
	}
}

func minimize[T Lane](result []T, tables []Table[T]) {
	const block = 64
	var clearSums, setSums [block]T
	size := min(block, len(result))
	for start := 0; start < len(result); start += size {
		clearSums, setSums := clearSums[:size], setSums[:size]
		clear(clearSums)
		clear(setSums)
		for _, table := range tables {
			whenClear := table.Values[Extract(uint32(start), table.Mask):]
			whenSet := whenClear[len(table.Values)/2:]
			for i, at := range extracted[table.Mask%block][:size] {
				clearSums[i] += whenClear[at]
				setSums[i] += whenSet[at]
			}
		}
		for i, sum := range clearSums {
			difference := setSums[i] - sum
			result[start+i] = sum + difference&(difference>>(8*Size[T]()-1))
		}
	}
}

// extracted holds Extract(x, mask) at [mask][x].
var extracted = func() (table [64][64]byte) {
	for mask := range table {
		for x := range table[mask] {
			table[mask][x] = byte(Extract(uint32(x), uint32(mask)))
		}
	}
	return table
}()
