package kernel

import (
	"math/bits"
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Padding is how many bytes of capacity a table needs after its end, where a vector may be read.
const Padding = 64

// Table is a function of one variable that is to be eliminated, which is the highest bit of an
// index, and of some of the variables of the result.
type Table[T Lane] struct {
	Values []T    // 2 << OnesCount(Mask) of them
	Mask   uint32 // the bits of the result's index that make the rest of this table's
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
	const fewestLanes = 8 // that fill a word, and repay setting up the operands
	routine := m.Kernel.minimize[sizeLog[T]()]
	switch {
	case len(result) < fewestLanes || len(tables) == 0 || cpu.IsBigEndian:
		minimize(result, tables)
	case routine == nil:
		minimizeWords(result, tables)
	default:
		m.minimizeVectors(routine, result, tables)
	}
}

func (m *Minimizer[T]) minimizeVectors(routine minimizeFunc, result []T, tables []Table[T]) {
	blockLog := m.Kernel.vectorLog + 2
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
		o.prepare(byteMask[T](table.Mask), m.Kernel.vectorLog, blocks)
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
