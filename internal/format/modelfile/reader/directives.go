package reader

import (
	"bytes"
	"regexp"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// AfterComments starts a pattern that looks past the comments above a file.
const AfterComments = `\A(?:[ \t]*(?:[\\*#!%][^\r\n]*)?[\r\n])*\s*`

// directive is a comment by which another tool would change the question.
type directive struct {
	pattern *regexp.Regexp // on what follows the comment's mark
	matters func(t *TextFile, match [][]byte) bool
	code    string
	fate    string
}

func inFormula(t *TextFile, _ [][]byte) bool { return t.Formula }

const takenForComment = "taken for a comment, so "

var goalDirective = &directive{
	regexp.MustCompile(`(?i)^((objective|objsense|sense|goal|direction)\s*[:=]?\s*)?max(imi[sz](e|ation))?(\s*[:=]\s*(true|yes|1))?$`),
	func(t *TextFile, _ [][]byte) bool {
		return !t.Options.Maximize && t.Options.GraphKind() == model.Quadratic
	},
	scan.IgnoredDirective, takenForComment + "the objective is minimised; to maximise it, say --maximize",
}

var directives = []*directive{
	{regexp.MustCompile(`(?i)^(?:objective[ _]?|obj\. |energy[ _]?)?(offset|constant|scale)(?:\s*[:=]\s*|\s+)(\S+)`), changesObjective,
		scan.IgnoredData, takenForComment + "the objective leaves that out"},
	goalDirective,
	{regexp.MustCompile(`(?i)^(p\s+weight\s+-?\d|w\s+-?\d+\s+[\d.]|weights\s+-?[\d.]|t\s+p?wmc$)`), inFormula,
		scan.IgnoredDirective, takenForComment + "the weights of literals are not applied: every solution counts once"},
	{regexp.MustCompile(`(?i)^must\s+multiply\s+by\s`), inFormula,
		scan.IgnoredDirective, takenForComment + "the count is that of this file, without the factor"},
	{regexp.MustCompile(`(?i)^max(\s+\d+)+\s+0$`), inFormula,
		scan.IgnoredDirective, takenForComment + "Max#SAT is not applied: all solutions are asked for"},
	{regexp.MustCompile(`(?i)^(p\s+)?[a-z]+(\s+-?\d+)+\s+0$`), inFormula,
		scan.IgnoredDirective, takenForComment + `its list is not applied; only "p show" and "ind" are`},
}

func changesObjective(_ *TextFile, match [][]byte) bool {
	neutral := model.NewDecimal(0)
	if scan.Is(match[1], "scale") {
		neutral = model.NewDecimal(1)
	}
	value, _, err := scan.ParseNumber(match[2])
	return err == nil && value.Cmp(neutral) != 0
}

// CommentText returns a comment's words, without its mark and a spreadsheet's padding.
func CommentText(line []byte) []byte {
	line = bytes.TrimLeft(scan.Plain(line), " \t\"")
	if len(line) > 1 && (line[0] == 'c' || line[0] == 'C') && strings.IndexByte(" \t,;", line[1]) >= 0 {
		line = line[1:]
	}
	return bytes.Trim(bytes.TrimLeft(line, "#%/"), " \t\",;")
}

// NoteComment takes in what the current line, a comment, says about the model.
func (t *TextFile) NoteComment() error {
	t.NoteDirective(CommentText(t.Text))
	return t.noteVartype()
}

// NoteDirective prepares a warning if the words of a comment are a directive.
func (t *TextFile) NoteDirective(words []byte) {
	for _, d := range directives {
		if match := d.pattern.FindSubmatch(words); match != nil && d.matters(t, match) {
			if t.ignored[d] == nil {
				t.ignored[d] = new(scan.NotedLines)
			}
			t.ignored[d].Add(t.Lines)
			return
		}
	}
}

func (t *TextFile) directiveWarnings() (warnings []scan.Warning) {
	for _, d := range directives {
		if lines := t.ignored[d]; lines != nil && (d != goalDirective || !t.FixedGoal) { // the goal may be stated after the comment
			warnings = append(warnings, lines.Warning(d.code, d.fate)...)
		}
	}
	return warnings
}

// LeadingComments reads the comments above a file that is not read by lines.
func LeadingComments(in *scan.Input, options Options) (*TextFile, error) {
	t := NewTextFile(in, options)
	for t.Lines = in.Preview(); t.Next() && isBlankOrRemark(t.Text); {
		if err := t.NoteComment(); err != nil {
			return nil, scan.OnLine(t.Number, err)
		}
	}
	return t, nil
}

func isBlankOrRemark(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) == 0 || line[0] == '#'
}
