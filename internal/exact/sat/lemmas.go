package sat

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"math"
	"slices"
)

// lemmas are what a part takes from one call to the next. The clauses hold in every state that has
// the literals which the part's states share, and costs at most the bound.
type lemmas struct {
	bound   int64
	active  []literal // the last values of the most active variables, in their order
	clauses []lemma   // the most useful first
}

type lemma struct {
	glue     int
	literals []literal // ascending
}

// carries reports whether learnt clauses go from call to call. Indicators change with the threshold, so they must be absent.
func (f *formula) carries() bool { return f.variables == f.originals && len(f.costly) == 0 }

// bestLemmas returns the most useful of what the solver has learnt, up to so many literals in all.
// The formula must carry them, and the solver have no assumptions.
func (s *solver) bestLemmas(mostLiterals int) lemmas {
	best := lemmas{bound: s.bound}
	best.active = s.mostActive(mostLiterals / 4)
	for _, fact := range s.facts[:min(len(s.facts), mostLiterals)] {
		best.clauses, mostLiterals = append(best.clauses, lemma{1, []literal{fact}}), mostLiterals-1
	}
	ranked := s.rankLearnt()
	for i, c := range ranked {
		ranked[i].badness = (c.badness + recentConflicts) * int64(s.arena[c.at])
	}
	slices.SortStableFunc(ranked, func(a, b rankedClause) int { return cmp.Compare(a.badness, b.badness) })
	s.work += 200 * len(ranked)
	for _, c := range ranked {
		clause := s.clause(c.at)
		if s.work += 2 * len(clause); s.unassignedIn(clause) == 0 {
			continue
		}
		literals := slices.DeleteFunc(slices.Clone(clause), func(l literal) bool { return s.values[l] == fails })
		if mostLiterals -= len(literals); mostLiterals < 0 {
			break
		}
		slices.Sort(literals)
		s.work += 50 + 30*len(literals)
		best.clauses = append(best.clauses, lemma{min(int(s.arena[c.at+glueField]), len(literals)), literals})
	}
	return best
}

// adopt takes the lemmas of an earlier call, if they hold under this bound. Nothing may be assigned yet.
func (s *solver) adopt(known lemmas) {
	if !s.carries() || s.bound > known.bound {
		return
	}
	for _, c := range known.clauses {
		if s.work += 60 + 25*len(c.literals); len(c.literals) == 1 {
			s.facts = append(s.facts, c.literals[0])
			continue
		}
		s.learnt++
		s.add(c.literals, c.glue)
	}
	for i, l := range known.active {
		s.order.activity[l>>1], s.phases[l>>1] = 1-float64(i)/float64(2*len(known.active)), l
	}
	s.mostLearnt = max(s.mostLearnt, s.learnt+s.learnt/2)
}

func (s *solver) mostActive(count int) []literal {
	active := slices.DeleteFunc(slices.Clone(s.phases), func(l literal) bool { return s.values[l] != unassigned })
	slices.SortStableFunc(active, func(a, b literal) int { return cmp.Compare(s.order.activity[b>>1], s.order.activity[a>>1]) })
	s.work += 200 * len(active)
	return active[:min(count, len(active))]
}

// encode returns base 64 of variable-length numbers: the bound, the count and list of the active literals,
// and for each clause its glue, its length and the differences between its literals.
func (k lemmas) encode() string {
	data := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(k.bound)), uint64(len(k.active)))
	for _, l := range k.active {
		data = binary.AppendUvarint(data, uint64(l))
	}
	for _, c := range k.clauses {
		data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(c.glue)), uint64(len(c.literals)))
		var previous literal
		for _, l := range c.literals {
			data, previous = binary.AppendUvarint(data, uint64(l-previous)), l
		}
	}
	return base64.RawURLEncoding.EncodeToString(data)
}

func decodeLemmas(text string, variables int) (lemmas, error) {
	data, err := base64.RawURLEncoding.DecodeString(text)
	damaged := err != nil
	next := func(most int64) int64 {
		number, size := binary.Uvarint(data)
		if size <= 0 || number > uint64(most) {
			damaged = true
			return 0
		}
		data = data[size:]
		return int64(number)
	}
	k := lemmas{bound: next(math.MaxInt64)}
	for range next(int64(variables)) {
		k.active = append(k.active, literal(next(2*int64(variables)-1)))
	}
	for len(data) > 0 && !damaged {
		c := lemma{glue: int(next(int64(variables)))}
		c.literals = make([]literal, next(int64(variables)))
		var l literal
		for i := range c.literals {
			l += literal(next(2*int64(variables) - 1 - int64(l)))
			c.literals[i], damaged = l, damaged || i > 0 && l>>1 == c.literals[i-1]>>1
		}
		k.clauses, damaged = append(k.clauses, c), damaged || len(c.literals) == 0
	}
	if damaged {
		return lemmas{}, errDamagedPart
	}
	return k, nil
}
