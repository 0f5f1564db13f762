package modelfile

import (
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// MaxCut is a graph to cut.
const MaxCut Format = "maxcut"

// readMaxCut reads a weighted graph as rudy writes it, and as Gset has it.
func readMaxCut(in *scan.Input, options Options) (Problem, error) {
	t := newText(in, options)
	var layout triples
	var terms model.Builder
	var loops scan.NotedLines
	add := func(i, j int, weight model.Decimal) error {
		if i == j {
			loops.Add(t.Lines)
			return nil
		}
		return addCutEdge(&terms, i, j, weight)
	}
	if err := t.scan(func() error { return layout.readLine(t, add) }, nil); err != nil {
		return Problem{}, err
	}
	if err := layout.checkWhole(t, model.Spin); err != nil {
		return Problem{}, err
	}
	found := t.findings(MaxCut, "A max-cut graph: nodes count from 1, and each line is one edge", loopsWarning(loops)...)
	return found.build(&terms, cutShape(model.IndexLabels(1, layout.variables)))
}

// addCutEdge adds weight × (1 − s_i s_j) / 2, which is the weight when the edge is cut and 0 otherwise.
func addCutEdge(terms *model.Builder, i, j int, weight model.Decimal) error {
	half := weight.Half()
	if err := terms.AddOffset(half); err != nil {
		return err
	}
	return terms.AddTerm(i, j, half.Neg())
}

func cutShape(labels []model.Label) model.Shape {
	return model.Shape{Kind: model.MaxCut, Vartype: model.Spin, Maximize: true, Labels: labels}
}

func loopsWarning(loops scan.NotedLines) []scan.Warning {
	return loops.Warning(scan.IgnoredData, "left out, as a loop is never cut; if these are linear terms, the file is not a max-cut graph")
}
