package constrained

import (
	"slices"

	"fairenum/internal/model/structure"
)

// What stands for a row's column if it has none, or more than one.
const (
	noColumn       = -1
	severalColumns = -2
)

// table is a structure.Table on a landscape's groups.
type table struct {
	rows, columns []int32 // groups, each list consecutive
	cells         [][]int32
	chain         structure.Chain
	size          int  // cells that are not missing
	slack         bool // a row can change its column alone, and keep all bounds
}

func (l *landscape) addTable(from structure.Table) {
	t := table{cells: from.Cells, chain: from.Chain}
	if t.chain != structure.NoChain && !stretchMoves.On() {
		t.chain = structure.NoChain
	}
	for _, row := range from.Rows {
		t.rows, t.size = append(t.rows, l.addGroup(row, 0)), t.size+len(row.Members)
	}
	for _, column := range from.Columns {
		t.columns, t.slack = append(t.columns, l.addGroup(column, 1)), t.slack || !column.Exact()
	}
	_, kept := t.match(l, new(random))
	l.tables, l.keepable = append(l.tables, t), l.keepable && kept
}

// match draws a column for each row that needs one, and reports whether all bounds are kept.
// If any choice keeps them, it finds one, by augmenting paths.
func (t *table) match(l *landscape, r *random) (choices []int32, kept bool) {
	m := matcher{table: t, choices: slices.Repeat([]int32{noColumn}, len(t.rows)), rowsIn: make([][]int32, len(t.columns)), random: r}
	m.seen, m.room, m.order = make([]bool, len(t.columns)), make([]int32, len(t.columns)), make([]int32, len(t.columns))
	rows := make([]int32, len(t.rows))
	for row := range rows {
		rows[row] = int32(row)
	}
	for c, g := range t.columns {
		m.room[c], m.order[c] = l.groups[g].low, int32(c)
	}
	r.shuffle(rows)
	m.placeAll(rows)
	kept = slices.Max(m.room) == 0
	if l.groups[t.rows[0]].low == 0 {
		return m.choices, kept
	}
	for c, g := range t.columns {
		m.room[c] += l.groups[g].high - l.groups[g].low
	}
	m.placeAll(rows)
	return m.choices, kept && !slices.Contains(m.choices, noColumn)
}

type matcher struct {
	*table
	random  *random
	choices []int32   // by row
	rowsIn  [][]int32 // by column
	room    []int32   // by column
	seen    []bool    // by column
	order   []int32   // in which columns are tried
}

func (m *matcher) placeAll(rows []int32) {
	for _, row := range rows {
		if m.choices[row] == noColumn && slices.Max(m.room) > 0 {
			clear(m.seen)
			m.random.shuffle(m.order)
			m.place(row)
		}
	}
}

// place finds the row a column that has room, or one whose row can move on.
func (m *matcher) place(row int32) bool {
	for _, c := range m.order {
		if m.cells[row][c] != structure.Missing && m.room[c] > 0 {
			m.choices[row], m.rowsIn[c] = c, append(m.rowsIn[c], row)
			m.room[c]--
			return true
		}
	}
	for _, c := range m.order {
		if m.cells[row][c] == structure.Missing || m.seen[c] {
			continue
		}
		m.seen[c] = true
		for i, other := range m.rowsIn[c] {
			if m.place(other) {
				m.choices[row], m.rowsIn[c][i] = c, row
				return true
			}
		}
	}
	return false
}
