package sparse

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const qbsolvHeader = "p qubo 0 maxNodes nNodes nCouplers"

// qbsolvReader reads qbsolv's .qubo files, whose variables are all indices below maxNodes.
type qbsolvReader struct {
	*reader.TextFile
	terms   model.Builder
	entries reader.TermLines

	variables, nodes, couplers int // as declared
	diagonals                  int // as found
}

// ReadQBSolv reads qbsolv's .qubo.
func ReadQBSolv(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := qbsolvReader{TextFile: reader.NewTextFile(in, options)}
	r.DIMACS = true
	if err := cmp.Or(r.EachLine(r.readLine, nil), r.checkWhole()); err != nil {
		return reader.Parsed{}, err
	}
	source := "qbsolv: indices count from 0, each line counts once, and every index below maxNodes is a variable"
	parsed, err := r.Findings(source).Build(&r.terms, options.QuadraticShape(model.Binary, model.IndexLabels(0, r.variables)))
	if err != nil || r.terms.Duplicates == 0 {
		return parsed, err
	}
	first, second, _ := r.entries.Repeat(false)
	return reader.Parsed{}, scan.ErrorAt(int(second.Line), "the term %d %d is a duplicate of line %d, which qbsolv forbids; "+
		"remove one, or have them summed with --format coo --vartype binary", first.I, first.J, first.Line)
}

func (r *qbsolvReader) readLine() error {
	if scan.Is(r.Fields[0], "p") {
		return r.readHeader()
	}
	if r.HeaderLine == 0 {
		return r.Unexpected(qbsolvHeader)
	}
	i, j, weight, err := r.Term(0, int64(r.variables)-1)
	if err != nil {
		return err
	}
	if i > j {
		return fmt.Errorf("qbsolv needs i ≤ j, but this is %d %d; to have mirrored terms summed, say --format coo --vartype binary", i, j)
	}
	if i == j {
		r.diagonals++
	}
	r.entries.Add(int(i), int(j), r.Number)
	return r.terms.AddTerm(int(i), int(j), weight)
}

func (r *qbsolvReader) readHeader() error {
	if err := r.TakePLine(qbsolvHeader, "qubo"); err != nil {
		return err
	}
	if topology := r.Fields[2]; !scan.Is(topology, "0") && !scan.Is(topology, "unconstrained") {
		return fmt.Errorf("the topology must be 0 or unconstrained, not %s", scan.Quote(topology))
	}
	return cmp.Or(r.Count(&r.variables, 3, "variables", model.MaxVariables),
		r.Count(&r.nodes, 4, "diagonal terms", model.MaxVariables), r.Count(&r.couplers, 5, "couplers", model.MaxTerms))
}

func (r *qbsolvReader) checkWhole() error {
	if r.HeaderLine == 0 {
		return errors.New(`it has no line "` + qbsolvHeader + `"`)
	}
	return cmp.Or(r.RequireVartype(model.Binary), r.CheckCount("diagonal terms", r.diagonals, r.nodes, r.HeaderLine),
		r.CheckCount("couplers", r.entries.Length-r.diagonals, r.couplers, r.HeaderLine))
}
