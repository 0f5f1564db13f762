package modelfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// formulaReader reads DIMACS CNF and both generations of WCNF. With a p line, clauses may span
// and share lines. Without one there is no count that would show a lost 0, so each must end on its line.
type formulaReader struct {
	*text
	weighted bool
	terms    model.Builder

	header            string // the fields of the p line
	declared          int
	variables         int            // declared, or else the largest so far
	top               *model.Decimal // the weight from which a clause is hard
	clauses, parities int            // the clauses include the XOR clauses
	shown             shownVariables
	declaredShown     int
	ended             bool // by SATLIB's line "%"
	strayZero         bool

	open     bool // a clause has begun
	literals []model.Literal
	weight   model.Decimal
	hard     bool
	parity   bool // it is an XOR clause
}

func readCNF(in *scan.Input, options Options) (Problem, error) {
	r := formulaReader{text: newText(in, options)}
	return r.read(model.CNF, "DIMACS CNF: variables count from 1, and each clause weighs 1")
}

func readWCNF(in *scan.Input, options Options) (Problem, error) {
	r := formulaReader{text: newText(in, options), weighted: true}
	return r.read(model.WCNF, "DIMACS WCNF: variables count from 1, and a clause is hard if it starts with h or reaches the top weight")
}

func (r *formulaReader) read(kind model.Kind, source string) (Problem, error) {
	r.dimacs, r.formula, r.fixedGoal = true, true, true
	if err := r.scan(r.readLine, func() (bool, error) { return r.shown.read(r.text, commentText(r.Text)) }); err != nil {
		return Problem{}, err
	}
	switch {
	case r.open:
		return Problem{}, scan.ErrorAt(r.Number, "the file looks truncated: its last clause does not end with 0")
	case r.headerLine != 0 && r.parities > 0 && r.clauses-r.parities == r.declared:
		r.warn(scan.DoubtfulHeader, "line %d does not count the XOR clauses, so the loss of one would not show", r.headerLine)
	case r.headerLine != 0:
		if err := r.checkCount("clauses", r.clauses, r.declared, r.headerLine); err != nil {
			return Problem{}, err
		}
	case r.clauses == 0:
		return Problem{}, errors.New("it holds no p line and no clauses")
	case !r.weighted:
		r.warn(scan.DoubtfulHeader, "there is no p line, so the variables are taken to be 1 to %d, and a truncated file would not show", r.variables)
	}
	shown, err := r.shown.projection(r.text, func(number int) (int, bool) { return number - 1, number <= r.variables })
	if err != nil {
		return Problem{}, err
	}
	if r.declaredShown > 0 && r.declaredShown != len(shown) && (shown != nil || r.declaredShown != r.variables) {
		return Problem{}, scan.ErrorAt(r.headerLine, `the fourth number declares %s, but the "c p show" lines name %d; `+
			`if it is a top weight, write "p wcnf"`, scan.Plural(r.declaredShown, "projected variable"), len(shown))
	}
	found := r.findings(source)
	found.shown = shown
	return found.build(&r.terms, model.Shape{Kind: kind, Vartype: model.Binary, Labels: model.IndexLabels(1, r.variables)})
}

func (r *formulaReader) readLine() error {
	switch first := r.fields[0]; {
	case r.ended && len(r.fields) == 1 && scan.Is(first, "0"):
		return nil
	case r.ended:
		return errors.New(`data follows the line "%", which ends a formula`)
	case scan.Is(first, "%"):
		r.ended = true
		return nil
	case scan.Is(first, "p"):
		return r.readHeader()
	case startsParity(first) && !r.open, r.weighted && !r.open && len(r.fields) > 1 && startsParity(r.fields[1]):
		return r.readParity()
	case scan.Is(first, "a") || scan.Is(first, "e") || scan.Is(first, "r"):
		return errors.New("this is a quantifier, as in QDIMACS, and those are not supported; without such lines every variable is free")
	case scan.Is(first, "w"):
		return errors.New("weights of literals are not supported, as every solution counts once; remove the w lines")
	case scan.Is(first, "vp"):
		return errors.New(`vp lines are not read; name the variables to project on in a line such as "c p show 1 2 0"`)
	case scan.Is(first, "k"):
		return errors.New("cardinality constraints are not supported; write the model as OPB")
	}
	for _, field := range r.fields {
		if err := r.readField(field); err != nil {
			return err
		}
	}
	if r.open && r.headerLine == 0 {
		return errors.New("the clause does not end with 0, so the file may be truncated; without a p line, each clause must end on its line")
	}
	return nil
}

func (r *formulaReader) readHeader() error {
	layout, kind := "p cnf variables clauses [shown]", "cnf"
	if r.weighted {
		layout, kind = "p wcnf variables clauses [top]", "wcnf"
	}
	header := strings.ToLower(string(bytes.Join(r.fields, []byte(" "))))
	if header == r.header && r.clauses == 0 && !r.open { // many sampling benchmarks repeat it
		return nil
	}
	r.header = header
	if err := r.takePLine(layout, kind); err != nil {
		return err
	}
	if r.clauses > 0 {
		return errors.New("the p line must come before the clauses")
	}
	switch err := cmp.Or(r.count(&r.variables, 2, "variables", model.MaxVariables), r.count(&r.declared, 3, "clauses", model.MaxTerms)); {
	case err != nil || len(r.fields) == 4:
		return err
	case !r.weighted:
		return r.count(&r.declaredShown, 4, "projected variables", r.variables)
	}
	top, err := r.readWeight(r.fields[4])
	r.top = &top
	return err
}

func (r *formulaReader) openClause() {
	r.open, r.literals, r.weight, r.hard, r.parity = true, r.literals[:0], model.NewDecimal(1), false, false
}

func (r *formulaReader) readField(field []byte) error {
	if !r.open {
		if r.openClause(); r.weighted {
			return r.startWeighted(field)
		}
	}
	limit := int64(r.variables)
	if r.headerLine == 0 {
		limit = model.MaxVariables
	}
	literal, err := r.integer(field, "the literal", -limit, limit)
	if err != nil {
		return err
	}
	if literal == 0 {
		return r.closeClause()
	}
	if len(r.literals) == model.MaxTerms {
		return model.ErrTooManyTerms
	}
	variable := int(max(literal, -literal))
	r.variables = max(r.variables, variable)
	r.literals = append(r.literals, model.NewLiteral(variable-1, literal > 0))
	return nil
}

func (r *formulaReader) startWeighted(field []byte) (err error) {
	if r.hard = scan.Is(field, "h"); r.hard {
		return nil
	}
	r.weight, err = r.readWeight(field)
	r.hard = err == nil && r.top != nil && r.weight.Cmp(*r.top) >= 0
	return err
}

func (r *formulaReader) readWeight(field []byte) (model.Decimal, error) {
	weight, err := r.decimal(field)
	if err == nil && weight.Sign() < 0 {
		err = fmt.Errorf("the weight %s is negative; in WCNF each clause starts with its weight", weight)
	}
	return weight, err
}

func (r *formulaReader) closeClause() error {
	if r.open = false; r.parity {
		return r.addParity()
	}
	if r.isStrayZero() {
		r.strayZero = true
		r.warn(scan.DoubtfulHeader, "the 0 on line %d follows all %d clauses that line %d declares, so it is not read as an empty clause",
			r.Number, r.declared, r.headerLine)
		return nil
	}
	r.clauses++
	if r.hard {
		return r.terms.AddHardClause(r.literals)
	}
	return r.terms.AddClause(r.literals, r.weight)
}

// isStrayZero reports whether the clause just closed is the lone 0 with which some of SATLIB's files end.
func (r *formulaReader) isStrayZero() bool {
	return !r.weighted && !r.strayZero && len(r.literals) == 0 && r.headerLine != 0 && r.clauses == r.declared
}
