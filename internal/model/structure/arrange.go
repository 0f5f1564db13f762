package structure

import (
	"cmp"
	"slices"

	"fairenum/internal/model"
)

const (
	// In a table with fewer of its cells than this, too few exchanges of rows are possible.
	leastTableDensity = 0.4

	// arrangePasses through the groups' members bound the search for tables.
	arrangePasses = 50
)

// The two sides of a table.
const (
	rowSide = iota
	columnSide
)

// arranger picks, from groups that may overlap, tables and groups that do not.
type arranger struct {
	groups  []Group
	holding [][]int32  // by literal, the groups that have it
	taken   []bool     // by variable
	placed  [2][]int32 // by side and variable: its row or column in the table that is growing, plus one
	failed  []bool     // by group: it was a row of a table that came to nothing
	steps   int        // that are left
}

func arrange(n int, groups []Group, tables bool) *Structure {
	s := &Structure{}
	if len(groups) == 0 {
		return s
	}
	slices.SortStableFunc(groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(b.Penalty, a.Penalty), cmp.Compare(len(b.Members), len(a.Members)))
	})
	a := arranger{
		groups: groups, holding: make([][]int32, 2*n), taken: make([]bool, n),
		placed: [2][]int32{make([]int32, n), make([]int32, n)}, failed: make([]bool, len(groups)),
	}
	for g, group := range groups {
		for _, member := range group.Members {
			a.holding[member] = append(a.holding[member], int32(g))
			a.steps += arrangePasses
		}
	}
	for g, group := range groups {
		if tables && group.High == 1 && len(group.Members) > 1 && !a.failed[g] && a.steps > 0 && a.free(group) {
			if table, ok := a.growTable(int32(g)); ok {
				s.Tables = append(s.Tables, table)
				a.take(table.Rows...)
			}
		}
	}
	for _, group := range groups {
		if group.narrow() && a.free(group) {
			s.Groups = append(s.Groups, group)
			a.take(group)
		}
	}
	return s
}

// rank puts first the groups that single flips are worst at.
func (g *Group) rank() int {
	switch {
	case g.Low == 1 && g.High == 1 && len(g.Members) > 1:
		return 0
	case g.Exact() && len(g.Members) > 1:
		return 1
	}
	return 2
}

// narrow reports whether the group rules out so many states that moves should keep to it.
func (g *Group) narrow() bool {
	size := len(g.Members)
	return g.Exact() || size > 2 && 2*(g.High-g.Low) <= size
}

func (a *arranger) free(g Group) bool {
	return !slices.ContainsFunc(g.Members, func(member model.Literal) bool { return a.taken[member.Variable()] })
}

func (a *arranger) take(groups ...Group) {
	for _, g := range groups {
		for _, member := range g.Members {
			a.taken[member.Variable()] = true
		}
	}
}

// growTable starts from one row, and adds a column through each variable of a row, and a row through each of a column.
func (a *arranger) growTable(first int32) (table Table, ok bool) {
	var sides [2][]int32
	add := func(side int, g int32) {
		sides[side] = append(sides[side], g)
		for _, member := range a.groups[g].Members {
			a.placed[side][member.Variable()] = int32(len(sides[side]))
		}
	}
	add(rowSide, first)
	var done [2]int
	for done[rowSide] < len(sides[rowSide]) || done[columnSide] < len(sides[columnSide]) {
		side := columnSide
		if done[side] == len(sides[side]) {
			side = rowSide
		}
		for _, member := range a.groups[sides[side][done[side]]].Members {
			if a.placed[1-side][member.Variable()] == 0 {
				if g, found := a.crossing(member, 1-side, a.groups[first].Low); found {
					add(1-side, g)
				}
			}
		}
		done[side]++
	}
	table, ok = a.layOut(sides)
	for side, groups := range sides {
		for _, g := range groups {
			a.failed[g] = a.failed[g] || side == rowSide
			for _, member := range a.groups[g].Members {
				a.placed[side][member.Variable()] = 0
			}
		}
	}
	return table, ok
}

// crossing returns the group through a literal that best fits on one side of the growing table. It must meet no group
// of that side, and each of the other side once at most. The lower bounds of recognised rows are made equal later.
func (a *arranger) crossing(through model.Literal, side, rowLow int) (best int32, found bool) {
	bestMet := 0
	for _, g := range a.holding[through] {
		group := &a.groups[g]
		if side == rowSide && (group.High != 1 || group.Low != rowLow && group.Penalty == 0) || a.steps <= 0 {
			continue
		}
		if found && group.rank() > a.groups[best].rank() {
			break
		}
		if met, fits := a.meets(group, side); fits && met > bestMet {
			best, bestMet, found = g, met, true
		}
	}
	return best, found
}

// meets returns how many groups of the other side the group would cross.
func (a *arranger) meets(group *Group, side int) (met int, fits bool) {
	var crossed []int32
	for _, member := range group.Members {
		v := member.Variable()
		if a.steps--; a.taken[v] || a.placed[side][v] != 0 {
			return 0, false
		}
		if other := a.placed[1-side][v]; other != 0 {
			crossed = append(crossed, other)
		}
	}
	slices.Sort(crossed)
	return len(crossed), len(slices.Compact(crossed)) == len(crossed)
}

// layOut makes the table, if every column lies within the rows. What no column holds goes into columns without bounds.
func (a *arranger) layOut(sides [2][]int32) (t Table, ok bool) {
	cells := 0
	for _, g := range sides[rowSide] {
		t.Rows, cells = append(t.Rows, a.groups[g]), cells+len(a.groups[g].Members)
	}
	for _, g := range sides[columnSide] {
		t.Columns = append(t.Columns, a.groups[g])
		for _, member := range a.groups[g].Members {
			row := a.placed[rowSide][member.Variable()]
			if row == 0 {
				return t, false
			}
			if _, same := slices.BinarySearch(t.Rows[row-1].Members, member); !same {
				return t, false
			}
		}
	}
	bounded := len(t.Columns)
	for _, row := range t.Rows {
		spare := bounded
		for _, member := range row.Members {
			if a.placed[columnSide][member.Variable()] != 0 {
				continue
			}
			if spare == len(t.Columns) {
				t.Columns = append(t.Columns, Group{})
			}
			t.Columns[spare].Members, t.Columns[spare].High = append(t.Columns[spare].Members, member), t.Columns[spare].High+1
			spare++
		}
	}
	if bounded == 0 || len(t.Rows) < 2 || float64(cells) < leastTableDensity*float64(len(t.Rows)*len(t.Columns)) {
		return t, false
	}
	t.Cells = missingCells(len(t.Rows), len(t.Columns))
	for c, column := range t.Columns {
		slices.Sort(column.Members)
		for _, member := range column.Members {
			t.Cells[a.placed[rowSide][member.Variable()]-1][c] = int32(member.Variable())
		}
	}
	return t, true
}

func missingCells(rows, columns int) [][]int32 {
	cells := make([][]int32, rows)
	for r := range cells {
		cells[r] = slices.Repeat([]int32{Missing}, columns)
	}
	return cells
}
