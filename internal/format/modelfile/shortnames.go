package modelfile

import "github.com/cespare/xxhash/v2"

// shortName is a name's length plus one, and then its bytes. The zero value is no name.
type shortName [12]byte

// shortNames is a flat hash table, in which a look-up costs one cache miss. A Go map with
// a million names costs three, which was half the time of reading an edge list.
type shortNames struct {
	slots []numberedName
	count int
}

type numberedName struct {
	name   shortName
	number int32
}

// add takes a name that is new.
func (t *shortNames) add(name shortName, number int32) {
	if 2*t.count >= len(t.slots) {
		old := t.slots
		t.slots = make([]numberedName, max(16, 2*len(old)))
		for _, entry := range old {
			if entry.name != (shortName{}) {
				*t.slot(entry.name) = entry
			}
		}
	}
	*t.slot(name) = numberedName{name, number}
	t.count++
}

func (t *shortNames) slot(name shortName) *numberedName {
	mask := uint64(len(t.slots) - 1)
	for at := xxhash.Sum64(name[:]) & mask; ; at = (at + 1) & mask {
		if slot := &t.slots[at]; slot.name == name || slot.name == (shortName{}) {
			return slot
		}
	}
}
