package model

import (
	"bytes"
	"iter"
	"slices"

	"github.com/cespare/xxhash/v2"
)

// WarmStates is how many states one call of StateSet.Warm prepares.
const WarmStates = 64

// StateSet numbers distinct states from 0 in the order they are added. It keeps them in one
// slab, because a run looks up millions of samples a second among up to a million states.
type StateSet struct {
	size   int
	shown  Projection
	count  int
	slab   []byte
	slots  []uint32 // open addressing; a state's number plus one, or 0
	warmth byte     // keeps the compiler from dropping the reads of Warm
}

// NewStateSet returns an empty set for states of n variables.
func NewStateSet(n int) *StateSet {
	return &StateSet{size: StateSize(n), slots: make([]uint32, 16)}
}

// NewProjectedSet returns an empty set in which states that agree on the projection are the same. The first one added stands for them.
func NewProjectedSet(n int, shown Projection) *StateSet {
	set := NewStateSet(n)
	set.shown = shown
	return set
}

// Len returns the number of states.
func (set *StateSet) Len() int { return set.count }

// At returns the state with the given number. The caller must not change it.
func (set *StateSet) At(number int) State {
	start, end := number*set.size, (number+1)*set.size
	return set.slab[start:end:end]
}

// States yields the states in the order of their numbers.
func (set *StateSet) States() iter.Seq[State] {
	return func(yield func(State) bool) {
		for number := range set.count {
			if !yield(set.At(number)) {
				return
			}
		}
	}
}

// Find returns the number of s, if it is in the set.
func (set *StateSet) Find(s State) (number int, found bool) {
	entry := *set.slot(s)
	return int(entry) - 1, entry != 0
}

// Add copies s into the set unless it is there, and returns its number.
func (set *StateSet) Add(s State) (number int, added bool) {
	slot := set.slot(s)
	if *slot != 0 {
		return int(*slot) - 1, false
	}
	set.slab = append(set.slab, s...)
	set.count++
	*slot = uint32(set.count)
	if 3*set.count > len(set.slots) {
		set.slots = make([]uint32, 2*len(set.slots))
		for known := range set.count {
			*set.slot(set.At(known)) = uint32(known + 1)
		}
	}
	return set.count - 1, true
}

func (set *StateSet) slot(s State) *uint32 {
	if set.shown != nil {
		return set.projectedSlot(s)
	}
	mask := uint64(len(set.slots) - 1)
	for at := xxhash.Sum64(s) & mask; ; at = (at + 1) & mask {
		if entry := set.slots[at]; entry == 0 || bytes.Equal(set.At(int(entry)-1), s) {
			return &set.slots[at]
		}
	}
}

func (set *StateSet) projectedSlot(s State) *uint32 {
	var room [64]byte
	mask := uint64(len(set.slots) - 1)
	for at := xxhash.Sum64(set.shown.Append(room[:0], s)) & mask; ; at = (at + 1) & mask {
		if entry := set.slots[at]; entry == 0 || set.shown.Same(set.At(int(entry)-1), s) {
			return &set.slots[at]
		}
	}
}

// Warm reads the memory that looking up these states will need. Its reads do not wait for one
// another, as those of Find do, so a large set is searched several times faster after it.
func (set *StateSet) Warm(states []byte) {
	if set.count < 1<<14 || set.shown != nil {
		return
	}
	var entries [WarmStates]uint32
	count, mask := min(len(states)/set.size, WarmStates), uint64(len(set.slots)-1)
	for i := range count {
		entries[i] = uint32(xxhash.Sum64(states[i*set.size:][:set.size]) & mask)
	}
	for i, at := range entries[:count] {
		entries[i] = set.slots[at]
	}
	for _, entry := range entries[:count] {
		set.warmth ^= set.slab[int(max(entry, 1)-1)*set.size]
	}
}

// Clone returns a set with the same states and numbers, which shares nothing with this one.
func (set *StateSet) Clone() *StateSet {
	return &StateSet{size: set.size, shown: set.shown, count: set.count, slab: slices.Clone(set.slab), slots: slices.Clone(set.slots)}
}
