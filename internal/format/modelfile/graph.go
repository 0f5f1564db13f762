package modelfile

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const graphHeader = "p edge nodes edges"

var graphWords = []string{"edge", "edges", "col", "clq", "clique"}

// graphReader reads DIMACS graphs, with optional weights on the nodes.
type graphReader struct {
	*text
	pairs           pairs
	nodes, declared int
	descriptors     scan.NotedLines
}

func readGraph(in *scan.Input, options Options) (Problem, error) {
	r := graphReader{text: newText(in, options), pairs: pairs{kind: model.Clique}}
	r.dimacs, r.fixedGoal = true, true
	if err := r.scan(r.readLine, nil); err != nil {
		return Problem{}, err
	}
	if r.headerLine == 0 {
		return Problem{}, errors.New(`it has no line "` + graphHeader + `"`)
	}
	// The count is that of the lines or of the distinct edges, or twice that, as in the DSJC graphs.
	doubled := r.declared > 0 && r.declared == 2*len(r.pairs.edges)
	if len(r.pairs.edges) < r.declared && !doubled {
		return Problem{}, r.checkCount("edges", len(r.pairs.edges), r.declared, r.headerLine)
	}
	m, err := r.pairs.cliques(model.IndexLabels(1, r.nodes), options.Independent)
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
	} else if r.declared != len(r.pairs.edges) && r.declared != distinct {
		r.warn(scan.DoubtfulHeader, "line %d declares %d edges, but the file has %d", r.headerLine, r.declared, distinct)
	}
	ignored := r.descriptors.Warning(scan.IgnoredData, "left out, as only e and n lines make the graph")
	return r.findings("A DIMACS graph: nodes count from 1, "+r.pairs.rules(), ignored...).problem(m), nil
}

func (r *graphReader) readLine() error {
	switch first := r.fields[0]; {
	case scan.Is(first, "p"):
		return r.readHeader()
	case r.headerLine == 0:
		return r.unexpected(graphHeader)
	case scan.Is(first, "e") && len(r.fields) == 4:
		weight, err := r.decimal(r.fields[3])
		return cmp.Or(err, checkUnweighted(weight), r.readEdge())
	case scan.Is(first, "e") && len(r.fields) == 3:
		return r.readEdge()
	case scan.Is(first, "n") && len(r.fields) == 3:
		node, badNode := r.node(1)
		weight, err := r.decimal(r.fields[2])
		return cmp.Or(badNode, err, r.pairs.weigh(node, weight))
	case scan.Is(first, "d") || scan.Is(first, "x"): // how a geometric graph was generated
		r.descriptors.Add(r.Lines)
		return nil
	}
	return r.unexpected("e u v")
}

func (r *graphReader) readHeader() error {
	if err := r.takePLine(graphHeader, graphWords...); err != nil {
		return err
	}
	if err := cmp.Or(r.count(&r.nodes, 2, "nodes", model.MaxVariables), r.count(&r.declared, 3, "edges", model.MaxTerms)); err != nil {
		return err
	}
	if missing := r.nodes*(r.nodes-1)/2 - r.declared; missing > model.MaxTerms && !r.options.Independent {
		return fmt.Errorf("a clique model has one term for each missing edge; this graph misses %d, and the limit is %d", missing, model.MaxTerms)
	}
	return nil
}

func (r *graphReader) readEdge() error {
	u, badFirst := r.node(1)
	v, err := r.node(2)
	return cmp.Or(badFirst, err, r.pairs.addEdge(u, v))
}

func (r *graphReader) node(field int) (int, error) {
	node, err := r.integer(r.fields[field], "the node", 1, int64(r.nodes))
	return int(node - 1), err
}
