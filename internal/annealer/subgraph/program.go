package subgraph

import "math"

const (
	lanes = 64

	chunkBuckets = 64 // so that a chunk's noise stays in the first-level cache
	noiseWords   = lanes / 4

	// The first two rows stay zero. Then each link of the bucket at hand has twice its sum, and the negation of that.
	firstLinkRow  = 2
	firstTableRow = firstLinkRow + 2*width

	// Beyond these, the noise would overflow, or the entropy of a tie would round to a few units.
	leastCurvature, mostCurvature = 5, 500
)

// row is one entry of a table, in every lane.
type row = [lanes]int16

const rowBytes = 2 * lanes

// Program redraws one subgraph of blocks. It is safe for concurrent use.
//
// The elimination of a block is a bucket, with an entry for each setting of its scope, in the order of a Gray code. A kernel reads it as
//
//	the numbers of its entries, its children and its links
//	a sum: the bonds to blocks outside the scope
//	for each link to a block of the scope, a sum: its bonds
//	for each entry: its row, the row by which the cost of a flip changes, then each child's row with the block kept
//
// A sum is a constant, the length of the rest, and for each bond its two variables and a weight that counts where they differ.
// A child's row with the block flipped is the next one. Rows are offsets in bytes, and a weight fills both halves of its word.
type Program struct {
	scale     float64 // units for a weight of one
	chunks    []chunk
	backward  []int32 // for each bucket, the last first: its member, the size of its scope, and the scope
	members   []int32 // by variable
	rows      int
	decisions int
}

type chunk struct {
	instructions     []int32
	buckets, entries int
}

// temperature is what a kernel needs of β. The free energy of two choices that are d apart lies below the better
// one's by about (nearness − d)³ / (6 nearness²), where nearness is 6 ln 2 / β. At a tie, that and its slope are exact.
type temperature struct {
	nearness  int
	curvature int // curvatureUnit / nearness
	spread    int // turns a logistic number into units; it is even, for NEON
}

// curvatureUnit is 2^16 / √6.
const curvatureUnit = 26755

func (p *Program) curvature(beta float64) float64 {
	return math.Round(beta / p.scale * (curvatureUnit / (6 * math.Ln2)))
}

// Suits reports whether the program's 16 bits serve at β, per unit of weight.
func (p *Program) Suits(beta float64) bool {
	return leastCurvature <= p.curvature(beta) && p.curvature(beta) <= mostCurvature
}

// at rounds β to one at which the curvature is whole.
func (p *Program) at(beta float64) temperature {
	k := int(p.curvature(beta))
	return temperature{nearness: (curvatureUnit + k - 1) / k, curvature: k, spread: 1 << 4 * curvatureUnit / 6 / k * 2}
}
