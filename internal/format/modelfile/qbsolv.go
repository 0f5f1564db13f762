package modelfile

import (
	"cmp"
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const qbsolvHeader = "p qubo 0 maxNodes nNodes nCouplers"

// qbsolvReader reads qbsolv's .qubo files, whose variables are all indices below maxNodes.
type qbsolvReader struct {
	*text
	terms   model.Builder
	entries entries

	variables, nodes, couplers int // as declared
	diagonals                  int // as found
}

func readQBSolv(in *scan.Input, options Options) (Problem, error) {
	r := qbsolvReader{text: newText(in, options)}
	r.dimacs = true
	if err := cmp.Or(r.scan(r.readLine, nil), r.checkWhole()); err != nil {
		return Problem{}, err
	}
	source := "qbsolv: indices count from 0, each line counts once, and every index below maxNodes is a variable"
	problem, err := r.findings(source).build(&r.terms, options.quadraticShape(model.Binary, model.IndexLabels(0, r.variables)))
	if err != nil || r.terms.Duplicates == 0 {
		return problem, err
	}
	first, second, _ := r.entries.repeat(false)
	return Problem{}, scan.ErrorAt(int(second.line), "the term %d %d is a duplicate of line %d, which qbsolv forbids; "+
		"remove one, or have them summed with --format coo --vartype binary", first.i, first.j, first.line)
}

func (r *qbsolvReader) readLine() error {
	if scan.Is(r.fields[0], "p") {
		return r.readHeader()
	}
	if r.headerLine == 0 {
		return r.unexpected(qbsolvHeader)
	}
	i, j, weight, err := r.term(0, int64(r.variables)-1)
	if err != nil {
		return err
	}
	if i > j {
		return fmt.Errorf("qbsolv needs i ≤ j, but this is %d %d; to have mirrored terms summed, say --format coo --vartype binary", i, j)
	}
	if i == j {
		r.diagonals++
	}
	r.entries.add(int(i), int(j), r.Number)
	return r.terms.AddTerm(int(i), int(j), weight)
}

func (r *qbsolvReader) readHeader() error {
	if err := r.takePLine(qbsolvHeader, "qubo"); err != nil {
		return err
	}
	if topology := r.fields[2]; !scan.Is(topology, "0") && !scan.Is(topology, "unconstrained") {
		return fmt.Errorf("the topology must be 0 or unconstrained, not %s", scan.Quote(topology))
	}
	return cmp.Or(r.count(&r.variables, 3, "variables", model.MaxVariables),
		r.count(&r.nodes, 4, "diagonal terms", model.MaxVariables), r.count(&r.couplers, 5, "couplers", model.MaxTerms))
}

func (r *qbsolvReader) checkWhole() error {
	if r.headerLine == 0 {
		return errors.New(`it has no line "` + qbsolvHeader + `"`)
	}
	return cmp.Or(r.requireVartype(model.Binary), r.checkCount("diagonal terms", r.diagonals, r.nodes, r.headerLine),
		r.checkCount("couplers", r.entries.length-r.diagonals, r.couplers, r.headerLine))
}
