// Package cnf reads DIMACS formulas, with or without weights.
package cnf

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// formulaReader reads DIMACS CNF and both generations of WCNF. With a p line, clauses may span
// and share lines. Without one there is no count that would show a lost 0, so each must end on its line.
type formulaReader struct {
	*reader.TextFile
	weighted bool
	terms    model.Builder

	header            string // the fields of the p line
	declared          int
	variables         int            // declared, or else the largest so far
	top               *model.Decimal // the weight from which a clause is hard
	clauses, parities int            // the clauses include the XOR clauses
	shown             reader.Shown
	declaredShown     int
	ended             bool // by SATLIB's line "%"
	strayZero         bool

	open     bool // a clause has begun
	literals []model.Literal
	weight   model.Decimal
	hard     bool
	parity   bool // it is an XOR clause
}

// Read reads CNF.
func Read(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := formulaReader{TextFile: reader.NewTextFile(in, options)}
	return r.read(model.CNF, "DIMACS CNF: variables count from 1, and each clause weighs 1")
}

// ReadWeighted reads WCNF.
func ReadWeighted(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := formulaReader{TextFile: reader.NewTextFile(in, options), weighted: true}
	return r.read(model.WCNF, "DIMACS WCNF: variables count from 1, and a clause is hard if it starts with h or reaches the top weight")
}

func (r *formulaReader) read(kind model.Kind, source string) (reader.Parsed, error) {
	r.DIMACS, r.Formula, r.FixedGoal = true, true, true
	if err := r.EachLine(r.readLine, func() (bool, error) { return r.shown.Read(r.TextFile, reader.CommentText(r.Text)) }); err != nil {
		return reader.Parsed{}, err
	}
	switch {
	case r.open:
		return reader.Parsed{}, scan.ErrorAt(r.Number, "the file looks truncated: its last clause does not end with 0")
	case r.HeaderLine != 0 && r.parities > 0 && r.clauses-r.parities == r.declared:
		r.Warn(scan.DoubtfulHeader, "line %d does not count the XOR clauses, so the loss of one would not show", r.HeaderLine)
	case r.HeaderLine != 0:
		if err := r.CheckCount("clauses", r.clauses, r.declared, r.HeaderLine); err != nil {
			return reader.Parsed{}, err
		}
	case r.clauses == 0:
		return reader.Parsed{}, errors.New("it holds no p line and no clauses")
	case !r.weighted:
		r.Warn(scan.DoubtfulHeader, "there is no p line, so the variables are taken to be 1 to %d, and a truncated file would not show", r.variables)
	}
	shown, err := r.shown.Projection(r.TextFile, func(number int) (int, bool) { return number - 1, number <= r.variables })
	if err != nil {
		return reader.Parsed{}, err
	}
	if r.declaredShown > 0 && r.declaredShown != len(shown) && (shown != nil || r.declaredShown != r.variables) {
		return reader.Parsed{}, scan.ErrorAt(r.HeaderLine, `the fourth number declares %s, but the "c p show" lines name %d; `+
			`if it is a top weight, write "p wcnf"`, scan.Plural(r.declaredShown, "projected variable"), len(shown))
	}
	found := r.Findings(source)
	found.Shown = shown
	return found.Build(&r.terms, model.Shape{Kind: kind, Vartype: model.Binary, Labels: model.IndexLabels(1, r.variables)})
}

func (r *formulaReader) readLine() error {
	switch first := r.Fields[0]; {
	case r.ended && len(r.Fields) == 1 && scan.Is(first, "0"):
		return nil
	case r.ended:
		return errors.New(`data follows the line "%", which ends a formula`)
	case scan.Is(first, "%"):
		r.ended = true
		return nil
	case scan.Is(first, "p"):
		return r.readHeader()
	case reader.StartsParity(first) && !r.open, r.weighted && !r.open && len(r.Fields) > 1 && reader.StartsParity(r.Fields[1]):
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
	for _, field := range r.Fields {
		if err := r.readField(field); err != nil {
			return err
		}
	}
	if r.open && r.HeaderLine == 0 {
		return errors.New("the clause does not end with 0, so the file may be truncated; without a p line, each clause must end on its line")
	}
	return nil
}

func (r *formulaReader) readHeader() error {
	layout, kind := "p cnf variables clauses [shown]", "cnf"
	if r.weighted {
		layout, kind = "p wcnf variables clauses [top]", "wcnf"
	}
	header := strings.ToLower(string(bytes.Join(r.Fields, []byte(" "))))
	if header == r.header && r.clauses == 0 && !r.open { // many sampling benchmarks repeat it
		return nil
	}
	r.header = header
	if err := r.TakePLine(layout, kind); err != nil {
		return err
	}
	if r.clauses > 0 {
		return errors.New("the p line must come before the clauses")
	}
	switch err := cmp.Or(r.Count(&r.variables, 2, "variables", model.MaxVariables), r.Count(&r.declared, 3, "clauses", model.MaxTerms)); {
	case err != nil || len(r.Fields) == 4:
		return err
	case !r.weighted:
		return r.Count(&r.declaredShown, 4, "projected variables", r.variables)
	}
	top, err := r.readWeight(r.Fields[4])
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
	if r.HeaderLine == 0 {
		limit = model.MaxVariables
	}
	literal, err := r.Integer(field, "the literal", -limit, limit)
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
	weight, err := r.Decimal(field)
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
		r.Warn(scan.DoubtfulHeader, "the 0 on line %d follows all %d clauses that line %d declares, so it is not read as an empty clause",
			r.Number, r.declared, r.HeaderLine)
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
	return !r.weighted && !r.strayZero && len(r.literals) == 0 && r.HeaderLine != 0 && r.clauses == r.declared
}
