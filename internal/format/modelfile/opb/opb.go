// Package opb reads the format of the pseudo-Boolean competitions, with WBO's soft constraints.
package opb

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/constraints"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

const (
	comments        = `\A\s*(\*[^\r\n]*[\r\n]+\s*)*`
	goal            = `(min|max|soft)\s*:\s*`
	constraintStart = `(@\S+\s+)?(\[\s*\d+\s*\]\s*)?[-+]?\s*` // of a constraint
	constraintEnd   = `[-+\d\s.]+;`
)

var (
	syntax   = scan.Dialect{Comment: '*', Symbols: "+-*~:;[]!"}
	opbStart = regexp.MustCompile(`(?i)` + comments + `\*\s*#variable=|` + reader.AfterComments + `(` +
		goal + `([-+\d\s]*;|[-+\d\s*]*~?[a-z_][^;]*;|[-+\d\s*]*~?x\d)|` +
		constraintStart + `(\d*[\s*]*~?x\d+[^;,={]*[=≥≤]|\d+\s+~?[a-z_][^;,={\r\n]*[<>]=)` + constraintEnd + `)`)

	// unended matches a head that ends before the file's first statement does.
	unended = regexp.MustCompile(`(?i)` + comments + `(\*[^\r\n]*\s*|(` + goal + `)?` + constraintStart + `(\d+[ \t*]+~?[a-z_][^\s;,]*[ \t]+[-+]?[ \t]*){2}[^;]*)\z`)

	// After "x1-", this shows that the hyphen is a minus: VeriPB, whose names may hold hyphens, has no products.
	joinedTerm = regexp.MustCompile(`^-\s*\d+[\s*]*~?x\d`)
)

// Detect reports whether a file starts like OPB or WBO.
func Detect(in *scan.Input) bool {
	head := scan.Plain(in.Head)
	return opbStart.Match(head) || in.Partial && unended.Match(head)
}

// parser reads an objective or a top cost, and then constraints. Each statement ends with a semicolon.
type parser struct {
	*scan.Algebra
	file       *reader.TextFile
	variables  variables
	shown      reader.Shown
	terms      model.Builder
	conditions constraints.List
	statement  constraints.Terms

	maximize, hasObjective, soft bool
	constraints                  int

	starLine    int  // the last with a blank and a * after a variable
	mayBeRemark bool // that * has no semicolon after it on its line
}

// Read reads OPB or WBO.
func Read(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := parser{file: reader.NewTextFile(in, options)}
	r.file.Formula, r.file.FixedGoal = true, true
	r.Algebra = scan.NewAlgebra(r.file.Lines, syntax, r.readComment)
	if err := cmp.Or(r.Locate(r.read()), options.AllowGoal(r.maximize)); err != nil {
		return reader.Parsed{}, err
	}
	labels, places, doubt, err := r.variables.order()
	if err != nil {
		return reader.Parsed{}, err
	}
	shown, err := r.shown.Projection(r.file, func(number int) (int, bool) { return r.variables.place(number, places) })
	if err != nil {
		return reader.Parsed{}, err
	}
	r.terms.Renumber(places)
	source := "OPB: literals side by side are multiplied, and ~x is 1 - x"
	if r.terms.CostLimit != nil {
		source = fmt.Sprintf("WBO: a solution costs at most %s", r.terms.CostLimit)
	} else if r.soft {
		source = "WBO: a constraint with a cost in front is soft"
	}
	found := r.file.Findings(source, slices.Concat(doubt, r.conditions.Warnings())...)
	found.RepeatsAreUsual, found.Shown = true, shown
	return found.Build(&r.terms, model.Shape{Kind: model.Quadratic, Vartype: model.Binary, Maximize: r.maximize, Labels: labels})
}

func (r *parser) readComment(comment []byte) error {
	if r.Algebra == nil { // no token has been read
		r.variables.readHeader(comment, r.file.Number)
	}
	words := reader.CommentText(comment)
	done, err := r.shown.Read(r.file, words)
	if !done {
		r.file.NoteDirective(words)
	}
	return err
}

func (r *parser) read() error {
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
		return r.file.CheckCount("constraints", r.constraints, v.constraints, v.headerLine)
	}
	return nil
}

func (r *parser) readGoal() error {
	r.maximize, r.soft = scan.Is(r.Text, "max"), scan.Is(r.Text, "soft")
	if r.hasObjective = r.maximize || scan.Is(r.Text, "min"); !r.hasObjective && !r.soft {
		return r.Unexpected(`"min:", "max:", "soft:" or a constraint`)
	}
	r.Next()
	r.Next()
	if r.soft {
		return r.readTop()
	}
	for first := true; r.Token != scan.EndOfFile && !r.Is(';'); first = false {
		r.statement.Literals = r.statement.Literals[:0]
		coefficient, err := r.readTerm(first)
		if err != nil {
			return err
		}
		r.file.Precision.Note(coefficient)
		if err := r.addToObjective(r.statement.Literals, coefficient); err != nil {
			return err
		}
	}
	return r.endStatement()
}

// readTop reads the cost that every solution must stay below, if there is one.
func (r *parser) readTop() error {
	if r.Accept(';') {
		return nil
	}
	top, err := r.readCost()
	if err == nil {
		r.terms.CostLimit, err = constraints.Shifted(&top, model.NewDecimal(-1))
	}
	if err != nil {
		return err
	}
	return r.endStatement()
}

func (r *parser) readCost() (model.Decimal, error) {
	r.Accept('+')
	cost, err := r.Number()
	if err == nil && cost.Exponent < 0 {
		err = fmt.Errorf("the cost %s is not a whole number", cost)
	}
	return cost, err
}

func (r *parser) endStatement() error {
	if !r.Accept(';') {
		return r.Unexpected(`";"`)
	}
	return nil
}

func (r *parser) readConstraint() error {
	line := r.Line()
	condition := model.Condition{Name: constraints.LineName(line)}
	if r.Token == scan.Name && r.Text[0] == '@' {
		condition.Name = cmp.Or(strings.ToValidUTF8(r.UpToBlank()[1:], "\uFFFD"), condition.Name)
	}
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
	var err error
	if condition.Summands, err = r.readSum(); err != nil {
		return err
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
	if bound = constraints.Signed(bound, negative); relation != "<=" {
		condition.Low = &bound
	}
	if relation != ">=" {
		condition.High = &bound
	}
	if !r.Is(';') { // the next token may be lines away, so name this one
		return scan.OnLine(line, r.Unexpected(`";" after this constraint`))
	}
	r.Next()
	return scan.OnLine(line, r.conditions.Add(&r.terms, condition))
}

// readSum reads the left side of a constraint.
func (r *parser) readSum() ([]model.Summand, error) {
	sum := &r.statement
	for *sum = (constraints.Terms{Literals: sum.Literals[:0], Ends: sum.Ends[:0]}); r.Token != scan.Relation; {
		start := len(sum.Literals)
		coefficient, err := r.readTerm(len(sum.Ends) == 0)
		if err := cmp.Or(err, r.conditions.Count(max(1, len(sum.Literals)-start))); err != nil {
			return nil, err
		}
		sum.EndTerm(coefficient)
	}
	summands := make([]model.Summand, len(sum.Ends))
	for term := range summands {
		summands[term] = sum.At(term)
	}
	return summands, r.conditions.Count(1)
}

// readTerm reads a coefficient, and appends the literals after it to the statement. Either may be missing.
func (r *parser) readTerm(first bool) (coefficient model.Decimal, err error) {
	line, start := r.Line(), len(r.statement.Literals)
	words := r.StartsLine && r.Token == scan.Name && !numberedName.Match(r.Text)
	negative, hasSign := r.Signs()
	exponent := r.Token == scan.Numeral && bytes.ContainsAny(r.Text, "eE")
	if coefficient = model.NewDecimal(1); r.Token == scan.Numeral {
		coefficient, err = r.Number()
	} else if r.Token != scan.Name && !r.Is('~') {
		err = r.Unexpected("a term such as +2 x1")
	}
	for err == nil && (r.Accept('*') || r.Token == scan.Name || r.Is('~')) {
		err = r.readLiteral(len(r.statement.Literals) - start)
	}
	switch {
	case err != nil:
	case start == len(r.statement.Literals) && (r.Token == scan.Numeral || !hasSign && !first):
		err = r.Unexpected("a variable")
	case exponent && start == len(r.statement.Literals):
		err = scan.ErrorAt(line, "it is ambiguous whether the e in this term is an exponent or starts a name; put a blank before a name")
	case words && (r.StartsLine || r.Token == scan.Numeral):
		err = scan.ErrorAt(line, "it is ambiguous whether this line starts with a term or a remark; put a coefficient or a * in front")
	}
	return constraints.Signed(coefficient, negative), err
}

// readLiteral reads a literal, after the given number of others in its product.
func (r *parser) readLiteral(others int) error {
	value := !r.Accept('~')
	switch {
	case r.Token != scan.Name:
		return r.Unexpected("a variable")
	case r.AtLabel():
		return fmt.Errorf("%s is out of place: a file has one objective, above its constraints, and those are named as in @name", scan.Quote(string(r.Text)+":"))
	case r.Joined && r.Rest[0] == '-' && !joinedTerm.Match(r.Rest):
		return fmt.Errorf("it is ambiguous whether the hyphen after %s is a minus or part of the name; put a blank before a minus, and _ in a name", scan.Quote(r.Text))
	case r.mayBeRemark && r.starLine == r.Line() && !numberedName.Match(r.Text):
		return errors.New("it is ambiguous whether the * in this line multiplies or starts a remark; give a remark a line of its own, and write a product without *")
	case others == model.MaxConstraintLiterals:
		return fmt.Errorf("this product has more than the limit of %d literals", model.MaxConstraintLiterals)
	}
	if r.starLine != r.Line() && !r.Joined && len(r.Rest) > 0 && r.Rest[0] == '*' {
		r.starLine, r.mayBeRemark = r.Line(), !slices.Contains(r.Rest, ';')
	}
	variable, err := r.variables.add(r.Text, r.Line())
	if err == nil {
		r.statement.Literals = append(r.statement.Literals, model.NewLiteral(variable, value))
		r.Next()
	}
	return err
}

// addToObjective adds a weight that counts where all the literals hold.
func (r *parser) addToObjective(literals []model.Literal, weight model.Decimal) error {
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
	return r.terms.AddClause(literals, constraints.Signed(weight, r.maximize))
}
