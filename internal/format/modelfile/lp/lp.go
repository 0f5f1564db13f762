// Package lp reads the two formats in which modelling tools write linear and quadratic programs: the LP format of CPLEX, and MPS.
package lp

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/scan"
)

// gurobiComment marks a file that has blanks around every operator, and may have operators within its names.
const gurobiComment = `\ LP format - for model browsing`

const goalWord = `m(in|ax)(imi[sz]e|imum)?`

var (
	syntax = scan.Dialect{Comment: '\\', CommentAnywhere: true, Symbols: `+-*^:[]\`}

	// A title such as "Max cut" or "Maximize" over another format must not pass for LP.
	sureStart    = regexp.MustCompile(`(?i)\A\s*(\\|subject to[ \t]*[\r\n])|` + reader.AfterComments + goalWord + `[ \t]*[\r\n]\s*\S+[ \t]*:`)
	maybeStart   = regexp.MustCompile(`(?i)` + reader.AfterComments + `([^\r\n]*[\r\n]\s*(\\[^\r\n]*\s+)*)?` + goalWord + `\s`)
	laterHeading = regexp.MustCompile(`(?i)[\r\n]\s*(subject\s+to|such\s+that|s\.?t\.?|bounds|bin(ary|aries)?|generals?|end)[ \t]*([\r\n]|\z)`)

	// glpsol writes the objective's constant in a comment.
	constantComment = regexp.MustCompile(`^\* constant term = (\S+) \*\\$`)
)

// Detect reports whether a file starts like LP.
func Detect(in *scan.Input) bool {
	start := scan.Plain(in.Head[:min(len(in.Head), 64<<10)])
	return sureStart.Match(start) || maybeStart.Match(start) && laterHeading.Match(scan.Plain(in.Head)) && !DetectMPS(in)
}

// parser reads an LP file.
type parser struct {
	*scan.Algebra
	program

	current      lpHeading
	listIndented bool // the names under it stand further right than it does
	doubts       map[string]lpDoubt
}

// Read reads an LP file whose variables are bits.
func Read(in *scan.Input, options reader.Options) (reader.Parsed, error) {
	r := parser{doubts: map[string]lpDoubt{}, program: program{
		file: reader.NewTextFile(in, options), account: "CPLEX LP: the variables are in the order of Binaries and General", bitAdvice: "list it under Binaries",
	}}
	r.file.FixedGoal = true
	dialect := syntax
	if bytes.Contains(in.Head[:min(len(in.Head), 1000)], []byte(gurobiComment)) {
		dialect.InNames = "+-*"
	}
	r.Algebra = scan.NewAlgebra(r.file.Lines, dialect, r.readComment)
	if err := cmp.Or(r.Locate(r.read()), r.checkDoubts(), options.AllowGoal(r.maximize)); err != nil {
		return reader.Parsed{}, err
	}
	return r.describe()
}

func (r *parser) readComment(words []byte) (err error) {
	r.file.NoteDirective(bytes.TrimSpace(words))
	if match := constantComment.FindSubmatch(words); match != nil {
		r.constant, _, err = scan.ParseNumber(match[1])
	}
	return err
}

func (r *parser) read() error {
	if err := r.readGoal(); err != nil {
		return err
	}
	for r.current.section != endSection {
		if err := r.readSection(); err != nil {
			return err
		}
	}
	if r.Token != scan.EndOfFile {
		return r.Unexpected(fmt.Sprintf("nothing after the End on line %d", r.current.line))
	}
	return nil
}

var errSeveralObjectives = errors.New("several objectives are not supported; combine them into one weighted sum")

func (r *parser) readSection() error {
	h, word, above := r.heading(), string(r.Text), r.current
	switch h.section {
	case "":
		return r.Unexpected("End")
	case minimizeSection, maximizeSection:
		return errSeveralObjectives
	}
	if h.section == constraintsSection && above.section == constraintsSection { // it may start a row that goes on in the next line
		r.doubt(word, h.line, "a heading")
	}
	if r.enter(h); h.section == lazySection && !r.StartsLine && r.Token != scan.Name {
		level := string(r.Text) // Gurobi's, which only says when to enforce the rows
		if r.Next(); !r.StartsLine || level != "1" && level != "2" && level != "3" {
			return scan.ErrorAt(h.line, "only a level from 1 to 3 may follow Lazy Constraints on its line")
		}
	}
	for empty := true; h.section != endSection; empty = false {
		switch end, err := r.atSectionEnd(); {
		case end && empty && h.length == 0 && above.section != "" && h.column > above.column:
			return ambiguousWord(h.line, word, "a heading")
		case end || err != nil:
			return err
		}
		if err := r.readItem(); err != nil {
			return err
		}
	}
	return nil
}

func (r *parser) readItem() error {
	switch section := r.current.section; section {
	case constraintsSection, lazySection:
		return r.readRow()
	case boundsSection:
		return r.readBound()
	case binariesSection, integersSection:
		return r.readDeclaration(section == binariesSection)
	case setsSection:
		return r.readSet()
	default: // some writers leave such a section empty, which is no fault
		return scan.ErrorAt(r.current.line, "%s are not supported", section)
	}
}

func (r *parser) readGoal() error {
	h := r.keyword()
	switch r.maximize = h.section == maximizeSection; {
	case h.section == constraintsSection, h.section == lazySection: // dimod leaves out an empty objective
		return nil
	case h.section != minimizeSection && h.section != maximizeSection:
		return fmt.Errorf(`%w; a comment starts with \`, r.Unexpected("Minimize or Maximize"))
	case bytes.HasPrefix(bytes.ToLower(r.Rest[:min(len(r.Rest), 20)]), []byte("multi-objective")):
		return errSeveralObjectives
	}
	r.enter(h)
	r.readLabel()
	if err := r.readSum(true); err != nil {
		return err
	}
	r.objectiveEnd = len(r.terms.Ends)
	switch {
	case r.AtLabel():
		return fmt.Errorf("%s starts a second objective, or a constraint without Subject To above it; %w", scan.Quote(r.Text), errSeveralObjectives)
	case r.heading().section == "" && r.Token != scan.EndOfFile:
		return r.Unexpected("+, - or Subject To")
	}
	return nil
}

// readLabel reads a name and its colon, if they follow.
func (r *parser) readLabel() (name string) {
	if r.AtLabel() {
		name = strings.ToValidUTF8(string(r.Text), "\uFFFD")
		r.Next()
		r.Next()
	}
	return name
}
