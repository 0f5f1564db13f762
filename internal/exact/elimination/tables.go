package elimination

import (
	"errors"
	"fmt"
	"math/bits"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
)

var errCancelled = errors.New("the search was cancelled")

// groupBits returns how many variables of a scope one table of terms should have: so few that
// filling it entry by entry is quick beside the bucket's own work.
func groupBits(width int) int { return min(max(4, width-8), 12) }

// tables computes the buckets' tables for one setting at a time.
type tables[T kernel.Lane] struct {
	*schedule
	setting uint64
	meter   *method.Meter
	values  [][]T   // by bucket; nil unless held
	gains   []int64 // by bucket: what its variable saves when all the later ones are clear
	pool    pool[T]

	minimizer kernel.Minimizer[T]
	inputs    []kernel.Table[T]
	short     []term
	long      []term
}

// fill computes the table of a bucket from its terms and its children's tables.
func (t *tables[T]) fill(at int32) error {
	b := &t.buckets[at]
	t.groupTerms(at)
	groups := len(t.inputs)
	for child := b.firstChild; child != none; child = t.buckets[child].nextSibling {
		t.inputs = append(t.inputs, kernel.Table[T]{Values: t.values[child], Mask: t.buckets[child].mask})
	}
	var change T
	for _, input := range t.inputs {
		change += input.Values[len(input.Values)/2] - input.Values[0]
	}
	t.gains[at], t.values[at] = min(int64(change), 0), t.pool.take(int(b.width))
	t.minimizer.Minimize(t.values[at], t.inputs)
	for _, group := range t.inputs[:groups] {
		t.pool.give(group.Values)
	}
	t.meter.Spend(int(tableWork(float64(kernel.Size[T]()<<b.width), len(t.inputs))) + termWork*int(b.endTerm-b.firstTerm) + t.pool.work())
	switch {
	case t.meter.Cancelled():
		return errCancelled
	case t.pool.heldBytes > t.pool.mostBytes:
		return fmt.Errorf("the tables of variable elimination need more than %d MiB", t.pool.mostBytes>>20)
	}
	return nil
}

// groupTerms makes the inputs a few small tables that sum to the bucket's terms.
// The clauses that are too long for a small table share a large one.
func (t *tables[T]) groupTerms(at int32) {
	t.inputs, t.short, t.long = t.inputs[:0], t.short[:0], t.long[:0]
	width := int(t.buckets[at].width)
	most := groupBits(width) + 1
	var shortMask, longMask uint32
	for _, next := range t.termsOf(at) {
		switch {
		case !next.applies(t.setting):
		case bits.OnesCount32(next.mask) > most && next.truth != 0:
			t.tabulate([]term{next}, next.mask, width)
		case bits.OnesCount32(next.mask) > most:
			t.long, longMask = append(t.long, next), longMask|next.mask
		case bits.OnesCount32(shortMask|next.mask) > most:
			t.tabulate(t.short, shortMask, width)
			t.short, shortMask = append(t.short[:0], next), next.mask
		default:
			t.short, shortMask = append(t.short, next), shortMask|next.mask
		}
	}
	t.tabulate(t.short, shortMask, width)
	t.tabulate(t.long, longMask, width)
}

// tabulate adds the table of some terms to the inputs. The mask is the union of theirs.
func (t *tables[T]) tabulate(terms []term, mask uint32, width int) {
	if len(terms) == 0 {
		return
	}
	values := t.pool.take(bits.OnesCount32(mask))
	clear(values)
	for _, next := range terms {
		own := kernel.Extract(next.mask, mask)
		if next.truth == 0 {
			addWhere(values, own, kernel.Extract(next.pattern, mask), T(next.weight))
			continue
		}
		triggers, pattern := t.truths[next.truth].given(t.setting), uint32(0)
		for _, triggered := range triggers {
			if triggered {
				addWhere(values, own, pattern, T(next.weight))
			}
			pattern = (pattern - own) & own // the next higher subset
		}
		t.meter.Spend(truthWork * len(triggers))
	}
	t.inputs = append(t.inputs, kernel.Table[T]{Values: values, Mask: mask &^ (1 << width)})
}

// addWhere adds an amount to the entries whose index shows the pattern under the mask.
func addWhere[T kernel.Lane](values []T, mask, pattern uint32, amount T) {
	free := uint32(len(values)-1) &^ mask
	for subset := free; ; subset = (subset - 1) & free {
		if values[subset|pattern] += amount; subset == 0 {
			return
		}
	}
}

// advance fills a range of buckets, and keeps only the tables that leave it.
func (t *tables[T]) advance(first, end int32) error {
	for at := first; at < end; at++ {
		if err := t.fill(at); err != nil {
			return err
		}
		for child := t.buckets[at].firstChild; child != none; child = t.buckets[child].nextSibling {
			if child >= first {
				t.release(child)
			}
		}
	}
	return nil
}

func (t *tables[T]) release(at int32) {
	if t.values[at] != nil {
		t.pool.give(t.values[at])
		t.values[at] = nil
	}
}

func (t *tables[T]) releaseAll() {
	for at := range t.root() {
		t.release(at)
	}
}

// optimum returns the lowest energy of the setting, once every bucket has been filled.
func (t *tables[T]) optimum() (energy int64) {
	for i := range t.terms {
		if next := &t.terms[i]; next.pattern == 0 && next.applies(t.setting) && (next.truth == 0 || t.truths[next.truth].given(t.setting)[0]) {
			energy += next.weight
		}
	}
	for _, gain := range t.gains {
		energy += gain
	}
	return energy
}

// change returns what setting a bucket's variable adds to the best energy, at an index of its scope.
// The children's tables must be held.
func (t *tables[T]) change(at int32, index uint32) int64 {
	var change T
	b, terms := &t.buckets[at], t.termsOf(at)
	for i := range terms {
		if next := &terms[i]; next.truth != 0 {
			triggers, whenClear := t.truths[next.truth].given(t.setting), int(kernel.Extract(index, next.mask))
			if triggers[whenClear] {
				change -= T(next.weight)
			}
			if triggers[whenClear+len(triggers)/2] {
				change += T(next.weight)
			}
		} else if next.applies(t.setting) {
			switch index&next.mask ^ next.pattern {
			case 0:
				change -= T(next.weight)
			case 1 << b.width:
				change += T(next.weight)
			}
		}
	}
	for child := b.firstChild; child != none; child = t.buckets[child].nextSibling {
		values, whenClear := t.values[child], int(kernel.Extract(index, t.buckets[child].mask))
		change += values[whenClear+len(values)/2] - values[whenClear]
	}
	return int64(change)
}
