package kernel

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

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

// extracted holds Extract(x, mask) at [mask][x].
var extracted = func() (table [64][64]byte) {
	for mask := range table {
		for x := range table[mask] {
			table[mask][x] = byte(Extract(uint32(x), uint32(mask)))
		}
	}
	return table
}()

// minimize is the definition of Minimize.
func minimize[T Lane](result []T, tables []Table[T]) {
	for i := range result {
		var whenClear, whenSet T
		for _, table := range tables {
			at := int(Extract(uint32(i), table.Mask))
			whenClear += table.Values[at]
			whenSet += table.Values[at+len(table.Values)/2]
		}
		result[i] = whenClear + min(whenSet-whenClear, 0)
	}
}

// spreading moves a table's bytes to their places in a word of the result: it keeps the lowest few,
// parts them in two steps, and copies them into the gaps.
type spreading struct {
	kept                  uint64
	firstShift, lastShift uint
	firstMask, lastMask   uint64
	copies                uint64
}

// spreadings is by the bits of a byte's place in its word that the table has.
var spreadings = [8]spreading{
	0b000: {0xff, 0, 0, 0xff, 0xff, 0x0101010101010101},
	0b001: {0xffff, 0, 0, 0xffff, 0xffff, 0x0001000100010001},
	0b010: {0xffff, 0, 8, 0xffff, 0x00ff00ff, 0x0000010100000101},
	0b011: {0xffffffff, 0, 0, 0xffffffff, 0xffffffff, 0x0000000100000001},
	0b100: {0xffff, 0, 24, 0xffff, 0x000000ff000000ff, 0x01010101},
	0b101: {0xffffffff, 0, 16, 0xffffffff, 0x0000ffff0000ffff, 0x00010001},
	0b110: {0xffffffff, 16, 8, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff, 0x0101},
	0b111: {1<<64 - 1, 0, 0, 1<<64 - 1, 1<<64 - 1, 1},
}

func (s *spreading) apply(word uint64) uint64 {
	word &= s.kept
	word = (word | word<<(s.firstShift&63)) & s.firstMask
	return (word | word<<(s.lastShift&63)) & s.lastMask * s.copies
}

// minimizeWords is minimize on eight bytes at a time, for a little-endian processor and a result of at least so many.
func minimizeWords[T Lane](result []T, tables []Table[T]) {
	const blockWords = 64
	laneBits := uint(8 * Size[T]())
	lane := uint64(1)<<laneBits - 1
	signs := (1<<64 - 1) / lane << (laneBits - 1)
	var block [2][blockWords]uint64
	target := bytesOf(result)
	words := min(blockWords, len(target)/8)
	for start := 0; start < len(target); start += 8 * words {
		for value := range block {
			sums := block[value][:words]
			clear(sums)
			for _, table := range tables {
				mask := byteMask[T](table.Mask)
				values := bytesOf(table.Values[value*len(table.Values)/2 : len(table.Values)+Padding/Size[T]()])
				addWords(sums, values[Extract(uint32(start), mask):], mask, signs)
			}
		}
		for i, a := range block[0][:words] {
			b := block[1][i]
			lower := ((b | signs) - a&^signs ^ b ^ ^a) & signs >> (laneBits - 1) * lane // the lanes in which b − a is negative
			binary.LittleEndian.PutUint64(target[start+8*i:], a^(a^b)&lower)
		}
	}
}

// addWords adds a table's values to a block of sums, with no carry past the sign of a lane.
func addWords(sums []uint64, values []byte, mask uint32, signs uint64) {
	spread, wordLog := spreadings[mask%8], bits.OnesCount32(mask%8)
	for i, at := range extracted[mask/8%64][:len(sums)] {
		a, b := sums[i], spread.apply(binary.LittleEndian.Uint64(values[int(at)<<wordLog:]))
		sums[i] = (a&^signs + b&^signs) ^ (a^b)&signs
	}
}

// byteMask turns a mask of an index into one of a byte's offset.
func byteMask[T Lane](mask uint32) uint32 { return (mask+1)<<sizeLog[T]() - 1 }

func bytesOf[T Lane](lanes []T) []byte { return unsafe.Slice(address(lanes), Size[T]()*len(lanes)) }
