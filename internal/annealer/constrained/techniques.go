package constrained

import (
	"fairenum/internal/model/structure"
	"fairenum/internal/tunable"
)

var (
	recognising   = tunable.Technique("recognised-structures")
	groupMoves    = tunable.Technique("group-moves")
	tableMoves    = tunable.Technique("table-moves")
	stretchMoves  = tunable.Technique("stretch-moves")
	gateMoves     = tunable.Technique("gate-moves")
	ruleExchanges = tunable.Technique("constraint-swaps")
	lowers        = tunable.Technique("lowering")
)

// switchedOn returns the structure without the parts whose moves are turned off.
func switchedOn(s structure.Structure) *structure.Structure {
	if len(s.Groups) > 0 && !groupMoves.On() {
		s.Groups = nil
	}
	if len(s.Tables) > 0 && !tableMoves.On() {
		s.Tables = nil
	}
	if len(s.Gates) > 0 && !gateMoves.On() {
		s.Gates = nil
	}
	return &s
}
