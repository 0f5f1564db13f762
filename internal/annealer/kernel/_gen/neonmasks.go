package main

import (
	"fmt"

	"fairenum/internal/kernelchoice/asm"
)

// neonMasks copies 16 bits of a mask at a time to the lanes that they belong to, and tests each lane's own.
type neonMasks struct {
	neon
	width  int
	bits   []source // for each vector of 16 lanes
	places []source // of a mask's bytes, if lanes are bytes
}

func (s neon) masks(width int) masks {
	masks := neonMasks{neon: s, width: width}
	for i := range width {
		masks.bits = append(masks.bits, s.laneBits(width, i*16/width))
	}
	for i := 0; width == 1 && i < 4; i++ {
		masks.places = append(masks.places, s.maskBytes(i))
	}
	return masks
}

// chooser loads the constants, and returns the emitter that visits each vector of lanes that have every bit set where a mask is.
func (s neonMasks) chooser() func(mask Mem, visit func(i int, chosen vector)) {
	bits, places := loadAll(s.bits), loadAll(s.places)
	return func(mask Mem, visit func(i int, chosen vector)) {
		whole := s.Vector()
		emit("FMOVD %r, F%w", mask, whole)
		for quarter := range 4 {
			var copies vector
			if s.width == 1 {
				copies = s.LookUp(places[quarter], whole)
			} else {
				copies = s.Vector()
				emit(fmt.Sprintf("VDUP %%r.H[%d], %%w.H8", quarter), whole, copies)
			}
			for i, own := range bits {
				chosen := s.Vector()
				emit(asm.Arranged("VCMTST %r.T, %r.T, %w.T", s.width), own, copies, chosen)
				visit(quarter*s.width+i, chosen)
			}
		}
	}
}

func (s neonMasks) newSum(base Mem) maskedSum {
	total, choose := s.zeroLanes(s.width), s.chooser()
	return maskedSum{
		addWhere: func(mask Mem, weights vector) {
			choose(mask, func(i int, term vector) {
				s.And(weights, term, term)
				s.Add(s.width, term, total[i], total[i])
			})
		},
		settle: func() lanes { return s.addBase(s.width, base, total) },
	}
}

func (s neonMasks) where(mask Mem, values vector) (kept lanes) {
	s.chooser()(mask, func(_ int, chosen vector) {
		s.And(values, chosen, chosen)
		kept = append(kept, chosen)
	})
	return kept
}

func (s neonMasks) negateWhere(mask Mem, values lanes) {
	s.chooser()(mask, func(i int, chosen vector) { s.negateChosen(s.width, chosen, values[i]) })
}
