package sparse

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/modelfile/graph"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// triples is the layout that max-cut, Biq Mac and OR-Library share with Qubist: "n m", then m lines "i j w".
type triples struct {
	fromZero            bool
	sizesLine           int
	variables, declared int
	found               int
}

// readLine reads the header, or passes a term with indices from 0 to add.
func (p *triples) readLine(t *reader.TextFile, add func(i, j int, weight model.Decimal) error) error {
	if p.sizesLine == 0 {
		return p.readHeader(t)
	}
	base := int64(1)
	if p.fromZero {
		base = 0
	}
	i, j, weight, err := t.Term(base, int64(p.variables)-1+base)
	if err != nil && !p.fromZero && len(t.Fields) == 3 && (scan.Is(t.Fields[0], "0") || scan.Is(t.Fields[1], "0")) {
		return fmt.Errorf("%w; for an Ising model that counts from 0, say --format qubist, and for a graph remove line %d", err, p.sizesLine)
	} else if err != nil {
		return err
	}
	p.found++
	return add(int(i-base), int(j-base), weight)
}

// IsSizes reports whether a line is shaped like "n m", or like the "n m J" of some copies of Gset.
func IsSizes(fields [][]byte) bool {
	return len(fields) == 2 || len(fields) == 3 && (scan.Is(fields[2], "j") || scan.Is(fields[2], "w"))
}

func (p *triples) readHeader(t *reader.TextFile) error {
	if !IsSizes(t.Fields) {
		return t.Unexpected("n m")
	}
	p.sizesLine = t.Number
	return cmp.Or(t.Count(&p.variables, 0, "variables", model.MaxVariables), t.Count(&p.declared, 1, "terms", model.MaxTerms))
}

// read passes each term of a file that holds one list to add.
func (p *triples) read(t *reader.TextFile, vartype model.Vartype, add func(i, j int, weight model.Decimal) error) error {
	return cmp.Or(t.EachLine(func() error { return p.readLine(t, add) }, nil), p.checkWhole(t, vartype))
}

func (p *triples) checkWhole(t *reader.TextFile, vartype model.Vartype) error {
	if p.sizesLine == 0 {
		return errors.New(`it has no line "n m"`)
	}
	return cmp.Or(t.RequireVartype(vartype), t.CheckCount("terms", p.found, p.declared, p.sizesLine))
}

// ReadMaxCut reads a weighted graph as rudy writes it, and as Gset has it.
func ReadMaxCut(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	t := reader.NewTextFile(in, options)
	var layout triples
	var loops scan.NotedLines
	edges := graph.Pairs{Kind: model.MaxCut}
	err := layout.read(t, model.Spin, func(i, j int, weight model.Decimal) error {
		if i == j {
			loops.Add(t.Lines)
			return nil
		}
		return edges.Add(i, j, weight)
	})
	if err != nil {
		return reader.Parsed{}, err
	}
	found := t.Findings("A max-cut graph: nodes count from 1, and each line is one edge", graph.LoopsWarning(loops)...)
	return edges.Build(found, options, model.IndexLabels(1, layout.variables), model.Spin)
}
