package modelfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// OPB is the format of the pseudo-Boolean competitions, with WBO's soft constraints.
const OPB Format = "opb"

var (
	opbDialect = scan.Dialect{Comment: '*', Symbols: "+-*~:;[]!"}
	opbStart   = regexp.MustCompile(`(?i)\A\s*(\*[^\r\n]*[\r\n]+\s*)*\*\s*#variable=|` + afterComments +
		`((min|max|soft)\s*:\s*([-+\d\s]*;|[-+\d\s*]*~?[a-z_][^;]*;|[-+\d\s*]*~?x\d)|(\[\s*\d+\s*\]\s*)?[-+]?\s*\d*[\s*]*~?x\d+[^;,={]*[=≥≤][-+\d\s.]+;)`)
)

func isOPB(in *scan.Input) bool {
	return opbStart.Match(scan.Plain(in.Head[:min(len(in.Head), 64<<10)]))
}

// opbReader reads an objective or a top cost, and then constraints. Each statement ends with a semicolon.
type opbReader struct {
	*scan.Algebra
	variables  opbVariables
	terms      model.Builder
	conditions conditions
	precision  precision

	summands []model.Summand
	literals []model.Literal // of the summands

	maximize, hasObjective, soft bool
	constraints                  int
}

func readOPB(in *scan.Input, options Options) (Problem, error) {
	var r opbReader
	r.variables.readHeader(in)
	r.Algebra = scan.NewAlgebra(in, opbDialect, func([]byte) {})
	if err := cmp.Or(r.Locate(r.read()), options.allowGoal(r.maximize)); err != nil {
		return Problem{}, err
	}
	labels, places, doubt, err := r.variables.order()
	if err != nil {
		return Problem{}, err
	}
	r.terms.Renumber(places)
	source := "OPB: literals side by side are multiplied, and ~x is 1 - x"
	if r.terms.CostLimit != nil {
		source = fmt.Sprintf("WBO: a solution costs at most %s", r.terms.CostLimit)
	} else if r.soft {
		source = "WBO: a constraint with a cost in front is soft"
	}
	found := newFindings(OPB, source, &r.precision, slices.Concat(doubt, r.conditions.warnings())...)
	found.algebraic = true
	return found.build(&r.terms, model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: r.maximize, Labels: labels})
}

func (r *opbReader) read() error {
	if r.Token == scan.EndOfFile && r.variables.headerLine == 0 {
		return errors.New("it holds no objective and no constraints")
	}
	if r.AtLabel() {
		if err := r.readGoal(); err != nil {
			return err
		}
	}
	for ; r.Token != scan.EndOfFile; r.constraints++ {
		if err := r.readConstraint(); err != nil {
			return err
		}
	}
	if v := &r.variables; v.headerLine != 0 && v.constraints >= 0 {
		return checkCount("constraints", r.constraints, v.constraints, v.headerLine, r.Line())
	}
	return nil
}

func (r *opbReader) readGoal() error {
	r.maximize, r.soft = scan.Is(r.Text, "max"), scan.Is(r.Text, "soft")
	if r.hasObjective = r.maximize || scan.Is(r.Text, "min"); !r.hasObjective && !r.soft {
		return r.Unexpected(`"min:", "max:", "soft:" or a constraint`)
	}
	r.Next()
	r.Next()
	if r.soft {
		return r.readTop()
	}
	for r.Token != scan.EndOfFile && !r.Is(';') {
		r.summands, r.literals = r.summands[:0], r.literals[:0]
		if err := r.readSummand(); err != nil {
			return err
		}
		r.precision.note(r.summands[0].Coefficient)
		if err := r.addToObjective(r.summands[0].Literals, r.summands[0].Coefficient); err != nil {
			return err
		}
	}
	return r.endStatement()
}

// readTop reads the cost that every solution must stay below, if there is one.
func (r *opbReader) readTop() error {
	if r.Accept(';') {
		return nil
	}
	top, err := r.readCost()
	if err == nil {
		r.terms.CostLimit, err = shifted(&top, model.NewDecimal(-1))
	}
	if err != nil {
		return err
	}
	return r.endStatement()
}

func (r *opbReader) readCost() (model.Decimal, error) {
	r.Accept('+')
	cost, err := r.Number()
	if err == nil && cost.Exponent < 0 {
		err = fmt.Errorf("the cost %s is not a whole number", cost)
	}
	return cost, err
}

func (r *opbReader) endStatement() error {
	if !r.Accept(';') {
		return r.Unexpected(`";"`)
	}
	return nil
}

func (r *opbReader) readConstraint() error {
	line := r.Line()
	condition := model.Condition{Name: lineName(line)}
	if r.Is('[') && r.hasObjective {
		return errors.New(`a soft constraint cannot go with an objective; start the file with "soft: ;" instead`)
	} else if r.Accept('[') {
		cost, err := r.readCost()
		if err != nil {
			return err
		} else if !r.Accept(']') {
			return r.Unexpected(`"]"`)
		}
		r.soft, condition.Cost = true, &cost
	}
	for r.summands, r.literals = r.summands[:0], r.literals[:0]; r.Token != scan.Relation; {
		if err := r.readSummand(); err != nil {
			return err
		}
	}
	relation := string(r.Text)
	if relation != ">=" && relation != "<=" && relation != "=" {
		return r.Unexpected(`">=", "=" or "<="`)
	}
	r.Next()
	negative, _ := r.Signs()
	bound, err := r.Number()
	if err != nil {
		return err
	}
	if bound = signed(bound, negative); relation != "<=" {
		condition.Low = &bound
	}
	if condition.Summands = r.summands; relation != ">=" {
		condition.High = &bound
	}
	if !r.Is(';') { // the next token may be lines away, so name this one
		return scan.OnLine(line, r.Unexpected(`";" after this constraint`))
	}
	r.Next()
	return scan.OnLine(line, r.conditions.add(&r.terms, condition))
}

// readSummand reads a coefficient and the literals after it. Either may be missing.
func (r *opbReader) readSummand() (err error) {
	negative, _ := r.Signs()
	coefficient, start := model.NewDecimal(1), len(r.literals)
	if r.Token == scan.Numeral {
		if coefficient, err = r.Number(); err != nil {
			return err
		}
	} else if r.Token != scan.Name && !r.Is('~') {
		return r.Unexpected("a term such as +2 x1")
	}
	for r.Accept('*') || r.Token == scan.Name || r.Is('~') {
		value := !r.Accept('~')
		if r.Token != scan.Name {
			return r.Unexpected("a variable")
		} else if r.AtLabel() {
			return fmt.Errorf("%s is out of place: a file has one objective, above its constraints, and those have no names", scan.Quote(string(r.Text)+":"))
		}
		variable, err := r.variables.add(r.Text, r.Line())
		if err != nil {
			return err
		}
		if r.literals = append(r.literals, model.NewLiteral(variable, value)); len(r.literals) > model.MaxConstraintLiterals {
			return fmt.Errorf("this statement has more than %d literals", model.MaxConstraintLiterals)
		}
		r.Next()
	}
	if start == len(r.literals) && (r.Token == scan.Numeral || len(r.summands) > model.MaxConstraintLiterals) {
		return r.Unexpected("a variable")
	}
	r.summands = append(r.summands, model.Summand{Literals: r.literals[start:], Coefficient: signed(coefficient, negative)})
	return nil
}

// addToObjective adds a weight that counts where all the literals hold.
func (r *opbReader) addToObjective(literals []model.Literal, weight model.Decimal) error {
	slices.Sort(literals)
	literals = slices.Compact(literals)
	negated := slices.IndexFunc(literals, func(literal model.Literal) bool { return !literal.Value() })
	switch {
	case negated < 0:
		variables := make([]int32, len(literals))
		for i, literal := range literals {
			variables[i] = int32(literal.Variable())
		}
		if last := len(variables) - 1; last == 0 || last == 1 {
			return r.terms.AddTerm(int(variables[0]), int(variables[last]), weight)
		}
		return r.terms.AddProduct(variables, weight)
	case len(literals) <= 2: // ~x y is y − x y
		without, with := slices.Delete(slices.Clone(literals), negated, negated+1), slices.Clone(literals)
		with[negated] = with[negated].Negated()
		return cmp.Or(r.addToObjective(without, weight), r.addToObjective(with, weight.Neg()))
	}
	// Multiplying out would double the terms with each negation. The clause of the opposites fails just where the product holds.
	for i, literal := range literals {
		literals[i] = literal.Negated()
	}
	return r.terms.AddClause(literals, signed(weight, r.maximize))
}
