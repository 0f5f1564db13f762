package contraction

import "fairenum/internal/graph"

// fractionBits are kept below a weight's units, so that a cost for each changed bond only settles ties.
const fractionBits = 16

// MostWeight bounds the sum of all weights, and a slack, so that nothing overflows.
const MostWeight = 1 << (59 - fractionBits)

// Bond costs its weight where its two variables differ.
type Bond struct {
	I, J   int32
	Weight int64
}

// Graph is an energy that is a sum of bonds. It is safe for concurrent use.
type Graph struct {
	variables int
	links     graph.Lists[link] // by variable
}

// link is a bond seen from one of its ends.
type link struct {
	to     int32
	weight int64
}

// NewGraph returns the graph of fewer than 2^16 bonds, whose magnitudes add up to at most MostWeight.
// A field is a bond to one more variable, numbered after the others, that is always clear.
func NewGraph(variables int, bonds []Bond) *Graph {
	return &Graph{variables, graph.Group(variables+1, func(links *graph.Grouper[link]) {
		for _, b := range bonds {
			links.Add(b.I, link{b.J, b.Weight << fractionBits})
			links.Add(b.J, link{b.I, b.Weight << fractionBits})
		}
	})}
}

func (g *Graph) hasFields() bool { return len(g.links.At(int32(g.variables))) > 0 }
