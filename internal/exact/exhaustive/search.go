package exhaustive

import (
	"math/bits"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model"
)

// Search works through a range of grids, and always finishes at least one.
func (s *search) Search(part method.Part, pieces int, found *method.Collector, meter *method.Meter) ([]method.Piece, error) {
	left, err := settings.Parse(part, s.grids())
	if err != nil {
		return nil, err
	}
	v := visit{search: s, left: left, found: found, meter: meter, state: model.NewState(s.problem.Variables)}
	laneBytes := s.laneBytes
	for v.scanIn(laneBytes) {
		laneBytes *= 2
	}
	return v.left.Split(pieces, s.meanGridWork(laneBytes)), nil
}

// visit is one call of Search.
type visit struct {
	*search
	left  settings.Range
	found *method.Collector
	meter *method.Meter
	state model.State

	shift  int   // of the weights in the lanes
	wasted int64 // the work of checking states that the rounded weights let through in vain
}

// scanIn takes grids off the front of the range, and reports whether to go on in wider lanes.
func (v *visit) scanIn(laneBytes int) (widen bool) {
	v.shift, _ = v.search.shift(laneBytes) // possible, as no lane is narrower than the planned one
	v.wasted = 0
	v.meter.Spend(v.setupWork(laneBytes))
	switch laneBytes {
	case 2:
		return scan[int16](v)
	case 4:
		return scan[int32](v)
	}
	return scan[int64](v)
}

func scan[T kernel.Lane](v *visit) (widen bool) {
	b, lowest := newGrid[T](v.search, v.shift), make([]T, 1<<v.columnBits)
	for gray := v.left.First ^ v.left.First>>1; gray != 0; gray &= gray - 1 {
		v.meter.Spend(b.flip(bits.TrailingZeros64(gray)))
	}
	// Checks in vain become rarer as the threshold falls, so they may take a share of the whole call.
	work := v.scanWork(kernel.Size[T]())
	patience := v.patience + min(int64(v.left.End-v.left.First)*int64(work), v.meter.Left())/3
	for {
		b.complete()
		if limit := laneLimit(v, b); kernel.Scan(v.kernel, lowest, b.total, b.rows, b.columns, limit) {
			offerGrid(v, b, lowest)
		}
		if v.left.First++; !v.meter.Spend(work) || v.left.First == v.left.End {
			return false
		}
		if v.shift > 0 && v.wasted > patience {
			return true
		}
		v.meter.Spend(b.flip(bits.TrailingZeros64(v.left.First)))
	}
}

// laneLimit returns a number that every wanted state of the grid is below, without the base.
func laneLimit[T kernel.Lane](v *visit, b *grid[T]) T {
	most := int64(1)<<(8*kernel.Size[T]()-1) - 1
	return T(max(-most, min(v.found.Threshold()>>v.shift-int64(b.base)+1, most)))
}

// offerGrid offers the wanted states of a grid, given the lowest of each column.
func offerGrid[T kernel.Lane](v *visit, b *grid[T], lowest []T) {
	limit := laneLimit(v, b)
	v.meter.Spend(len(lowest))
	for column, least := range lowest {
		if least >= limit {
			continue
		}
		v.meter.Spend(len(b.rows))
		for row, number := range b.rows {
			inner := row<<b.columnBits | column
			if sum := b.total[inner] + number + b.columns[column]; sum < limit {
				v.offer(b.outer|uint64(inner), int64(sum)+int64(b.base))
				limit = laneLimit(v, b)
			}
		}
	}
}

// offer takes a state with its energy in the rounded weights.
func (v *visit) offer(state uint64, energy int64) {
	if v.shift > 0 {
		var work int
		energy, work = v.energy(state)
		v.meter.Spend(work)
		if energy > v.found.Threshold() {
			v.wasted += int64(work)
			return
		}
	}
	clear(v.state)
	for ; state != 0; state &= state - 1 {
		v.state.Flip(v.variables[bits.TrailingZeros64(state)])
	}
	v.found.Offer(v.state, energy)
	if v.mirrored {
		v.state.FlipAll(v.problem.Variables)
		v.found.Offer(v.state, energy)
	}
}
