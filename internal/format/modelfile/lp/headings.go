package lp

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"fairenum/internal/format/scan"
)

// sectionKind is a part of an LP file. An unsupported one is named as its refusal names it.
type sectionKind string

const (
	minimizeSection    sectionKind = "Minimize"
	maximizeSection    sectionKind = "Maximize"
	constraintsSection sectionKind = "Subject To"
	lazySection        sectionKind = "Lazy Constraints"
	boundsSection      sectionKind = "Bounds"
	binariesSection    sectionKind = "Binaries"
	integersSection    sectionKind = "General"
	setsSection        sectionKind = "SOS"
	endSection         sectionKind = "End"
)

// keywords has the headings of CPLEX, Gurobi, GLPK, CBC, SCIP and Xpress. A blank also stands for a hyphen.
var keywords = func() map[string]sectionKind {
	keywords := map[string]sectionKind{}
	for section, spellings := range map[sectionKind]string{
		minimizeSection:    "minimize,minimise,minimum,min",
		maximizeSection:    "maximize,maximise,maximum,max",
		constraintsSection: "subject to,subjectto,such that,suchthat,st,s.t.,st.,s.t",
		lazySection:        "lazy constraints",
		boundsSection:      "bounds,bound",
		binariesSection:    "binaries,binary,bins,bin",
		integersSection:    "generals,general,gens,gen,integers,integer,ints,int",
		setsSection:        "sos",
		endSection:         "end",

		"general constraints, such as MAX, AND or PWL,": "general constraints,general constraint,gencons,g.c.",
		"semi-continuous variables":                     "semi continuous,semicontinuous,semis,semi,s.c.",
		"semi-integer variables":                        "semi integers,semi integer,semiinteger,s.i.",
		"partial integers":                              "partial integers,partial integer,p.i.",
		"special ordered sets under this heading":       "sos1,sos2",
		"user cuts":              "user cuts,model cuts",
		"delayed rows":           "delayed rows",
		"piecewise-linear terms": "pwlobj,pwl",
		"scenarios":              "scenario",
	} {
		for spelling := range strings.SplitSeq(spellings, ",") {
			keywords[spelling] = section
		}
	}
	return keywords
}()

// lpHeading is a keyword and how it is set in its line. Writers set all their headings alike,
// which tells them from variables with names such as bin or end.
type lpHeading struct {
	section      sectionKind // empty if the word is no keyword
	length       int         // of any second word, in the rest of the line
	line, column int
	capital      bool
	short        bool // as Gen is, and Generals is not
}

// keyword looks up the token, alone and with the word after it.
func (r *parser) keyword() lpHeading {
	h := lpHeading{line: r.Line(), column: r.Column}
	const longest = len("semi-continuous")
	if r.Token != scan.Name || len(r.Text) > longest || len(r.Text) < len("st") || r.Text[1] >= '0' && r.Text[1] <= '9' {
		return h
	}
	h.capital, h.short = r.Text[0] < 'a', len(r.Text) <= len("gens")
	first := strings.ReplaceAll(strings.ToLower(string(r.Text)), "-", " ")
	second := bytes.TrimPrefix(r.Rest[:min(len(r.Rest), longest)], []byte("-"))
	after := bytes.TrimLeftFunc(second, isWordPart)
	if h.section = keywords[first+" "+strings.ToLower(string(second[:len(second)-len(after)]))]; h.section != "" {
		h.length = min(len(r.Rest), longest) - len(after)
	} else {
		h.section = keywords[first]
	}
	return h
}

func isWordPart(c rune) bool {
	return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.Is(unicode.So, c)
}

// heading returns the heading that starts at the token, if the word can be one where it stands.
func (r *parser) heading() lpHeading {
	if !r.StartsLine {
		return lpHeading{}
	}
	h := r.keyword()
	if h.length > 0 || h.section == "" {
		return h
	}
	if len(r.Rest) > 0 && strings.IndexByte(":+-*^<>=", r.Rest[0]) >= 0 || r.current.section == boundsSection && scan.Is(r.Following(), "free") {
		return lpHeading{}
	}
	return h
}

// enter moves past a heading.
func (r *parser) enter(h lpHeading) {
	r.current, r.listIndented = h, false
	r.Rest = bytes.TrimLeft(r.Rest[h.length:], ": \t")
	r.Next()
}

// atVariable reports whether a variable follows at the start of a sum or after a number. Only the objective can end there.
func (r *parser) atVariable(objective bool) bool {
	if r.Token != scan.Name || r.AtLabel() {
		return false
	}
	switch h := r.heading(); {
	case h.length > 0:
		return false
	case !objective || !slices.Contains([]sectionKind{constraintsSection, boundsSection, binariesSection, integersSection, endSection}, h.section):
		return true
	case h.section != constraintsSection && h.section != endSection && h.column > r.current.column && h.capital != r.current.capital:
		return true
	}
	r.doubt(string(r.Text), r.Line(), "a heading")
	return false
}

// atSectionEnd reports whether the token is a heading or the end of the file. In a list of variables
// a keyword may also be a name, and a new name may be a heading that we do not know.
func (r *parser) atSectionEnd() (bool, error) {
	section := r.current.section
	if section != binariesSection && section != integersSection || r.Token != scan.Name {
		return r.heading().section != "" || r.Token == scan.EndOfFile, nil
	}
	h := r.keyword()
	variable, known := r.names.Find(r.Text)
	indented, sameCase := h.column > r.current.column, h.capital == r.current.capital
	var ambiguous bool
	switch {
	case h.section == "": // a new word that stands out from the names above it
		ambiguous = !known && r.listIndented && !indented && len(r.Text) > 2 && !bytes.ContainsAny(r.Text, "0123456789_([")
	case known && r.variables[variable].declaredLine == 0 && h.length == 0: // a variable that awaits its declaration
		ambiguous = !indented && h.section != endSection && (r.listIndented || sameCase && h.short == r.current.short && h.section != section)
	case !indented && !r.listIndented && !sameCase && h.short && !r.current.short && h.length == 0 && h.section != endSection:
		ambiguous = true // JuMP lists even an unused variable like this
	case r.StartsLine && (!indented || h.length > 0 || h.section == endSection || sameCase && h.section != section):
		return true, nil
	default: // a keyword that is set like a name
		ambiguous = !known || r.StartsLine
	}
	if r.listIndented = indented && (r.listIndented || r.StartsLine); ambiguous {
		return false, ambiguousWord(r.Line(), string(r.Text), "a heading")
	}
	return false, nil
}

// doubt notes a word that was read as something else, in case a variable turns out to have that name.
func (r *parser) doubt(word string, line int, reading string) {
	if _, noted := r.doubts[word]; !noted {
		r.doubts[word] = lpDoubt{line, reading}
	}
}

type lpDoubt struct {
	line    int
	reading string
}

func (r *parser) checkDoubts() error {
	for _, name := range r.names.Names {
		if doubt, found := r.doubts[name]; found {
			return ambiguousWord(doubt.line, name, doubt.reading)
		}
	}
	return nil
}

func ambiguousWord(line int, word, reading string) error {
	return scan.ErrorAt(line, "it is ambiguous whether %s is %s or a variable; if it is a variable, rename it", scan.Quote(word), reading)
}
