package subgraph

import (
	"slices"
	"sync"
	"unsafe"
)

// forwardFunc runs the buckets of a chunk. For each entry, it writes the lanes in which the block is kept as it is.
type forwardFunc func(instructions []int32, spins, noise []uint64, rows []row, decisions []uint64, nearness, curvature, spread int)

// Kernel is one implementation of the way forward. All give the same bits.
type Kernel struct{ forward forwardFunc }

// KernelNamed returns the kernel of an instruction set, which the processor must have, or else the portable one.
func KernelNamed(name string) Kernel {
	if vector := vectorForward(name); vector != nil {
		return Kernel{vector}
	}
	return Kernel{forward}
}

// memory is what one sweep needs.
type memory struct {
	rows      []row
	decisions []uint64
	spins     []uint64 // with the variable that is always clear
	flips     []uint64 // 0 for the fixed variables, and then by member
}

var memories = sync.Pool{New: func() any { return new(memory) }}

// Sweep redraws a program's subgraph in every lane, at a β that suits it. Noise returns at least so many random words.
func (k Kernel) Sweep(p *Program, beta float64, spins []uint64, noise func(words int) []uint64) {
	m, _ := memories.Get().(*memory)
	defer memories.Put(m)
	if len(m.rows) < p.rows {
		m.rows = alignedRows(2 * p.rows)
	}
	m.spins = append(append(m.spins[:0], spins[:len(p.members)]...), 0)
	m.decisions, m.flips = resized(m.decisions, p.decisions), resized(m.flips, len(m.spins))

	t, decisions := p.at(beta), m.decisions
	for _, c := range p.chunks {
		k.forward(c.instructions, m.spins, noise(c.buckets*noiseWords), m.rows, decisions, t.nearness, t.curvature, t.spread)
		decisions = decisions[c.entries:]
	}
	backward(p.backward, m.flips[1:], m.decisions)
	for v, member := range p.members {
		spins[v] ^= m.flips[member-fixed]
	}
}

func resized(words []uint64, length int) []uint64 { return slices.Grow(words[:0], length)[:length] }

// alignedRows starts on a cache line, so that no vector straddles two.
func alignedRows(count int) []row {
	values := make([]int16, (count+1)*lanes)
	skip := -uintptr(unsafe.Pointer(&values[0])) % 64 / 2
	return unsafe.Slice((*row)(values[skip:]), count)
}

// backward finds each member's flips. Each member of its scope, being decided already, halves its
// decisions. In a Gray code, entries that differ in the highest bit lie in mirror image.
func backward(instructions []int32, flips, decisions []uint64) {
	for len(instructions) > 0 {
		scope := instructions[2 : 2+instructions[1]]
		start := len(decisions) - 1<<len(scope)
		own := decisions[start:]
		for _, member := range slices.Backward(scope) {
			flipped := flips[member]
			for i, mirror := 0, len(own)-1; i < mirror; i, mirror = i+1, mirror-1 {
				own[i] ^= (own[i] ^ own[mirror]) & flipped
			}
			own = own[:len(own)/2]
		}
		flips[instructions[0]] = ^own[0]
		instructions, decisions = instructions[2+len(scope):], decisions[:start]
	}
}
