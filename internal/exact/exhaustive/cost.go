package exhaustive

import "math/bits"

// What the steps cost, in about nanoseconds, with a vector kernel.
const (
	flipWork     = 30
	bytesPerWork = 240 // of a block that is scanned
	clauseWork   = 3   // to see whether a flip changes a clause
	rowAddWork   = 4   // for each byte of a lane, to add to a row of the block
	termWork     = 1   // for the true energy of a state

	fastestCacheBytes = 32 << 10 // a larger block takes twice as long for each byte
)

// scanWork is the work of a flip and a block, without the clauses.
func (s *search) scanWork(laneBytes int) int {
	bytes := laneBytes << s.innerBits()
	if bytes > fastestCacheBytes {
		return flipWork + 2*bytes/bytesPerWork
	}
	return flipWork + bytes/bytesPerWork
}

// chargeWork is the work of adding a term to the inner settings that show its pattern.
func (s *search) chargeWork(t term, laneBytes int) int {
	columnMask, rowMask := s.innerMasks(t)
	columns, rows := 1<<(s.columnBits-bits.OnesCount(columnMask)), 1<<(s.rowBits-bits.OnesCount(rowMask))
	switch {
	case columnMask == 0 && rowMask == 0:
		return 1
	case columnMask == 0:
		return rows
	case rowMask == 0:
		return columns
	}
	return columns + rows*rowAddWork*laneBytes
}

// setupWork is the work of making a block.
func (s *search) setupWork(laneBytes int) int {
	const fixedWork, eachTermWork = 2000, 20
	work := fixedWork + laneBytes<<s.innerBits()/2
	for _, t := range s.terms {
		work += eachTermWork + s.chargeWork(t, laneBytes)
	}
	return work
}

// meanBlockWork is the work of a step of the Gray code, in which each outer variable flips half as
// often as the one before.
func (s *search) meanBlockWork(laneBytes int) float64 {
	work := float64(s.scanWork(laneBytes))
	for _, t := range s.terms {
		if s.tabulated(t) {
			continue
		}
		outer := t.mask >> s.innerBits()
		each := clauseWork + float64(s.chargeWork(t, laneBytes))/float64(uint64(1)<<(bits.OnesCount64(outer)-1))
		for ; outer != 0; outer &= outer - 1 {
			work += float64(each / float64(outer&-outer<<1))
		}
	}
	return work
}
