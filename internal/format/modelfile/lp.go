package modelfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// LP is the LP format of CPLEX, which most modelling tools write.
const LP Format = "lp"

// gurobiComment marks a file that has blanks around every operator, and may have operators within its names.
const gurobiComment = `\ LP format - for model browsing`

const lpGoal = `m(in|ax)(imi[sz]e|imum)?`

var (
	lpDialect = scan.Dialect{Comment: '\\', CommentAnywhere: true, Symbols: `+-*^:[]\`}

	// A title such as "Max cut" or "Maximize" over another format must not pass for LP.
	lpSureStart  = regexp.MustCompile(`(?i)\A\s*(\\|subject to[ \t]*[\r\n])|` + afterComments + lpGoal + `[ \t]*[\r\n]\s*\S+[ \t]*:`)
	lpMaybeStart = regexp.MustCompile(`(?i)` + afterComments + `([^\r\n]*[\r\n]\s*(\\[^\r\n]*\s+)*)?` + lpGoal + `\s`)
	lpHeading    = regexp.MustCompile(`(?i)[\r\n]\s*(subject\s+to|such\s+that|s\.?t\.?|bounds|bin(ary|aries)?|generals?|end)[ \t]*([\r\n]|\z)`)

	// glpsol writes the objective's constant in a comment.
	lpConstantComment = regexp.MustCompile(`^\* constant term = (\S+) \*\\$`)
)

func isLP(in *scan.Input) bool {
	start := scan.Plain(in.Head[:min(len(in.Head), 64<<10)])
	return lpSureStart.Match(start) || lpMaybeStart.Match(start) && lpHeading.Match(scan.Plain(in.Head))
}

// lpSection is a part of an LP file.
type lpSection int

const (
	noSection lpSection = iota
	minimizeSection
	maximizeSection
	constraintsSection
	boundsSection
	binariesSection
	integersSection
	endSection
	lackedSection
)

// lpHeadings lists the spellings of each heading. The first row that fits wins.
var lpHeadings = []struct {
	section lpSection
	words   []string
	lacked  string
}{
	{lackedSection, []string{"general constraints", "general constraint", "gencons", "g.c."}, "general constraints, such as MAX, AND or PWL,"},
	{lackedSection, []string{"semi-continuous", "semi-integer", "semis", "semi"}, "semi-continuous variables"},
	{lackedSection, []string{"sos", "sos1", "sos2"}, "special ordered sets (SOS)"},
	{lackedSection, []string{"user cuts"}, "user cuts"},
	{lackedSection, []string{"pwlobj", "pwl"}, "piecewise-linear terms"},
	{lackedSection, []string{"scenario"}, "scenarios"},
	{minimizeSection, []string{"minimize", "minimise", "minimum", "min"}, ""},
	{maximizeSection, []string{"maximize", "maximise", "maximum", "max"}, ""},
	{constraintsSection, []string{"subject to", "such that", "st", "s.t.", "st.", "s.t", "lazy constraints"}, ""},
	{boundsSection, []string{"bounds", "bound"}, ""},
	{binariesSection, []string{"binaries", "binary", "bin"}, ""},
	{integersSection, []string{"generals", "general", "gen", "integers", "integer"}, ""},
	{endSection, []string{"end"}, ""},
}

// lpReader keeps all that it reads until the end, since only the last sections say what the variables are.
type lpReader struct {
	*scan.Algebra
	maximize bool

	names      nameSet
	variables  []lpVariable
	declared   int
	plainWords map[string]int // the variables whose names are all letters, as those of headings are

	factors      [][2]int32 // of each term; noFactor fills the places that are left
	coefficients model.DecimalColumn
	objectiveEnd int // among the terms
	rows         []lpRow
	constant     []byte // from a comment

	precision precision // of the objective
}

func readLP(in *scan.Input, options Options) (Problem, error) {
	r := lpReader{plainWords: map[string]int{}}
	dialect := lpDialect
	if bytes.Contains(in.Head[:min(len(in.Head), 1000)], []byte(gurobiComment)) {
		dialect.InNames = "+-*"
	}
	r.Algebra = scan.NewAlgebra(in, dialect, func(words []byte) {
		if match := lpConstantComment.FindSubmatch(words); match != nil {
			r.constant = bytes.Clone(match[1])
		}
	})
	if err := cmp.Or(r.Locate(r.read()), options.allowGoal(r.maximize)); err != nil {
		return Problem{}, err
	}
	return r.problem()
}

func (r *lpReader) read() error {
	if err := r.readGoal(); err != nil {
		return err
	}
	for {
		section, lacked, length := r.heading(false)
		if section == noSection {
			return r.Unexpected("End")
		}
		line := r.Line()
		r.skipHeading(length)
		if section == endSection && r.Token != scan.EndOfFile {
			return r.Unexpected(fmt.Sprintf("nothing after the End on line %d", line))
		} else if section == endSection {
			return nil
		}
		if err := r.readSection(section, lacked, line); err != nil {
			return err
		}
	}
}

var errSeveralObjectives = errors.New("several objectives are not supported; combine them into one weighted sum")

func (r *lpReader) readSection(section lpSection, lacked string, line int) (err error) {
	if section == minimizeSection || section == maximizeSection {
		return scan.OnLine(line, errSeveralObjectives)
	}
	for err == nil && !r.atSectionEnd(section) {
		switch section {
		case constraintsSection:
			err = r.readRow()
		case boundsSection:
			err = r.readBound()
		case binariesSection, integersSection:
			err = r.readDeclaration(section == binariesSection)
		default: // some writers leave such a section empty, which is no fault
			err = scan.ErrorAt(line, "%s are not supported", lacked)
		}
	}
	return err
}

func (r *lpReader) atSectionEnd(section lpSection) bool {
	if heading, _, _ := r.heading(false); heading == noSection {
		return r.Token == scan.EndOfFile
	}
	if section != binariesSection && section != integersSection {
		return true
	}
	// A variable may be called bin or end.
	variable, found := r.plainWords[string(r.Text)]
	return !found || r.variables[variable].declaredLine != 0
}

// heading returns the section that starts at the token, if any, and how much of the rest of the line is part of its heading.
func (r *lpReader) heading(first bool) (section lpSection, lacked string, length int) {
	if r.Token != scan.Name || !r.StartsLine || len(r.Text) > len("constraints") {
		return noSection, "", 0
	}
	for _, row := range lpHeadings {
		for _, words := range row.words {
			if len(words) < len(r.Text) || !scan.Is(r.Text, words[:len(r.Text)]) {
				continue
			}
			second := strings.TrimPrefix(words[len(r.Text):], " ")
			if second == words[len(r.Text):] && second != "" && second[0] != '-' || len(second) > len(r.Rest) || !scan.Is(r.Rest[:len(second)], second) {
				continue
			}
			// With a colon or an operator after it, the word names a constraint or a variable.
			if after := r.Rest[len(second):]; first || second != "" || len(after) == 0 || strings.IndexByte(":+-*^<>=", after[0]) < 0 {
				return row.section, row.lacked, len(second)
			}
		}
	}
	return noSection, "", 0
}

func (r *lpReader) skipHeading(length int) {
	r.Rest = bytes.TrimLeft(r.Rest[length:], ": \t")
	r.Next()
}

func (r *lpReader) readGoal() error {
	section, _, length := r.heading(true)
	switch r.maximize = section == maximizeSection; {
	case section == constraintsSection: // dimod leaves out an empty objective
		return nil
	case section != minimizeSection && section != maximizeSection:
		return fmt.Errorf(`%w; a comment starts with \`, r.Unexpected("Minimize or Maximize"))
	case bytes.HasPrefix(bytes.ToLower(r.Rest[:min(len(r.Rest), 20)]), []byte("multi-objective")):
		return errSeveralObjectives
	}
	r.skipHeading(length)
	r.readLabel()
	if err := r.readSum(true); err != nil {
		return err
	}
	r.objectiveEnd = len(r.factors)
	switch {
	case r.AtLabel():
		return fmt.Errorf("%s starts a second objective, or a constraint without Subject To above it; %w", scan.Quote(r.Text), errSeveralObjectives)
	case !r.atSectionEnd(minimizeSection):
		return r.Unexpected("+, - or Subject To")
	}
	return nil
}

// readLabel reads a name and its colon, if they follow.
func (r *lpReader) readLabel() (name string) {
	if r.AtLabel() {
		name = strings.ToValidUTF8(string(r.Text), "\uFFFD")
		r.Next()
		r.Next()
	}
	return name
}
