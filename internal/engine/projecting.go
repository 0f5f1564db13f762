package engine

import (
	"bytes"
	"slices"

	"github.com/cespare/xxhash/v2"
	"github.com/dustin/go-humanize"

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

// takeVariant reports whether a read of the level is a variant that has not been seen. That read is no
// sample, which is how a replay knows it without its state.
func (e *enumeration) takeVariant(s model.State) bool {
	v := &e.Level.Variants
	if v.Count == mostVariants {
		return false
	}
	if s != nil {
		if place, found := e.set.Find(s); !found || bytes.Equal(s, e.set.At(place)) {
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

// wholeStateSamples returns the samples that the rule would want for the whole states, or 0 if there is no use in asking.
func (e *enumeration) wholeStateSamples() int64 {
	count := int64(e.Level.Variants.Count)
	if count == 0 || count == mostVariants || e.hasEveryProjection() {
		return 0
	}
	return e.rule.Discounted + e.setup.settings.Needs(e.rule.Distinct+count, float64(e.rule.Known()+count))
}

// hasEveryProjection reports whether the set has every value that the shown variables can take.
func (e *enumeration) hasEveryProjection() bool {
	shown := len(e.setup.settings.Shown)
	return e.setup.shown != nil && shown < 31 && e.set.Len() == 1<<shown
}

func (e *enumeration) projectionDoubts() []Note {
	count := e.Level.Variants.Count
	if count == 0 || e.hasEveryProjection() || count < mostVariants && e.rule.Samples >= e.wholeStateSamples() {
		return nil
	}
	return []Note{note("hidden-states", "The hidden variables give at least %s more states than there are projections, too many for the samples to cover. "+
		"A projection with few states could hide among them, and only a proof can rule that out.", humanize.Comma(int64(count)))}
}
