// Package structure finds the groups of a model in which a fixed number of variables are set: one-hot groups,
// cardinalities, and tables such as permutations, whose rows and columns are such groups. It also finds gates, which are
// helper variables that follow from two others.
//
// FromConstraints reads them from hard constraints. Recognise guesses them from the couplings of a model
// that was penalised by hand. A guess only suggests moves: nothing says that the ground states keep it.
package structure

import "fairenum/internal/model"

// Group is a set of literals of which from Low to High should hold.
type Group struct {
	Members   []model.Literal // ascending, each variable once
	Low, High int

	// Constraints are the places of the hard constraints that together say just this. A recognised group has none.
	Constraints []int

	// Penalty is the coupling, in bits, that a recognised group puts between any two members.
	Penalty float64
}

// Count returns how many members hold in s.
func (g *Group) Count(s model.State) (count int) {
	for _, member := range g.Members {
		if s.Holds(member) {
			count++
		}
	}
	return count
}

// Exact reports whether the group allows one count only.
func (g *Group) Exact() bool { return g.Low == g.High }

// Missing stands in Table.Cells where a row has no variable in a column.
const Missing = -1

// Table is rows that each choose one column, or all at most one, and columns that each take a bounded number of rows.
type Table struct {
	Rows, Columns []Group
	Cells         [][]int32 // the variables, by row and column
	Chain         Chain
}

// Chain says whether each row of a table is coupled only to the one before it and the one after it, as the stops of a tour are.
type Chain uint8

// In a closed chain, the first row comes after the last.
const (
	NoChain Chain = iota
	OpenChain
	ClosedChain
)

// Structure is groups and tables that share no variable, and gates.
type Structure struct {
	Groups []Group
	Tables []Table
	Gates  []Gate // each after those of its inputs; no output is in a group or table

	doubtless []Group // see Broken
}

// Empty reports whether nothing was found.
func (s *Structure) Empty() bool { return len(s.Groups)+len(s.Tables)+len(s.Gates) == 0 }

// All returns the groups, and then the rows and columns of each table.
func (s *Structure) All() []Group {
	all := append([]Group(nil), s.Groups...)
	for _, table := range s.Tables {
		all = append(append(all, table.Rows...), table.Columns...)
	}
	return all
}

// Broken returns a recognised group that the state breaks, or nil. It looks only at groups whose
// coefficients leave little doubt of what was meant.
func (s *Structure) Broken(state model.State) *Group {
	for i := range s.doubtless {
		if g := &s.doubtless[i]; g.Count(state) < g.Low || g.Count(state) > g.High {
			return g
		}
	}
	return nil
}
