package modelfile

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Clique is a graph in which to find cliques or independent sets.
const Clique Format = "clique"

const graphHeader = "p edge nodes edges"

var graphWords = []string{"edge", "edges", "col", "clq", "clique"}

// graphReader reads DIMACS graphs, with optional weights on the nodes.
type graphReader struct {
	*text
	graph
	headerLine, nodes, declared int
	descriptors                 scan.NotedLines
}

// graph collects edges and node weights for a clique or an independent set problem.
type graph struct {
	edges   []model.Pair
	weights map[int]model.Decimal
}

func readGraph(in *scan.Input, options Options) (Problem, error) {
	r := graphReader{text: newText(in, options)}
	r.dimacs, r.fixedGoal = true, true
	if err := r.scan(r.readLine, nil); err != nil {
		return Problem{}, err
	}
	if r.headerLine == 0 {
		return Problem{}, errors.New(`it has no line "` + graphHeader + `"`)
	}
	// The count is that of the lines or of the distinct edges, or twice that, as in the DSJC graphs.
	doubled := r.declared > 0 && r.declared == 2*len(r.edges)
	if len(r.edges) < r.declared && !doubled {
		return Problem{}, r.checkCount("edges", len(r.edges), r.declared, r.headerLine)
	}
	m, err := r.model(model.IndexLabels(1, r.nodes), options.Independent)
	if err != nil {
		return Problem{}, err
	}
	distinct := len(m.Pairs)
	if !options.Independent {
		distinct = r.nodes*(r.nodes-1)/2 - distinct
	}
	if doubled {
		r.warn(scan.DoubtfulHeader, "line %d declares %d edges, twice as many as follow; that is right if it counts both directions, "+
			"as the DSJC graphs do, and otherwise the file is truncated", r.headerLine, r.declared)
	} else if r.declared != len(r.edges) && r.declared != distinct {
		r.warn(scan.DoubtfulHeader, "line %d declares %d edges, but the file has %d", r.headerLine, r.declared, distinct)
	}
	ignored := r.descriptors.Warning(scan.IgnoredData, "left out, as only e and n lines make the graph")
	return r.findings(Clique, "A DIMACS graph: nodes count from 1, "+r.rules(), ignored...).problem(m), nil
}

func (r *graphReader) readLine() error {
	switch first := r.fields[0]; {
	case scan.Is(first, "p"):
		return r.readHeader()
	case r.headerLine == 0:
		return r.unexpected(graphHeader)
	case scan.Is(first, "e") && len(r.fields) == 4:
		weight, err := r.decimal(r.fields[3])
		if err != nil {
			return err
		}
		return cmp.Or(checkUnweighted(weight), r.readEdge())
	case scan.Is(first, "e") && len(r.fields) == 3:
		return r.readEdge()
	case scan.Is(first, "n") && len(r.fields) == 3:
		return r.readWeight()
	case scan.Is(first, "d") || scan.Is(first, "x"): // how a geometric graph was generated
		r.descriptors.Add(r.Lines)
		return nil
	}
	return r.unexpected("e u v")
}

func (r *graphReader) readHeader() (err error) {
	if err := r.problemLine(r.headerLine, graphHeader, graphWords...); err != nil {
		return err
	}
	r.headerLine = r.Number
	if r.nodes, err = r.count(r.fields[2], "nodes", model.MaxVariables); err != nil {
		return err
	}
	if r.declared, err = r.count(r.fields[3], "edges", model.MaxTerms); err != nil {
		return err
	}
	if missing := r.nodes*(r.nodes-1)/2 - r.declared; missing > model.MaxTerms && !r.options.Independent {
		return fmt.Errorf("a clique model has one term for each missing edge; this graph misses %d, and the limit is %d", missing, model.MaxTerms)
	}
	return nil
}

func (r *graphReader) readEdge() error {
	u, err := r.integer(r.fields[1], "the node", 1, int64(r.nodes))
	if err != nil {
		return err
	}
	v, err := r.integer(r.fields[2], "the node", 1, int64(r.nodes))
	if err != nil {
		return err
	}
	return r.addEdge(int(u-1), int(v-1))
}

func (r *graphReader) readWeight() error {
	node, err := r.integer(r.fields[1], "the node", 1, int64(r.nodes))
	if err != nil {
		return err
	}
	weight, err := r.decimal(r.fields[2])
	if err != nil {
		return err
	}
	return r.weigh(int(node-1), weight)
}

func checkUnweighted(weight model.Decimal) error {
	if whole, _ := weight.Int64(); whole != 1 || weight.Exponent < 0 {
		return fmt.Errorf("the edge has the weight %s, but cliques and independent sets weigh only their nodes; remove the edge weights", weight)
	}
	return nil
}

func (g *graph) addEdge(u, v int) error {
	if len(g.edges) == model.MaxTerms {
		return model.ErrTooManyTerms
	}
	g.edges = append(g.edges, model.Pair{I: int32(u), J: int32(v)})
	return nil
}

func (g *graph) weigh(node int, weight model.Decimal) error {
	if earlier, weighed := g.weights[node]; weighed && earlier.Cmp(weight) != 0 {
		return fmt.Errorf("the node has the weight %s here, but %s earlier", weight, earlier)
	}
	if g.weights == nil {
		g.weights = map[int]model.Decimal{}
	}
	g.weights[node] = weight
	return nil
}

// renumber moves node i to places[i].
func (g *graph) renumber(places []int32) {
	for k, edge := range g.edges {
		g.edges[k] = model.Pair{I: places[edge.I], J: places[edge.J]}
	}
	weights := make(map[int]model.Decimal, len(g.weights))
	for node, weight := range g.weights {
		weights[int(places[node])] = weight
	}
	g.weights = weights
}

func (g *graph) rules() string {
	if len(g.weights) == 0 {
		return "each node weighs 1, and loops and repeated edges mean nothing"
	}
	return "a node without a weight weighs 1, and loops and repeated edges mean nothing"
}

func (g *graph) model(labels []model.Label, independent bool) (*model.Model, error) {
	whole := model.Graph{Labels: labels, Edges: g.edges}
	if len(g.weights) > 0 {
		whole.Weights = make([]model.Decimal, len(labels))
		for node := range labels {
			weight, weighed := g.weights[node]
			if !weighed {
				weight = model.NewDecimal(1)
			}
			whole.Weights[node] = weight
		}
	}
	if independent {
		return whole.IndependentSets()
	}
	return whole.Cliques()
}
