package exhaustive

import "math/bits"

// What the steps cost, in about nanoseconds, with a vector kernel.
const (
	flipWork     = 30
	bytesPerWork = 240 // of a grid that is scanned
	clauseWork   = 3   // to see whether a flip changes a clause
	rowAddWork   = 4   // for each byte of a lane, to add to a row of the grid
	termWork     = 1   // for the true energy of a state
	lookUpWork   = 30  // for the vector of a constraint in a row

	fastestCacheBytes = 32 << 10 // a larger grid takes twice as long for each byte
)

// scanWork is the work of a flip and a grid, without what the flip does to clauses and parities.
func (s *search) scanWork(laneBytes int) int {
	bytes := laneBytes << s.innerBits()
	if bytes > fastestCacheBytes {
		bytes *= 2
	}
	return flipWork + bytes/bytesPerWork + s.completionWork(laneBytes)
}

// completionWork is the work of adding the parities and constraints to a grid.
func (s *search) completionWork(laneBytes int) (work int) {
	passWork := rowAddWork * laneBytes << s.rowBits
	if len(s.parities) > 0 {
		work = (2 + s.rowBits/2) * passWork
	} else if len(s.constraints) > 0 {
		work = passWork
	}
	for i := range s.constraints {
		c := &s.constraints[i]
		rowWork := lookUpWork + len(c.others)
		if !s.keeps(c) {
			rowWork += (2 + len(c.mixed)) << s.columnBits
		}
		_, rowMask := s.innerMasks(c.mask)
		work += passWork + rowWork<<bits.OnesCount(rowMask)
	}
	return work
}

// parityWork is the work of a flip of one of a parity's outer variables.
func (s *search) parityWork(p parity, laneBytes int) int {
	_, rowMask := s.innerMasks(p.mask)
	return clauseWork + 2*rowAddWork*laneBytes<<bits.OnesCount(rowMask)
}

// waveVectors bounds the number of vectors that the parities keep.
func (s *search) waveVectors() (count int) {
	for _, p := range s.parities {
		if _, rowMask := s.innerMasks(p.mask); p.mask>>s.innerBits() != 0 {
			count += 2 * (1 + bits.OnesCount(rowMask))
		}
	}
	return count
}

// chargeWork is the work of adding a term to the inner settings that show its pattern.
func (s *search) chargeWork(t term, laneBytes int) int {
	columnMask, rowMask := s.innerMasks(t.mask)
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

// setupWork is the work of making a grid.
func (s *search) setupWork(laneBytes int) int {
	const fixedWork, eachTermWork = 2000, 20
	work := fixedWork + laneBytes<<s.innerBits()/2
	for _, t := range s.terms {
		work += eachTermWork + s.chargeWork(t, laneBytes)
	}
	vectors := s.waveVectors()
	for _, p := range s.parities {
		_, rowMask := s.innerMasks(p.mask)
		vectors += 1 << bits.OnesCount(rowMask)
	}
	for c := range s.constraints {
		vectors += 2 + len(s.constraints[c].columnar)
	}
	return work + vectors<<s.columnBits
}

// meanGridWork is the work of a step of the Gray code, in which each outer variable flips half as
// often as the one before.
func (s *search) meanGridWork(laneBytes int) float64 {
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
	for _, p := range s.parities {
		for outer := p.mask >> s.innerBits(); outer != 0; outer &= outer - 1 {
			work += float64(float64(s.parityWork(p, laneBytes)) / float64(outer&-outer<<1))
		}
	}
	return work
}
