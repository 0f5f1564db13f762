package symmetry

import (
	"math/bits"
	"slices"

	"fairenum/internal/model"
)

const mostBoardSteps = 1 << 20

// board is k clauses of k literals each, which share no variable: its rows. A square is k × row + place.
type board struct {
	side      int
	literals  []model.Literal // by square
	conflicts [][]uint64      // by square and row: the places that cannot hold together with it
	lines     [][]int         // the sets of one square from each row, all in conflict with each other
	steps     int
}

// forcedByCounting returns the clauses that the pigeonhole principle adds. If k rows each need a literal
// and k columns each allow one, then the columns need one and the rows allow one as well. Permutations
// are often written so, and that would hide the symmetries which exchange rows and columns.
func forcedByCounting(rules []term) (forced []term) {
	b := newBoard(rules)
	if b == nil {
		return nil
	}
	b.findLines(nil, slices.Repeat([]uint64{1<<b.side - 1}, b.side))
	for _, column := range b.columns() {
		var literals []model.Literal
		for _, square := range column {
			literals = append(literals, b.literals[square])
			for _, earlier := range b.literals[square-square%b.side : square] {
				forced = append(forced, clause(earlier.Negated(), b.literals[square].Negated()))
			}
		}
		forced = append(forced, clause(literals...))
	}
	return forced
}

// newBoard returns nil unless the clauses of three and more literals are the rows of a board.
func newBoard(rules []term) *board {
	var rows []term
	for _, rule := range rules {
		if rule.bound != 1 || len(rule.entries) < 3 || slices.ContainsFunc(rows, func(row term) bool { return slices.Equal(row.entries, rule.entries) }) {
			continue
		}
		if rows = append(rows, rule); len(rule.entries) != len(rows[0].entries) || len(rows) > min(len(rule.entries), 64) {
			return nil
		}
	}
	if len(rows) == 0 || len(rows) != len(rows[0].entries) {
		return nil
	}
	b, squares := &board{side: len(rows)}, map[model.Literal]int{} // by the negated literal
	for _, row := range rows {
		for _, e := range row.entries {
			squares[e.literal.Negated()] = len(b.literals)
			b.literals, b.conflicts = append(b.literals, e.literal), append(b.conflicts, make([]uint64, b.side))
		}
	}
	if len(squares) < len(b.literals) || slices.ContainsFunc(b.literals, func(l model.Literal) bool { _, opposed := squares[l]; return opposed }) {
		return nil
	}
	for _, rule := range rules {
		if rule.isClause(2) {
			first, onBoard := squares[rule.entries[0].literal]
			if second, both := squares[rule.entries[1].literal]; onBoard && both {
				b.conflicts[first][second/b.side] |= 1 << (second % b.side)
				b.conflicts[second][first/b.side] |= 1 << (first % b.side)
			}
		}
	}
	return b
}

// findLines completes a line in every way, given the places in each row that conflict with all of it.
func (b *board) findLines(line []int, places []uint64) {
	row := len(line)
	if row == b.side {
		b.lines = append(b.lines, slices.Clone(line))
		return
	}
	narrowed := make([]uint64, b.side)
	for rest := places[row]; rest != 0 && b.steps <= mostBoardSteps; rest &= rest - 1 {
		square := row*b.side + bits.TrailingZeros64(rest)
		for other := range narrowed {
			narrowed[other] = places[other] & b.conflicts[square][other]
		}
		if b.steps += b.side; !slices.Contains(narrowed[row+1:], 0) {
			b.findLines(append(line, square), narrowed)
		}
	}
}

// columns returns the lines that have a square to themselves, if those cover each square once.
func (b *board) columns() [][]int {
	cover := func(lines [][]int) []int {
		times := make([]int, len(b.literals))
		for _, square := range slices.Concat(lines...) {
			times[square]++
		}
		return times
	}
	times := cover(b.lines)
	columns := slices.DeleteFunc(b.lines, func(line []int) bool {
		return !slices.ContainsFunc(line, func(square int) bool { return times[square] == 1 })
	})
	if b.steps > mostBoardSteps || len(columns) != b.side || slices.Contains(cover(columns), 0) {
		return nil
	}
	return columns
}
