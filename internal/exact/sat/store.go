package sat

import "slices"

// A clause in the arena is its length, these two numbers, and its literals. The first two literals
// are watched, and the first is the one that the clause forced, if any.
const (
	glueField  = 1 // the number of decision levels among its literals when it was learnt
	usedField  = 2 // the number of the last conflict that it took part in
	headerSize = 3
)

const (
	largestArena    = 1 << 28 // so that a reason can name any place in it
	keptGlue        = 2       // a clause with no more is never forgotten
	learntGrowth    = 20      // of the room for learnt clauses, each time that it is full
	recentConflicts = 100     // among clauses that were used within about so many, glue alone decides
)

// clauseStore holds the formula's long clauses, and after them the learnt ones.
type clauseStore struct {
	arena       []literal
	firstLearnt int32
	watches     [][]watch // by literal
	learnt      int
	mostLearnt  int
	conflicts   int32
}

type watch struct {
	clause  int32
	blocker literal // one of the clause's; while it holds, the clause need not be read
}

func newClauseStore(f *formula, mostLearnt int) clauseStore {
	c := clauseStore{
		arena:   make([]literal, 0, len(f.long.Items)+headerSize*f.long.Len()),
		watches: make([][]watch, 2*f.variables), mostLearnt: mostLearnt,
	}
	room := make([]watch, len(f.long.Items))
	for l := range c.watches {
		c.watches[l] = room[f.occurring.Starts[l]:f.occurring.Starts[l]:f.occurring.Starts[l+1]]
	}
	for i := range int32(f.long.Len()) {
		c.add(f.long.At(i), 0)
	}
	c.firstLearnt = int32(len(c.arena))
	return c
}

func (c *clauseStore) clause(at int32) []literal {
	return c.arena[at+headerSize : at+headerSize+int32(c.arena[at])]
}

func (c *clauseStore) add(clause []literal, glue int) int32 {
	at := int32(len(c.arena))
	c.arena = append(append(c.arena, literal(len(clause)), literal(glue), literal(c.conflicts)), clause...)
	c.watch(at)
	return at
}

func (c *clauseStore) watch(at int32) {
	first, second := c.arena[at+headerSize], c.arena[at+headerSize+1]
	c.watches[first] = append(c.watches[first], watch{at, second})
	c.watches[second] = append(c.watches[second], watch{at, first})
}

// rankedClause is the place of a learnt clause, and how unlikely it is to help again.
type rankedClause struct {
	at      int32
	badness int64
}

func (s *solver) rankLearnt() []rankedClause {
	clauses := make([]rankedClause, 0, s.learnt)
	for at := s.firstLearnt; int(at) < len(s.arena); at += headerSize + int32(s.arena[at]) {
		glue, idle := int64(s.arena[at+glueField]), int64(s.conflicts-int32(s.arena[at+usedField]))
		clauses = append(clauses, rankedClause{at, max(glue-keptGlue, 0) * (idle + recentConflicts)})
	}
	return clauses
}

// forget drops the half of the learnt clauses that are least likely to help again.
func (s *solver) forget() {
	clauses := s.rankLearnt()
	badness := make([]int64, len(clauses))
	for i, c := range clauses {
		badness[i] = c.badness
	}
	slices.Sort(badness)
	for l, watches := range s.watches {
		s.watches[l] = slices.DeleteFunc(watches, func(w watch) bool { return w.clause >= s.firstLearnt })
	}
	s.work += 150*len(clauses) + 5*len(s.watches) + int(s.firstLearnt)
	end := s.firstLearnt
	s.learnt = 0
	for _, c := range clauses {
		first := s.arena[c.at+headerSize]
		if s.values[first] == holds && s.causes[first>>1].reason == because(byClause, c.at) {
			s.causes[first>>1].reason = because(byClause, end)
		} else if c.badness > badness[len(badness)/2] {
			continue
		}
		size := copy(s.arena[end:], s.arena[c.at:c.at+headerSize+int32(s.arena[c.at])])
		s.watch(end)
		end += int32(size)
		s.learnt++
	}
	s.arena = s.arena[:end]
	if s.effort.local() {
		s.mostLearnt += s.mostLearnt / 2
	}
	s.mostLearnt = max(s.mostLearnt+learntGrowth, s.learnt+s.learnt/2+1)
}
