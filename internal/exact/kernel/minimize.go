package kernel

import "math/bits"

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
}

// Minimize sums the tables and eliminates their common variable. If the sums for an index of the
// result are a with that variable clear and b with it set, the result is a + min(b − a, 0). That
// is the lower of the two even if they have wrapped around, as long as their difference fits.
// The result's length is a power of two.
func (m *Minimizer[T]) Minimize(result []T, tables []Table[T]) {
	minimize(result, tables)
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
