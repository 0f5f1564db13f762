package sat

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"fairenum/internal/exact/method"
)

// step is a literal on the way to the place where a search stands.
type step struct {
	literal literal
	open    bool // the states with the steps before it and the opposite literal are still to be searched
}

// path names the states that have all of its literals, and those that its open steps leave. No variable occurs twice.
type path []step

// firstOpen returns the number of steps that all states of the path share.
func (p path) firstOpen() int {
	if at := slices.IndexFunc(p, func(s step) bool { return s.open }); at >= 0 {
		return at
	}
	return len(p)
}

// goesBeyond reports whether a step is on a variable past the first so many.
func (p path) goesBeyond(variables int) bool {
	return slices.ContainsFunc(p, func(s step) bool { return s.literal.Variable() >= variables })
}

func (p path) literals() []literal {
	literals := make([]literal, len(p))
	for i, s := range p {
		literals[i] = s.literal
	}
	return literals
}

// spare returns a literal of one of the first so many variables that is not on the path.
func (p path) spare(variables int) (l literal, found bool) {
	for v := range variables {
		if !slices.ContainsFunc(p, func(s step) bool { return s.literal.Variable() == v }) {
			return positive(int32(v)), true
		}
	}
	return 0, false
}

// share returns the size of the path's states in a tree of even halves, with 1 for the node at the depth.
func (p path) share(depth int) (total float64) {
	size := 1.0
	for _, s := range p[depth:] {
		if size = float64(size / 2); s.open {
			total += size
		}
	}
	return total + size
}

// finished returns what share leaves out.
func (p path) finished(depth int) (total float64) {
	size := 1.0
	for _, s := range p[depth:] {
		if size = float64(size / 2); !s.open {
			total += size
		}
	}
	return total
}

// part is what a method.Part says. Its text is numbers in base 36 with commas between them: the
// three fields, and for each step twice its literal, plus one if it is open. Any lemmas follow a semicolon.
type part struct {
	ceiling int64 // the energy of some state, plus the slack; or NoThreshold
	tried   int64 // the most work that a call on it was allowed
	grant   int64 // the work that the next may do, whatever its meter says
	path    path
	lemmas  lemmas
}

const partBase = 36

var errDamagedPart = errors.New("a stored part of the search is damaged")

func (p part) encode() method.Part {
	text := strconv.AppendInt(nil, p.ceiling, partBase)
	add := func(number int64) { text = strconv.AppendInt(append(text, ','), number, partBase) }
	add(p.tried)
	add(p.grant)
	for _, s := range p.path {
		if s.open {
			add(2*int64(s.literal) + 1)
		} else {
			add(2 * int64(s.literal))
		}
	}
	if len(p.lemmas.clauses) > 0 {
		text = append(append(text, ';'), p.lemmas.encode()...)
	}
	return method.Part(text)
}

func decodePart(text method.Part, originals, variables int) (part, error) {
	if text == method.Whole {
		return part{ceiling: method.NoThreshold}, nil
	}
	fields, learnt, hasLemmas := strings.Cut(string(text), ";")
	var numbers []int64
	for field := range strings.SplitSeq(fields, ",") {
		number, err := strconv.ParseInt(field, partBase, 64)
		if err != nil || number < 0 {
			return part{}, errDamagedPart
		}
		numbers = append(numbers, number)
	}
	if len(numbers) < 3 {
		return part{}, errDamagedPart
	}
	p, seen := part{ceiling: numbers[0], tried: numbers[1], grant: numbers[2]}, map[int64]bool{}
	for _, number := range numbers[3:] {
		variable := number >> 2
		if variable >= int64(variables) || seen[variable] {
			return part{}, errDamagedPart
		}
		seen[variable], p.path = true, append(p.path, step{literal(number >> 1), number&1 == 1})
	}
	var err error
	if hasLemmas {
		p.lemmas, err = decodeLemmas(learnt, originals)
	}
	return p, err
}
