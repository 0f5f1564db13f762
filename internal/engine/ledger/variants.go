package ledger

import (
	"bytes"
	"slices"

	"github.com/cespare/xxhash/v2"

	"fairenum/internal/model"
)

// Under a projection, the set holds the first state found of each projection, and the rule counts those. But a
// sampler is at best fair over whole states, and a projection may have just one. So a stop is trusted
// only if the samples would also do for all the whole states that they show.

// mostVariants bounds the states that a level tells apart beside those of its set.
const mostVariants = 1000

// variants are the sampled states that differ from a state of the set only in hidden variables.
type variants struct {
	Count  int      `json:"count"`
	Hashes []uint64 `json:"hashes"` // ascending; a replay has none
}

// TakeVariant reports whether a read of the level is a variant that has not been seen. That read is no
// sample, which is how a replay knows it without its state.
func (l *Ledger) TakeVariant(s model.State) bool {
	v := &l.Level.Variants
	if l.Asked.Projection == nil || v.Count == mostVariants {
		return false
	}
	if s != nil {
		if place, found := l.Set.Find(s); !found || bytes.Equal(s, l.Set.At(place)) {
			return false
		}
		hash := xxhash.Sum64(s)
		place, seen := slices.BinarySearch(v.Hashes, hash)
		if seen {
			return false
		}
		v.Hashes = slices.Insert(v.Hashes, place, hash)
	}
	v.Count++
	return true
}

// WholeStateSamples returns the samples that the rule would want for the whole states, or 0 if there is no use in asking.
func (l *Ledger) WholeStateSamples() int64 {
	count := int64(l.Level.Variants.Count)
	if count == 0 || count == mostVariants || l.HasEveryProjection() {
		return 0
	}
	return l.Rule.Discounted + l.Settings.Needs(l.Rule.Distinct+count, float64(l.Rule.Known()+count))
}

// HasEveryProjection reports whether the set has every value that the shown variables can take.
func (l *Ledger) HasEveryProjection() bool {
	shown := len(l.Settings.Shown)
	return l.Asked.Projection != nil && shown < 31 && l.Set.Len() == 1<<shown
}

// HidesStates reports whether a projection with few states could hide among the variants.
func (l *Ledger) HidesStates() bool {
	count := l.Level.Variants.Count
	return count > 0 && !l.HasEveryProjection() && (count == mostVariants || l.Rule.Samples < l.WholeStateSamples())
}
