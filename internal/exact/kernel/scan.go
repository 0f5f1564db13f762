package kernel

// The assembly takes only whole multiples of so many bytes.
const (
	addBytes  = 128
	scanBytes = 512
)

// Add adds each term to its sum.
func Add[T Lane](k *Kernel, sums, terms []T) {
	terms = terms[:len(sums)]
	if routine, bytes := k.add[sizeLog[T]()], Size[T]()*len(sums); routine != nil && bytes > 0 && bytes%addBytes == 0 {
		routine(address(sums), address(terms), bytes)
		return
	}
	for i, term := range terms {
		sums[i] += term
	}
}

// Scan sets lowest[c] to columns[c] plus the least of rows[r] + table[r×len(columns) + c] over all
// r, and reports whether any of these is below the limit. There must be a row and a column.
func Scan[T Lane](k *Kernel, lowest, table, rows, columns []T, limit T) (below bool) {
	lowest, table = lowest[:len(columns)], table[:len(rows)*len(columns)]
	if routine, bytes := k.scan[sizeLog[T]()], Size[T]()*len(columns); routine != nil && bytes%scanBytes == 0 {
		return routine(address(lowest), address(table), address(columns), bytes, address(rows), len(rows), int64(limit))
	}
	for c := range lowest {
		lowest[c] = rows[0] + table[c]
	}
	for r, row := range rows[1:] {
		for c, entry := range table[(r+1)*len(lowest):][:len(lowest)] {
			lowest[c] = min(lowest[c], row+entry)
		}
	}
	for c, column := range columns {
		lowest[c] += column
		below = below || lowest[c] < limit
	}
	return below
}
