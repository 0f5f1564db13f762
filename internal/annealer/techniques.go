package annealer

import "fairenum/internal/tunable"

var (
	quenching   = tunable.Technique("quench")
	swapping    = tunable.Technique("swaps")
	setMoves    = tunable.Technique("independent-set-moves")
	slicing     = tunable.Technique("slicing")
	merging     = tunable.Technique("merging")
	contracting = tunable.Technique("contraction")
	redrawing   = tunable.Technique("subgraphs")
	coarsened   = tunable.Technique("coarsening")
	lenience    = tunable.Technique("lenience")
)
