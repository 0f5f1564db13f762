package modelfile

import (
	"errors"
	"fmt"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// triples is the layout that max-cut, Biq Mac and OR-Library share with Qubist: "n m", then m lines "i j w".
type triples struct {
	fromZero            bool
	headerLine          int
	variables, declared int
	found               int
}

// readLine reads the header, or passes a term with indices from 0 to add.
func (p *triples) readLine(t *text, add func(i, j int, weight model.Decimal) error) error {
	if p.headerLine == 0 {
		return p.readHeader(t)
	}
	base := int64(1)
	if p.fromZero {
		base = 0
	}
	i, j, weight, err := t.term(base, int64(p.variables)-1+base)
	if err != nil && !p.fromZero && len(t.fields) == 3 && (scan.Is(t.fields[0], "0") || scan.Is(t.fields[1], "0")) {
		return fmt.Errorf("%w; for an Ising model that counts from 0, say --format qubist, and for a graph remove line %d", err, p.headerLine)
	} else if err != nil {
		return err
	}
	p.found++
	return add(int(i-base), int(j-base), weight)
}

// isSizes reports whether a line is shaped like "n m", or like the "n m J" of some copies of Gset.
func isSizes(fields [][]byte) bool {
	return len(fields) == 2 || len(fields) == 3 && (scan.Is(fields[2], "j") || scan.Is(fields[2], "w"))
}

func (p *triples) readHeader(t *text) (err error) {
	if !isSizes(t.fields) {
		return t.unexpected("n m")
	}
	p.headerLine = t.Number
	if p.variables, err = t.count(t.fields[0], "variables", model.MaxVariables); err != nil {
		return err
	}
	p.declared, err = t.count(t.fields[1], "terms", model.MaxTerms)
	return err
}

func (p *triples) checkWhole(t *text, vartype model.Vartype) error {
	if p.headerLine == 0 {
		return errors.New(`it has no line "n m"`)
	}
	if err := t.requireVartype(vartype); err != nil {
		return err
	}
	return t.checkCount("terms", p.found, p.declared, p.headerLine)
}
