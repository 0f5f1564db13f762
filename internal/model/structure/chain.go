package structure

import (
	"slices"

	"fairenum/internal/model"
)

// shortestChain is the fewest rows at which a stretch can do more than an exchange of two.
const shortestChain = 5

// links are the rows, or the columns, that each of them is coupled to. It is nil once one has more than two.
type links [][]int

func (l *links) add(a, b int) {
	if *l == nil || slices.Contains((*l)[a], b) {
		return
	}
	if (*l)[a], (*l)[b] = append((*l)[a], b), append((*l)[b], a); len((*l)[a]) > 2 || len((*l)[b]) > 2 {
		*l = nil
	}
}

// walk returns the order in which the links join everything, if they do.
func (l links) walk() (order []int, chain Chain) {
	if len(l) < shortestChain {
		return nil, NoChain
	}
	at, chain := slices.IndexFunc(l, func(linked []int) bool { return len(linked) < 2 }), OpenChain
	if at < 0 {
		at, chain = 0, ClosedChain
	}
	for seen := make([]bool, len(l)); !seen[at]; {
		seen[at], order = true, append(order, at)
		if next := slices.IndexFunc(l[at], func(other int) bool { return !seen[other] }); next >= 0 {
			at = l[at][next]
		}
	}
	if len(order) < len(l) {
		return nil, NoChain
	}
	return order, chain
}

// findChains puts in order the rows of each table that is a chain, turning the table if its columns are.
func findChains(m *model.Model, tables []Table) {
	if len(tables) == 0 {
		return
	}
	type place struct{ table, row, column int } // the table plus one
	places, linked := make([]place, m.Variables()), make([][2]links, len(tables))
	for t, table := range tables {
		linked[t] = [2]links{make(links, len(table.Rows)), make(links, len(table.Columns))}
		for r, row := range table.Cells {
			for c, v := range row {
				if v != Missing {
					places[v] = place{t + 1, r, c}
				}
			}
		}
	}
	for _, pair := range m.Pairs {
		if a, b := places[pair.I], places[pair.J]; a.table > 0 && a.table == b.table && a.row != b.row && a.column != b.column {
			linked[a.table-1][rowSide].add(a.row, b.row)
			linked[a.table-1][columnSide].add(a.column, b.column)
		}
	}
	for t := range tables {
		table := &tables[t]
		order, chain := linked[t][rowSide].walk()
		if chain == NoChain && table.turnable() {
			if order, chain = linked[t][columnSide].walk(); chain != NoChain {
				table.turn()
			}
		}
		rows, cells := slices.Clone(table.Rows), slices.Clone(table.Cells)
		for i, r := range order {
			table.Rows[i], table.Cells[i] = rows[r], cells[r]
		}
		table.Chain = chain
	}
}

// turnable reports whether the columns could serve as rows.
func (t *Table) turnable() bool {
	return !slices.ContainsFunc(t.Columns, func(g Group) bool { return g.High != 1 || g.Low != t.Columns[0].Low })
}

func (t *Table) turn() {
	cells := missingCells(len(t.Columns), len(t.Rows))
	for r, row := range t.Cells {
		for c, v := range row {
			cells[c][r] = v
		}
	}
	t.Rows, t.Columns, t.Cells = t.Columns, t.Rows, cells
}
