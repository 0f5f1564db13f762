package main

import (
	"strconv"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

// machine emits one routine, and holds its registers.
type machine struct {
	asm.Set
	isa
	instructions, spins, noise reg.Register
	accept, nibbles            reg.Register
	mask                       Mem // room for one
	spare                      int // vectors that are left for constants
	shared                     map[string]source
	labels                     int
	detours                    []func()
}

func newMachine(set asm.Set) *machine {
	m := &machine{Set: set, shared: map[string]source{}}
	m.isa = map[asm.Set]isa{asm.AVX512: avx512{x86{m}}, asm.AVX2: avx2{x86{m}}, asm.NEON: neon{m}}[set]
	return m
}

// begin opens a routine that runs instructions on spins, with sums of the given width.
func (m *machine) begin(name, signature string, width int) {
	m.Routine(name, signature)
	m.instructions, m.spins = m.SliceBase("instructions"), m.SliceBase("spins")
	m.mask, m.spare = build.AllocLocal(16), m.spareVectors(width)
}

func (m *machine) finish() {
	m.Return()
	for _, detour := range m.detours {
		detour()
	}
}

// label returns a name that is new in the routine.
func (m *machine) label(name string) string {
	m.labels++
	return name + strconv.Itoa(m.labels)
}

// word returns the address of a 32-bit word of the instructions, counted from the current one.
func (m *machine) word(place int) Mem { return at(m.instructions, 4*place) }

func (m *machine) skip(words int) { m.Advance(m.instructions, 4*words) }

// spinsAt returns the address of the variable whose place among the spins is stored at from.
func (m *machine) spinsAt(from Mem) Mem { return asm.Indexed(m.spins, m.Load(4, from), 8) }

// whileWords emits body over so many of the next words of the instructions. Body skips them.
func (m *machine) whileWords(name string, count reg.Register, body func()) {
	m.While(m.label(name), m.instructions, m.Address(asm.Indexed(m.instructions, count, 4)), body)
}

// unlessZero emits rare after the routine's end, so that the common path takes no branch.
func (m *machine) unlessZero(name string, count reg.Register, rare func()) {
	label := m.label(name)
	m.JumpUnlessZero(count, label+"_detour")
	build.Label(label + "_back")
	m.detours = append(m.detours, func() {
		build.Label(label + "_detour")
		rare()
		m.Jump(label + "_back")
	})
}

// constant keeps a vector in a register while there are any to spare, so the busiest constants are asked for first.
func (m *machine) constant(load source) source {
	if m.spare > 0 {
		m.spare--
		return held(load())
	}
	if m.Set != asm.NEON {
		return load
	}
	slot := build.AllocLocal(m.Bytes) // one instruction loads it from there
	m.StoreVector(load(), slot)
	return func() vector { return m.LoadVector(slot) }
}

// parameter returns a field of the acceptance in every lane.
func (m *machine) parameter(offset int) source {
	return m.constant(func() vector { return m.Broadcast(4, at(m.accept, offset)) })
}

var patterns = map[string]Mem{}

// patternAt returns the address of a vector that is given byte by byte.
func (m *machine) patternAt(name string, byteAt func(i int) int) Mem {
	name += m.Name
	if _, defined := patterns[name]; !defined {
		patterns[name] = build.GLOBL(name, build.RODATA|build.NOPTR)
		for offset := 0; offset < m.Bytes; offset += 8 {
			var word uint64
			for i := range 8 {
				word |= uint64(byteAt(offset+i)&0xff) << (8 * i)
			}
			build.DATA(offset, operand.U64(word))
		}
	}
	return patterns[name]
}

// pattern returns that vector as a constant, which all who ask for it share.
func (m *machine) pattern(name string, byteAt func(i int) int) source {
	if m.shared[name] == nil {
		m.shared[name] = m.constant(func() vector { return m.LoadVector(m.patternAt(name, byteAt)) })
	}
	return m.shared[name]
}

// repeated returns a constant with the same value in each lane.
func (m *machine) repeated(width, value int) source {
	return m.pattern("each"+strconv.Itoa(8*width)+"Is"+strconv.Itoa(value), func(i int) int { return value >> (i % width * 8) })
}

// laneBits returns lanes that each hold a single bit: the first lane the given one, and each further lane the next.
func (m *machine) laneBits(width, first int) source {
	return m.pattern("bits"+strconv.Itoa(8*width)+"From"+strconv.Itoa(first), func(i int) int {
		return 1 << ((first + i/width) % (8 * width)) >> (i % width * 8)
	})
}

// maskBytes returns the places that spread the bytes of a mask to eight lanes each, for vector i.
func (m *machine) maskBytes(i int) source {
	return m.pattern("maskBytes"+strconv.Itoa(i), func(lane int) int { return (i*m.Bytes + lane) / 8 })
}
