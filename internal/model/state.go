package model

import "fmt"

// State holds one bit per variable, first variable in the highest bit of the first byte, and
// zeros after the last. That is Postgres's bit string layout, and it sorts like the 0/1 text.
type State []byte

// StateSize returns the number of bytes in a state of n variables.
func StateSize(n int) int { return (n + 7) / 8 }

// NewState returns n clear bits.
func NewState(n int) State { return make(State, StateSize(n)) }

// ParseState reads a line of 0 and 1.
func ParseState(text string) (State, error) {
	s := NewState(len(text))
	for i := range len(text) {
		switch text[i] {
		case '1':
			s.Flip(i)
		case '0':
		default:
			return nil, fmt.Errorf("character %d is not 0 or 1", i+1)
		}
	}
	return s, nil
}

// Bit returns variable i as 0 or 1.
func (s State) Bit(i int) int { return int(s[i>>3]>>(7-i&7)) & 1 }

// Flip changes variable i.
func (s State) Flip(i int) { s[i>>3] ^= 0x80 >> (i & 7) }

// Set gives variable i a value.
func (s State) Set(i int, value bool) {
	if s[i>>3] &^= 0x80 >> (i & 7); value {
		s.Flip(i)
	}
}

// FlipAll changes all n variables.
func (s State) FlipAll(n int) {
	for i := range s {
		s[i] = ^s[i]
	}
	if spare := -n & 7; spare > 0 {
		s[len(s)-1] &= 0xff << spare
	}
}

// Holds reports whether the literal is true.
func (s State) Holds(l Literal) bool { return s.Bit(l.Variable()) == int(l&1) }

// HoldsAll reports whether every literal is true.
func (s State) HoldsAll(literals []Literal) bool {
	for _, literal := range literals {
		if !s.Holds(literal) {
			return false
		}
	}
	return true
}

// Satisfies reports whether any literal of the clause is true.
func (s State) Satisfies(clause []Literal) bool {
	for _, literal := range clause {
		if s.Holds(literal) {
			return true
		}
	}
	return false
}

// AppendBits appends the n variables as 0 and 1.
func (s State) AppendBits(text []byte, n int) []byte {
	for i := range n {
		text = append(text, '0'+byte(s.Bit(i)))
	}
	return text
}

// Bits returns the n variables as 0 and 1.
func (s State) Bits(n int) string { return string(s.AppendBits(make([]byte, 0, n), n)) }
