package graph

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const graphHeader = "p edge nodes edges"

// PLineWords may follow the p that starts the header.
var PLineWords = []string{"edge", "edges", "col", "clq", "clique"}

// graphReader reads DIMACS graphs, with optional weights on the nodes.
type graphReader struct {
	*reader.TextFile
	pairs           Pairs
	nodes, declared int
	descriptors     scan.NotedLines
}

// ReadDIMACS reads a graph in which to find cliques or independent sets.
func ReadDIMACS(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := graphReader{TextFile: reader.NewTextFile(in, options), pairs: Pairs{Kind: model.Clique}}
	r.DIMACS, r.FixedGoal = true, true
	if err := r.EachLine(r.readLine, nil); err != nil {
		return reader.Parsed{}, err
	}
	if r.HeaderLine == 0 {
		return reader.Parsed{}, errors.New(`it has no line "` + graphHeader + `"`)
	}
	// The count is that of the lines or of the distinct edges, or twice that, as in the DSJC graphs.
	doubled := r.declared > 0 && r.declared == 2*len(r.pairs.edges)
	if len(r.pairs.edges) < r.declared && !doubled {
		return reader.Parsed{}, r.CheckCount("edges", len(r.pairs.edges), r.declared, r.HeaderLine)
	}
	m, err := r.pairs.cliques(model.IndexLabels(1, r.nodes), options.Independent)
	if err != nil {
		return reader.Parsed{}, err
	}
	distinct := len(m.Pairs)
	if !options.Independent {
		distinct = r.nodes*(r.nodes-1)/2 - distinct
	}
	if doubled {
		r.Warn(scan.DoubtfulHeader, "line %d declares %d edges, twice as many as follow; that is right if it counts both directions, "+
			"as the DSJC graphs do, and otherwise the file is truncated", r.HeaderLine, r.declared)
	} else if r.declared != len(r.pairs.edges) && r.declared != distinct {
		r.Warn(scan.DoubtfulHeader, "line %d declares %d edges, but the file has %d", r.HeaderLine, r.declared, distinct)
	}
	ignored := r.descriptors.Warning(scan.IgnoredData, "left out, as only e and n lines make the graph")
	return r.Findings("A DIMACS graph: nodes count from 1, "+r.pairs.rules(), ignored...).Describe(m), nil
}

func (r *graphReader) readLine() error {
	switch first := r.Fields[0]; {
	case scan.Is(first, "p"):
		return r.readHeader()
	case r.HeaderLine == 0:
		return r.Unexpected(graphHeader)
	case scan.Is(first, "e") && len(r.Fields) == 4:
		weight, err := r.Decimal(r.Fields[3])
		return cmp.Or(err, CheckUnweighted(weight), r.readEdge())
	case scan.Is(first, "e") && len(r.Fields) == 3:
		return r.readEdge()
	case scan.Is(first, "n") && len(r.Fields) == 3:
		node, badNode := r.node(1)
		weight, err := r.Decimal(r.Fields[2])
		return cmp.Or(badNode, err, r.pairs.Weigh(node, weight))
	case scan.Is(first, "d") || scan.Is(first, "x"): // how a geometric graph was generated
		r.descriptors.Add(r.Lines)
		return nil
	}
	return r.Unexpected("e u v")
}

func (r *graphReader) readHeader() error {
	if err := r.TakePLine(graphHeader, PLineWords...); err != nil {
		return err
	}
	if err := cmp.Or(r.Count(&r.nodes, 2, "nodes", model.MaxVariables), r.Count(&r.declared, 3, "edges", model.MaxTerms)); err != nil {
		return err
	}
	if missing := r.nodes*(r.nodes-1)/2 - r.declared; missing > model.MaxTerms && !r.Options.Independent {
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
	node, err := r.Integer(r.Fields[field], "the node", 1, int64(r.nodes))
	return int(node - 1), err
}
