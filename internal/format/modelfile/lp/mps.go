package lp

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/constraints"
	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
	"fairenum/internal/graph"
	"fairenum/internal/model"
)

var (
	mpsStart = regexp.MustCompile(`(?i)\A(\s*(\*|NAME\b|OBJ(SENSE|NAME)\s+\S)[^\r\n]*[\r\n])*\s*ROWS[ \t]*[\r\n]`)

	// PuLP states the goal in a comment.
	senseComment = regexp.MustCompile(`(?i)^\*\s*SENSE\s*:\s*(\w+)\s*$`)

	glpsolComment = regexp.MustCompile(`^\* Format: +(Free|Fixed) MPS$`)
)

// DetectMPS reports whether a file starts like MPS.
func DetectMPS(in *scan.Input) bool {
	return mpsStart.Match(scan.Plain(in.Head[:min(len(in.Head), 64<<10)]))
}

// mpsParser reads an MPS file.
type mpsParser struct {
	program
	section    string
	seen       map[string]bool   // the sections so far
	sets       map[string]string // by section: the name of its one set of numbers
	goalStated bool
	byGlpsol   bool

	free      bool // a line has not kept to the columns of the fixed layout
	fixedLine int  // the first that makes sense only in that layout

	rowNames  names.Set
	mpsRows   []mpsRow
	objective int // among them, plus one; 0 until there is one

	entries   constraints.Terms // in the order of the file
	entryRows []int32
	quadratic int // the row that a quadratic section is of
	products  map[[3]int]product

	integers    bool         // the columns are between markers
	bounded     []boundSides // by variable: those that the file gives
	orderedSets []orderedSet
}

// mpsRow is a row while its numbers come in.
type mpsRow struct {
	lpRow
	kind        byte // N, E, L or G
	side, width *model.Decimal
	lastColumn  int // that has an entry in it, plus one
}

type orderedSet struct {
	name    string
	line    int
	members []int
}

// ReadMPS reads an MPS file, fixed or free, whose variables are bits.
func ReadMPS(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := mpsParser{seen: map[string]bool{}, sets: map[string]string{}, products: map[[3]int]product{}, program: program{
		file: reader.NewTextFile(in, options), account: "MPS: the variables are in the order of COLUMNS", bitAdvice: "give it the bound BV",
	}}
	if err := r.file.Each(r.readLine); err != nil {
		return reader.Parsed{}, err
	} else if r.section != "ENDATA" {
		return reader.Parsed{}, scan.ErrorAt(r.file.Number, "the file looks truncated: it ends before ENDATA")
	}
	if r.file.FixedGoal = r.goalStated; !r.goalStated {
		r.maximize, r.account = options.Maximize, r.account+", the file states no goal"
	}
	if err := cmp.Or(options.AllowGoal(r.maximize), r.gatherRows()); err != nil {
		return reader.Parsed{}, err
	}
	r.boundIntegers()
	return r.describe()
}

func (r *mpsParser) readLine() error {
	line := bytes.TrimRight(scan.Plain(r.file.Text), " \t")
	line = bytes.TrimRight(bytes.TrimSuffix(line, []byte("$ empty column")), " ") // glpsol's one remark
	fields := strings.Fields(string(line))
	switch {
	case len(fields) == 0:
		return nil
	case line[0] == '*':
		if match := senseComment.FindSubmatch(line); match != nil {
			return r.stateGoal(string(match[1]))
		}
		r.byGlpsol = r.byGlpsol || glpsolComment.Match(line)
		r.file.NoteDirective(bytes.TrimSpace(line[1:]))
		return nil
	case r.section == "ENDATA":
		return r.unexpected("nothing after ENDATA")
	case line[0] != ' ' && line[0] != '\t' && (r.section != "OBJSENSE" || r.goalStated && !isGoal(fields[0])):
		return r.enter(fields[0], string(bytes.TrimSpace(line[len(fields[0]):])))
	}
	return r.readData(fields, fixedFields(line))
}

func (r *mpsParser) unexpected(wanted string) error {
	return fmt.Errorf("expected %s, but found %s", wanted, scan.Quote(bytes.TrimSpace(r.file.Text)))
}

// readData takes a line's fields as the free layout has them, or as the fixed one does, which allows blanks within names.
func (r *mpsParser) readData(free, fixed []string) error {
	parse, known := mpsSections[r.section]
	if !known || parse == nil {
		return r.unexpected("a section, such as ROWS")
	}
	take, err := parse(r, free)
	switch {
	case fixed == nil && r.fixedLine > 0:
		return fmt.Errorf("this line does not keep to the columns of the fixed layout, without which line %d makes no sense", r.fixedLine)
	case fixed == nil:
		r.free = true
	case !r.free && !slices.Equal(fixed, free):
		if takeFixed, misfit := parse(r, fixed); misfit == nil && err == nil {
			return errors.New("it is ambiguous whether a name on this line has a blank in it; rename it")
		} else if misfit == nil {
			r.fixedLine, take, err = cmp.Or(r.fixedLine, r.file.Number), takeFixed, nil
		}
	}
	if err != nil {
		return err
	}
	return take()
}

// fixedFields returns those of a line that keeps to the columns of the fixed layout, without the empty ones, or else nil.
func fixedFields(line []byte) (fields []string) {
	end := 0
	for _, columns := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}} {
		first, last := min(columns[0], len(line)), min(columns[1], len(line))
		if len(bytes.Trim(line[end:first], " ")) > 0 {
			return nil
		}
		if field := strings.TrimSpace(string(line[first:last])); field != "" {
			fields = append(fields, field)
		}
		end = last
	}
	if end < len(line) {
		return nil
	}
	return fields
}

func (r *mpsParser) enter(heading, rest string) (err error) {
	section := strings.ToUpper(heading)
	ofRow := section == "QCMATRIX" || section == "QSECTION"
	_, known := mpsSections[section]
	switch {
	case !known:
		return fmt.Errorf("the section %s is not supported; a line of data starts with a blank", scan.Quote(heading))
	case r.seen[section+" "+rest] || r.seen[section] && !ofRow:
		return fmt.Errorf("the section %s comes twice", scan.Quote(strings.TrimSpace(section+" "+rest)))
	case ofRow:
		if r.quadratic, err = r.row(rest); err == nil && (r.quadratic+1 == r.objective) != (section == "QSECTION") {
			err = errors.New("a constraint's quadratic terms belong under QCMATRIX, and the objective's under QUADOBJ, QMATRIX or QSECTION")
		}
	case section == "OBJSENSE" && rest != "":
		err = r.stateGoal(rest)
	case section != "NAME" && rest != "":
		err = r.unexpected(section)
	case section == "QUADOBJ" || section == "QMATRIX":
		if r.quadratic = r.objective - 1; r.objective == 0 {
			err = errors.New("there are quadratic terms for the objective, but no row of type N")
		}
	}
	r.section, r.seen[section], r.seen[section+" "+rest] = section, true, true
	return err
}

func isGoal(word string) bool {
	return slices.Contains([]string{"MAX", "MAXIMIZE", "MAXIMISE", "MIN", "MINIMIZE", "MINIMISE"}, strings.ToUpper(word))
}

func (r *mpsParser) stateGoal(word string) error {
	maximize := strings.HasPrefix(strings.ToUpper(word), "MAX")
	switch {
	case !isGoal(word):
		return fmt.Errorf("expected MAX or MIN, but found %s", scan.Quote(word))
	case r.goalStated && maximize != r.maximize:
		return errors.New("the file states both goals")
	}
	r.maximize, r.goalStated = maximize, true
	return nil
}

// gatherRows puts the entries in the order of the rows, with the objective first. Further rows of type N bound nothing.
func (r *mpsParser) gatherRows() error {
	if err := r.addProducts(); err != nil {
		return err
	}
	byRow := graph.Group(len(r.mpsRows), func(g *graph.Grouper[int32]) {
		for entry, row := range r.entryRows {
			g.Add(row, int32(entry))
		}
	})
	gather := func(row int) {
		for _, entry := range byRow.At(int32(row)) {
			summand := r.entries.At(int(entry))
			r.terms.Literals = append(r.terms.Literals, summand.Literals...)
			r.terms.EndTerm(summand.Coefficient)
		}
	}
	if r.objective > 0 {
		gather(r.objective - 1)
		if r.constant = cmp.Or(r.mpsRows[r.objective-1].side, &zero).Neg(); r.byGlpsol && r.constant.Sign() != 0 {
			r.constant = r.constant.Neg()
			r.file.Warn(scan.DoubtfulHeader, "glpsol wrote the file, so the objective's entry under RHS was taken for its constant; other solvers take it for the negated constant")
		}
	}
	r.objectiveEnd = len(r.terms.Ends)
	for i, row := range r.mpsRows {
		if row.kind == 'N' {
			continue
		}
		row.start = int32(len(r.terms.Ends))
		gather(i)
		row.end = int32(len(r.terms.Ends))
		if err := row.setBounds(); err != nil {
			return scan.OnLine(row.line, err)
		}
		r.rows.Add(row.lpRow)
	}
	r.entries, r.entryRows = constraints.Terms{}, nil
	for _, set := range r.orderedSets {
		if len(set.members) == 0 { // as where each member's line starts with the set's name, and that is S1
			return scan.ErrorAt(set.line, "the set has no members; each needs a line with just its name and weight")
		} else if err := r.addSet(set.name, set.line, set.members); err != nil {
			return err
		}
	}
	return nil
}

// setBounds takes a range to lie below the side of an L row and above that of a G row. For an equation its sign decides.
func (row *mpsRow) setBounds() (err error) {
	side := cmp.Or(row.side, &zero)
	if row.kind != 'L' {
		row.low = side
	}
	if row.kind != 'G' {
		row.high = side
	}
	if row.width == nil {
		return nil
	}
	size := constraints.Signed(*row.width, row.width.Sign() < 0)
	if row.kind == 'L' || row.kind == 'E' && row.width.Sign() < 0 {
		row.low, err = constraints.Shifted(side, size.Neg())
	} else {
		row.high, err = constraints.Shifted(side, size)
	}
	return err
}

// boundIntegers settles what solvers disagree on.
func (r *mpsParser) boundIntegers() {
	var unbounded []string
	for i := range r.variables {
		if v := &r.variables[i]; v.declaredLine != 0 && r.bounded[i] == 0 {
			v.high, unbounded = &one, append(unbounded, r.names.Names[i])
		}
	}
	if len(unbounded) > 0 {
		r.file.Warn(scan.AssumedBounds, "%s without a bound, such as %s, taken to be 0 or 1; some solvers take such a variable to have no upper bound",
			scan.Plural(len(unbounded), "integer"), scan.Quote(unbounded[0]))
	}
}
