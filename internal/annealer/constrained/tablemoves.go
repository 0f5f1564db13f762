package constrained

import (
	"slices"

	"fairenum/internal/model/structure"
)

// A sweep of a table offers each kind of move once for so many cells.
const (
	cellsPerExchange = 4
	cellsPerChange   = 6
	cellsPerCycle    = 12
	cellsPerStretch  = 6

	chainCellsPerExchange = 24 // stretches do most of the work there
)

func (w *walker) sweepTable(t *table) {
	if t.chain == structure.NoChain {
		w.exchangeRows(t, 1+t.size/cellsPerExchange)
	} else {
		w.exchangeRows(t, 1+t.size/chainCellsPerExchange)
		w.moveStretches(t, 1+t.size/cellsPerStretch)
	}
	if t.slack || w.loose {
		w.changeColumns(t, 1+t.size/cellsPerChange)
	}
	if t.size < len(t.rows)*len(t.columns) && len(t.rows) > 2 {
		w.cycleRows(t, 1+t.size/cellsPerCycle)
	}
}

func (w *walker) columnOf(t *table, row int) int32 {
	switch state := &w.counts[t.rows[row]]; state.count {
	case 0:
		return noColumn
	case 1:
		return w.groupsOf[state.held][1] - t.columns[0]
	}
	return severalColumns
}

// exchangeRows lets two rows trade their columns.
func (w *walker) exchangeRows(t *table, offers int) {
	rows := w.counts[t.rows[0]:][:len(t.rows)]
	for range offers {
		i, j := w.random.two(len(rows), len(rows)-1)
		if j >= i {
			j++
		}
		if rows[i].count != 1 || rows[j].count != 1 {
			w.rearrange(t, []int32{int32(i), int32(j)}, []int32{w.columnOf(t, j), w.columnOf(t, i)}, 0)
			continue
		}
		a, b := rows[i].held, rows[j].held
		newA, newB := t.cells[i][w.groupsOf[b][1]-t.columns[0]], t.cells[j][w.groupsOf[a][1]-t.columns[0]]
		if newA == a || newA == structure.Missing || newB == structure.Missing {
			continue
		}
		rise := w.fields[newA] + w.fields[newB] - w.fields[a] - w.fields[b] + w.coupling(a, b) + w.coupling(newA, newB) -
			(w.coupling(a, newA) + w.coupling(a, newB) + w.coupling(b, newA) + w.coupling(b, newB))
		if allowance := w.random.allowance(w.temperature); w.hopeful(rise, allowance) {
			w.offer(rise, allowance, a, b, newA, newB)
		}
	}
	w.effort.rowOffers += offers
}

// changeColumns moves one row to another column.
func (w *walker) changeColumns(t *table, offers int) {
	for range offers {
		row, column := w.random.two(len(t.rows), len(t.columns))
		state, b := &w.counts[t.rows[row]], t.cells[row][column]
		if a := state.held; state.count == 1 && b != a && b != structure.Missing {
			rise := w.fields[b] - w.fields[a] - w.coupling(a, b) + w.counts[w.groupsOf[a][1]].rise[1] + w.counts[t.columns[column]].rise[0]
			if allowance := w.random.allowance(w.temperature); w.hopeful(rise, allowance) {
				w.offer(rise, allowance, a, b)
			}
		}
	}
	w.effort.pairOffers += offers
}

// cycleRows passes columns round three rows or more, since exchanges of two may not join all states when cells are missing.
func (w *walker) cycleRows(t *table, offers int) {
	var room [32]int32
	for range offers {
		length := 3
		for length < min(len(t.rows), len(room)) && w.random.below(3) == 0 {
			length++
		}
		rows, columns := room[:0], w.columns[:0]
		for len(rows) < length {
			if row := int32(w.random.below(len(t.rows))); !slices.Contains(rows, row) {
				rows = append(rows, row)
			}
		}
		for i := range rows {
			columns = append(columns, w.columnOf(t, int(rows[(i+1)%length])))
		}
		w.columns = columns
		w.rearrange(t, rows, columns, 0)
	}
	w.effort.rowOffers += 3 * offers
}

// rearrange offers to give the rows these columns, which are their own in another order.
// The move has already passed the Metropolis rule for the part of its rise that is given as paid.
func (w *walker) rearrange(t *table, rows, columns []int32, paid float64) {
	flips, rise := w.flips[:0], -paid
	for i, row := range rows {
		state, from, to := &w.counts[t.rows[row]], w.columnOf(t, int(row)), columns[i]
		switch {
		case to == severalColumns || to != noColumn && t.cells[row][to] == structure.Missing || from == severalColumns:
			return
		case to == from:
		case to == noColumn:
			flips, rise = append(flips, state.held), rise+state.rise[1]
		case from == noColumn:
			flips, rise = append(flips, t.cells[row][to]), rise+state.rise[0]
		default:
			flips = append(flips, state.held, t.cells[row][to])
		}
	}
	w.flips = flips
	w.offer(rise+w.quadraticRise(flips), w.random.allowance(w.temperature), flips...)
}
