package modelfile

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/reader"
	"fairenum/internal/format/modelfile/sparse"
	"fairenum/internal/format/scan"
)

var qsComment = regexp.MustCompile(`(?i)^(ObjectiveOffset|Vars\W+Non-zeros)\b`)

// sketch is what the first lines of a text look like.
type sketch struct {
	pLineFormat Format
	vartype     bool // a header states it
	qsComment   bool
	titles      int

	widths       []int // the number of fields in each line of data
	firstLine    int
	numericStart bool
	sizes        bool // the first line could be "n m"
	noNodes      bool // but n is 0
	allEndInZero bool
	hardClause   bool
	edgeLine     bool
}

func sketchOf(in *scan.Input) sketch {
	const enough = 1000
	s := sketch{allEndInZero: true}
	var fields [][]byte
	for head := in.Preview(); len(s.widths) < enough && s.pLineFormat == "" && head.Next(); {
		fields = scan.SplitFields(fields[:0], head.Text)
		switch {
		case len(fields) == 0 || scan.IsComment(fields, false) || scan.Is(fields[0], "%"):
			s.qsComment = s.qsComment || qsComment.Match(reader.CommentText(head.Text))
			s.vartype = s.vartype || reader.StatedVartype(head.Text) != nil
		case len(s.widths) == 0 && !scan.LooksLikeData(fields):
			s.titles++
			s.vartype = s.vartype || reader.StatedVartype(head.Text) != nil
		default:
			s.add(fields, head.Number)
		}
	}
	return s
}

func (s *sketch) add(fields [][]byte, line int) {
	if len(fields) >= 3 && scan.Is(fields[0], "p") && (len(fields) > 3 || len(s.widths) == 0) {
		word := strings.ToLower(string(fields[1]))
		s.pLineFormat = find(func(row description) bool { return slices.Contains(row.pLineWords, word) }).format
	}
	width, last := len(fields), fields[len(fields)-1]
	if len(s.widths) == 0 {
		s.firstLine, s.numericStart = line, scan.IsNumber(fields[0])
		s.edgeLine = width == 3 && scan.Is(fields[0], "e")
		if s.sizes = sparse.IsSizes(fields) && s.numericStart; s.sizes {
			s.noNodes = scan.Is(fields[0], "0")
		}
	}
	s.widths = append(s.widths, width)
	s.allEndInZero = s.allEndInZero && bytes.Equal(last, []byte("0"))
	s.hardClause = s.hardClause || s.allEndInZero && scan.Is(fields[0], "h") && width > 1 && scan.IsNumber(fields[1])
}

// isTriples reports whether the lines are "n m" and then "i j w".
func (s sketch) isTriples() bool {
	return s.sizes && (len(s.widths) == 1 || s.widths[1] == 3 && !s.noNodes)
}

// mayBeClauses is false for terms whose weights are all 0.
func (s sketch) mayBeClauses(options Options) bool {
	return !s.vartype && (options.Vartype == "" || slices.ContainsFunc(s.widths, func(width int) bool { return width != 3 }))
}
