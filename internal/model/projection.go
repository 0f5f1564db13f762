package model

import "bytes"

// Projection is the variables on which states are told apart, as a state in which just those are set.
// Nil tells them apart on all.
type Projection State

// NewProjection returns the projection of n variables on the shown ones, or nil if those are all.
func NewProjection(n int, shown []int32) Projection {
	mask, count := NewState(n), 0
	for _, variable := range shown {
		if mask.Bit(int(variable)) == 0 {
			mask.Flip(int(variable))
			count++
		}
	}
	if count == n {
		return nil
	}
	return Projection(mask)
}

// Shows reports whether the variable tells states apart.
func (p Projection) Shows(variable int) bool { return p == nil || State(p).Bit(variable) == 1 }

// Append appends s with its hidden variables cleared, which is equal for states that are the same under p.
func (p Projection) Append(to []byte, s State) State {
	start := len(to)
	to = append(to, s...)
	for i, mask := range p {
		to[start+i] &= mask
	}
	return to
}

// Same reports whether two states agree on the variables of p.
func (p Projection) Same(a, b State) bool {
	if p == nil {
		return bytes.Equal(a, b)
	}
	for i, mask := range p {
		if (a[i]^b[i])&mask != 0 {
			return false
		}
	}
	return true
}
