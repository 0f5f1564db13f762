package closure

import (
	"slices"

	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

// mostExchangeSteps bounds the exchanges of one table and state. A larger table gets none.
const mostExchangeSteps = 16 << 20

// findTables returns the permutations and other tables that the constraints state, or that penalties suggest.
func findTables(m *model.Model) []structure.Table {
	found := structure.FromConstraints(m)
	if found.Empty() {
		found = structure.Recognise(m)
	}
	return slices.DeleteFunc(found.Tables, func(table structure.Table) bool {
		rows, neighbours := len(table.Rows), 2*m.Size()/m.Variables()
		return rows*rows*(neighbours+rows+len(table.Columns)) > mostExchangeSteps
	})
}

// chosenColumns returns, for each row, the column of its one literal that holds, or Missing.
func chosenColumns(table *structure.Table, s model.State) []int {
	columns := slices.Repeat([]int{structure.Missing}, len(table.Rows))
	for r := range table.Rows {
		if row := &table.Rows[r]; row.Count(s) == 1 {
			chosen := row.Members[slices.IndexFunc(row.Members, s.Holds)]
			columns[r] = slices.Index(table.Cells[r], int32(chosen.Variable()))
		}
	}
	return columns
}

// exchanges calls visit with the four variables by which two rows of a table exchange their columns, where that may cost at most budget.
func (c *costs) exchanges(table *structure.Table, budget float64, visit func(variables ...int32)) {
	columns := chosenColumns(table, c.state)
	for a, ofA := range columns {
		if ofA == structure.Missing {
			continue
		}
		rowA := table.Cells[a]
		c.apply(int(rowA[ofA]))
		left := c.mark()
		for b, ofB := range columns[:a] {
			rowB := table.Cells[b]
			if ofB == structure.Missing || ofB == ofA || rowA[ofB] == structure.Missing || rowB[ofA] == structure.Missing {
				continue
			}
			c.apply(int(rowB[ofB]))
			c.apply(int(rowA[ofB]))
			if c.total+c.flip[rowB[ofA]] <= budget {
				visit(rowA[ofA], rowA[ofB], rowB[ofB], rowB[ofA])
			}
			c.undo(left)
		}
		c.undo(mark{})
	}
}
