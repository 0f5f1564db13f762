package parity

import (
	"math/bits"
	"slices"

	"fairenum/internal/model"
)

// equation says whether an odd number of its variables are set.
type equation struct {
	variables []int32
	odd       bool
	twiceCost int64 // of breaking it
}

// echelon is equations of which each begins at a column of its own. The hidden variables have the
// first columns, then come the shown ones, and the last column is the right-hand side.
type echelon struct {
	variables []int      // by column
	columns   []int      // by variable
	hidden    int        // how many columns
	rows      [][]uint64 // by first column, or nil
}

func newEchelon(n int, projection model.Projection) *echelon {
	e := &echelon{columns: make([]int, n), rows: make([][]uint64, n)}
	for _, shown := range [2]bool{false, true} {
		e.hidden = len(e.variables)
		for v := range n {
			if projection.Shows(v) == shown {
				e.columns[v], e.variables = len(e.variables), append(e.variables, v)
			}
		}
	}
	return e
}

func (e *echelon) newRow() []uint64 { return make([]uint64, len(e.rows)/64+1) }

func flip(row []uint64, column int) { row[column/64] ^= 1 << (column % 64) }

// add reports false if the equation contradicts the earlier ones.
func (e *echelon) add(q equation) bool {
	row := e.newRow()
	for _, v := range q.variables {
		flip(row, e.columns[v])
	}
	if q.odd {
		flip(row, len(e.rows))
	}
	for w := range row {
		for row[w] != 0 {
			first := 64*w + bits.TrailingZeros64(row[w])
			if first == len(e.rows) {
				return false
			}
			if e.rows[first] == nil {
				e.rows[first] = row
				return true
			}
			for i, word := range e.rows[first][w:] {
				row[w+i] ^= word
			}
		}
	}
	return true
}

// freeShown returns the columns of shown variables at which no equation begins.
func (e *echelon) freeShown() (columns []int) {
	for column := e.hidden; column < len(e.rows); column++ {
		if e.rows[column] == nil {
			columns = append(columns, column)
		}
	}
	return columns
}

// solution returns the one in which only the given column is set, of those at which no equation begins.
func (e *echelon) solution(free int) model.State {
	state, values := model.NewState(len(e.rows)), e.newRow()
	flip(values, len(e.rows))
	for column, row := range slices.Backward(e.rows) {
		var sum uint64
		for w, word := range row {
			sum ^= word & values[w]
		}
		if column == free || bits.OnesCount64(sum)%2 == 1 {
			flip(values, column)
			state.Flip(e.variables[column])
		}
	}
	return state
}
