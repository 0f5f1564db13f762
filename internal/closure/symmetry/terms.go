package symmetry

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"fairenum/internal/model"
)

// longestExpanded is the longest clause or product of bits that is multiplied out into spins.
// Weights are scaled by 2^longestExpanded, so that they stay whole.
const longestExpanded = 4

type entry struct {
	literal     model.Literal
	coefficient int64 // above zero
}

// term is either a product of spins, or a threshold: that counts where the coefficients of its true
// literals add up to less than its bound. A clause is a threshold whose numbers are all 1.
type term struct {
	entries []entry // ascending, each variable once; a product's literals are positive
	bound   int64   // 0 for a product
	hard    bool    // only the sign of its weight matters
	weight  model.Int
}

func (t *term) isProduct() bool { return t.bound == 0 }

func (t *term) isClause(length int) bool { return t.bound == 1 && len(t.entries) == length }

func (t *term) total() (sum int64) {
	for _, e := range t.entries {
		sum += e.coefficient
	}
	return sum
}

// coefficient returns that of a literal, or 0 if the term lacks it.
func (t *term) coefficient(literal model.Literal) int64 {
	at, found := slices.BinarySearchFunc(t.entries, literal, func(e entry, l model.Literal) int { return int(e.literal - l) })
	if !found {
		return 0
	}
	return t.entries[at].coefficient
}

// key is equal for equal terms of an inequality, which are never hard.
func (t *term) key() string {
	key := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(t.bound)), uint64(len(t.entries)))
	for _, e := range t.entries {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(e.literal)), uint64(e.coefficient))
	}
	return string(key) + t.weight.String()
}

// normalise restores the order of the entries, and moves the signs of a product's literals into its weight.
func (t *term) normalise() {
	for i := range t.entries {
		if e := &t.entries[i]; t.isProduct() && !e.literal.Value() {
			e.literal, t.weight = e.literal.Negated(), t.weight.Neg()
		}
	}
	for i := 1; i < len(t.entries); i++ {
		if t.entries[i].literal < t.entries[i-1].literal {
			slices.SortFunc(t.entries, func(a, b entry) int { return int(a.literal - b.literal) })
			return
		}
	}
}

func appendEntries(entries []entry, literals ...model.Literal) []entry {
	for _, literal := range literals {
		entries = append(entries, entry{literal, 1})
	}
	return entries
}

func negated(entries []entry) []entry {
	opposite := make([]entry, len(entries))
	for i, e := range entries {
		opposite[i] = entry{e.literal.Negated(), e.coefficient}
	}
	return opposite
}

// termSum is a constant and distinct terms, some of which may have cancelled to the weight 0.
type termSum struct {
	constant model.Int
	terms    []term
	slots    []int32 // open addressing; a term's place plus one, or 0
	spare    []entry // room for the entries of later terms
	expanded int     // the longest clause that is multiplied out
}

func newTermSum(expanded, room int) termSum {
	return termSum{terms: make([]term, 0, room), slots: make([]int32, 4<<bits.Len(uint(room))), expanded: expanded}
}

// add may reorder the term's entries, but keeps none of their memory.
func (s *termSum) add(t term) {
	t.normalise()
	if len(t.entries) == 0 {
		s.constant = s.constant.Add(t.weight)
		return
	}
	slot := s.slot(&t)
	if *slot == 0 {
		s.insert(slot, &t)
	} else if known := &s.terms[*slot-1]; !t.hard {
		known.weight = known.weight.Add(t.weight)
	} else if known.weight != t.weight {
		known.weight = model.Int{} // opposite parities: no state is feasible, so any symmetry will do
	}
}

func (s *termSum) insert(slot *int32, t *term) {
	if len(s.spare) < len(t.entries) {
		s.spare = make([]entry, max(len(t.entries), len(s.terms)/2))
	}
	length := copy(s.spare, t.entries)
	s.terms, s.spare = append(s.terms, term{s.spare[:length:length], t.bound, t.hard, t.weight}), s.spare[length:]
	if *slot = int32(len(s.terms)); 2*len(s.terms) > len(s.slots) {
		s.slots = make([]int32, 2*len(s.slots))
		for place := range s.terms {
			*s.slot(&s.terms[place]) = int32(place + 1)
		}
	}
}

// slot returns that of the term which equals t but for its weight, or the empty one that it would get.
func (s *termSum) slot(t *term) *int32 {
	hash, mask := uint64(t.bound), uint64(len(s.slots)-1)
	for _, e := range t.entries {
		hash = mix(hash + uint64(e.literal) + uint64(e.coefficient)<<32)
	}
	for at := hash & mask; ; at = (at + 1) & mask {
		if s.slots[at] == 0 {
			return &s.slots[at]
		} else if known := &s.terms[s.slots[at]-1]; known.bound == t.bound && known.hard == t.hard && slices.Equal(known.entries, t.entries) {
			return &s.slots[at]
		}
	}
}

// addClause adds the weight, which is not scaled yet, where none of the literals holds.
func (s *termSum) addClause(entries []entry, weight model.Int) {
	if len(entries) > s.expanded {
		s.add(term{entries: entries, bound: 1, weight: weight.Lsh(longestExpanded)})
		return
	}
	var room [longestExpanded]entry
	for subset := range uint(1) << len(entries) {
		product := term{entries: room[:0], weight: weight.Lsh(uint(longestExpanded - len(entries)))}
		for rest := subset; rest != 0; rest &= rest - 1 {
			product.entries = append(product.entries, entry{entries[bits.TrailingZeros(rest)].literal.Negated(), 1})
		}
		s.add(product)
	}
}

// each visits the terms that have not cancelled.
func (s *termSum) each(visit func(place int, t *term)) {
	for place := range s.terms {
		if t := &s.terms[place]; t.weight.Sign() != 0 {
			visit(place, t)
		}
	}
}
