package elimination

import (
	"errors"
	"fmt"
	"math/bits"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
)

var errAboveThreshold = errors.New("the setting's optimum is above the threshold")

// trace is the entries of each table that the wanted states of one setting pass through.
// With a slack it may hold a few more.
type trace struct {
	optimum int64
	allowed int64 // how far above it a wanted state can be
	excited bool  // some are above it
	steps   []traceStep
	size    int
}

// traceStep is the trace of one bucket.
type traceStep struct {
	reached  []reachedEntry // until the way back has passed
	changes  []int64        // by entry: what setting the variable adds
	excesses []int64        // by entry, as in reached; only with a slack
	links    []int32        // at 2 × the parent's entry + the parent's value: the entry here, or none
}

type reachedEntry struct {
	index  uint32
	excess int64 // the least, above the optimum, of a state that passes through
}

// excesses returns what each value of a variable loses against the better one.
func excesses(change int64) [2]int64 { return [2]int64{max(-change, 0), max(change, 0)} }

// tracer finds the trace of a setting.
type tracer[T kernel.Lane] struct {
	tables[T]
	trace
	checkpointing
	problem     *method.Problem
	threshold   int64
	objectives  *method.Objectives // of the setting's states that have been met; nil unless the lowest are asked for
	mostEntries int

	slots        []int32 // open addressing, for the entries of one bucket; each is one more than the entry
	spareReached [][]reachedEntry
	changeSlab   []int64
	linkSlab     []int32
}

// follow goes back through a range of buckets, given the tables that enter it.
func (t *tracer[T]) follow(first, end int32) error {
	bytes := func(at int32) float64 { return float64(kernel.Size[T]() << t.buckets[at].width) }
	var total float64
	for at := first; at < end; at++ {
		total += bytes(at)
	}
	if total <= t.keptBytes || end-first <= 1 {
		return t.followKept(first, end)
	}
	cuts, most, taken := []int32{end}, max(t.keptBytes, total/float64(max(t.segments, 2))), bytes(end-1)
	for at := end - 2; at >= first; at-- {
		if taken += bytes(at); taken > most {
			cuts, taken = append(cuts, at+1), bytes(at)
		}
	}
	cuts = append(cuts, first)
	for i := len(cuts) - 1; i > 1; i-- {
		if err := t.advance(cuts[i], cuts[i-1]); err != nil {
			return err
		}
	}
	for i := 1; i < len(cuts); i++ {
		if err := t.follow(cuts[i], cuts[i-1]); err != nil {
			return err
		}
	}
	return nil
}

// followKept is follow for a range whose tables can all be kept.
func (t *tracer[T]) followKept(first, end int32) error {
	for at := first; at < end; at++ {
		if served := t.steps[at].links != nil; !served {
			if err := t.fill(at); err != nil {
				return err
			}
		}
	}
	if end == t.root() {
		if err := t.begin(); err != nil {
			return err
		}
	}
	for at := end - 1; at >= first; at-- {
		if err := t.stepBack(at); err != nil {
			return err
		}
	}
	return nil
}

func tooManyNodes(most int) error {
	return fmt.Errorf("the states that variable elimination finds need a diagram of more than %d nodes", most)
}

// begin starts the way back at the last bucket of each component.
func (t *tracer[T]) begin() error {
	optimum := t.tables.optimum()
	if optimum > t.threshold {
		return errAboveThreshold
	}
	t.trace = trace{optimum: optimum, allowed: min(t.problem.Slack, t.threshold-optimum), steps: t.steps}
	if t.problem.Lowest > 1 {
		t.allowed, t.objectives = min(t.allowed, t.problem.HighestLike(optimum)-optimum), t.problem.Objectives()
		t.objectives.Add(optimum)
	}
	only := []int32{0, none}
	for child := t.buckets[t.root()].firstChild; child != none; child = t.buckets[child].nextSibling {
		t.steps[child] = traceStep{links: only}
		t.release(child)
	}
	return nil
}

// stepBack finds the wanted values of a bucket's variable, and the entries of its children that they lead to.
func (t *tracer[T]) stepBack(at int32) error {
	t.release(at) // if it was computed again in vain
	step, b := &t.steps[at], &t.buckets[at]
	if b.width == 0 {
		step.reached = append(t.takeReached(), reachedEntry{})
	}
	step.changes = carve(&t.changeSlab, len(step.reached))
	for i, entry := range step.reached {
		change := t.change(at, entry.index)
		if b.hidden {
			change = onlyBetter(change)
		}
		step.changes[i] = change
		if worse := entry.excess + max(change, -change); change != 0 && worse <= t.allowed {
			t.meet(worse)
		}
	}
	if t.allowed > 0 {
		step.excesses = carve(&t.changeSlab, len(step.reached))
		for i, entry := range step.reached {
			step.excesses[i] = entry.excess
		}
	}
	t.meter.Spend(entryWork * len(step.reached))
	for child := b.firstChild; child != none; child = t.buckets[child].nextSibling {
		if t.size += len(step.reached); t.size > t.mostEntries {
			return tooManyNodes(t.mostEntries)
		}
		t.link(at, child)
		t.release(child)
		t.meter.Spend(entryWork * len(step.reached))
	}
	t.spareReached, step.reached = append(t.spareReached, step.reached), nil
	if t.meter.Cancelled() {
		return errCancelled
	}
	return nil
}

// meet notes that a wanted state has this excess. So the way back narrows as it learns the lowest objectives.
func (t *tracer[T]) meet(excess int64) {
	if t.excited = true; t.objectives != nil {
		t.objectives.Add(t.trace.optimum + excess)
		t.allowed = min(t.allowed, t.objectives.Ceiling()-t.trace.optimum)
	}
}

// link finds the entries of a child that its parent's wanted values lead to.
func (t *tracer[T]) link(parent, child int32) {
	const golden = 0x9e3779b1
	from, b := &t.steps[parent], &t.buckets[child]
	links, reached := carve(&t.linkSlab, 2*len(from.reached)), t.takeReached()
	slotBits := bits.Len(uint(len(links))) + 1
	if len(t.slots) < 1<<slotBits {
		t.slots = make([]int32, 1<<slotBits)
	}
	slots := t.slots[:1<<slotBits]
	clear(slots)
	for i, entry := range from.reached {
		whenClear := kernel.Extract(entry.index, b.mask)
		for value, excess := range excesses(from.changes[i]) {
			next := reachedEntry{whenClear | uint32(value)<<(b.width-1), entry.excess + excess}
			if next.excess > t.allowed {
				links[2*i+value] = none
				continue
			}
			slot := int(next.index * golden >> (32 - slotBits))
			for slots[slot] != 0 && reached[slots[slot]-1].index != next.index {
				slot = (slot + 1) & (len(slots) - 1)
			}
			if slots[slot] == 0 {
				reached = append(reached, next)
				slots[slot] = int32(len(reached))
			}
			known := slots[slot] - 1
			links[2*i+value], reached[known].excess = known, min(reached[known].excess, next.excess)
		}
	}
	t.steps[child] = traceStep{reached: reached, links: links}
}

func (t *tracer[T]) takeReached() (reached []reachedEntry) {
	if last := len(t.spareReached) - 1; last >= 0 {
		reached, t.spareReached = t.spareReached[last][:0], t.spareReached[:last]
	}
	return reached
}

// carve cuts a slice off a slab, which saves an allocation for each small one.
func carve[E ~int32 | int64](slab *[]E, length int) (cut []E) {
	const slabLength = 512
	if length > slabLength/4 {
		return make([]E, length)
	}
	if len(*slab) < length {
		*slab = make([]E, slabLength)
	}
	cut, *slab = (*slab)[:length:length], (*slab)[length:]
	return cut
}
