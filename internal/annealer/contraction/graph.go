package contraction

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
	starts    []int32
	links     []link // by variable
}

// link is a bond seen from one of its ends.
type link struct {
	to     int32
	weight int64
}

// NewGraph returns the graph of fewer than 2^16 bonds, whose magnitudes add up to at most MostWeight.
// A field is a bond to one more variable, numbered after the others, that is always clear.
func NewGraph(variables int, bonds []Bond) *Graph {
	lists := make([][]link, variables+1)
	for _, b := range bonds {
		lists[b.I] = append(lists[b.I], link{b.J, b.Weight << fractionBits})
		lists[b.J] = append(lists[b.J], link{b.I, b.Weight << fractionBits})
	}
	g := &Graph{variables: variables, starts: []int32{0}}
	for _, list := range lists {
		g.links = append(g.links, list...)
		g.starts = append(g.starts, int32(len(g.links)))
	}
	return g
}

func (g *Graph) linksOf(v int32) []link { return g.links[g.starts[v]:g.starts[v+1]] }

func (g *Graph) hasFields() bool { return len(g.linksOf(int32(g.variables))) > 0 }
