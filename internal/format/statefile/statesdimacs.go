package statefile

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strconv"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// writeDIMACS writes one line of literals per state, as SAT solvers do when they enumerate.
func (w *stateWriter) writeDIMACS() error {
	for i, label := range w.labels {
		if label != model.IndexLabel(int64(w.variables[i]+1)) {
			w.printf("c variable %d is %s\n", w.variables[i]+1, labelJSON(label))
		}
	}
	satisfied, literals := false, w.newStateText(w.appendLiteral, ' ')
	err := w.eachRow(func(line []byte, row Row) []byte {
		satisfied = satisfied || !w.Model.Infeasible(w.Model.EnergyReaching(row.Objective))
		line = w.appendDecimal(append(line, "c objective "...), row.Objective)
		line = strconv.AppendInt(append(line, " hits "...), row.Hits, 10)
		line = append(w.appendClassSize(append(append(line, " origin "...), scan.Printable(row.Origin)...), " "+classSizeName+" ", row), "\nv "...)
		return append(literals.append(line, row.State), "0\n"...)
	})
	if err != nil || w.Model.Kind != model.CNF && w.Model.Kind != model.WCNF {
		return err
	}
	if satisfied {
		w.printf("s SATISFIABLE\n")
	} else {
		w.printf("c no satisfying assignment: none found\ns UNKNOWN\n") // sampling cannot prove that there is none
	}
	return nil
}

var (
	solverLine  = regexp.MustCompile(`^(?i:v +-?\d+( |$)|s +[a-z ]*(satisfiable|unknown|optimum)|o +\d+ *$|c variable \d+ is |(un)?sat$)`)
	hitsComment = regexp.MustCompile(`^c objective \S+ hits (\d{1,18}) `)
)

func isStatesDIMACS(in *scan.Input) bool {
	for head := in.Preview(); head.Next(); {
		line := bytes.TrimSpace(head.Text)
		if solverLine.Match(line) || hitsComment.Match(line) {
			return true
		}
		if len(line) > 0 && line[0] != 'c' {
			break
		}
	}
	return false
}

// dimacsStatesReader reads the v lines or the result file of a solver, or ours with their hits.
type dimacsStatesReader struct {
	*scan.Lines
	sink         *rowSink
	fields       [][]byte
	state, given model.State
	literals     int
	hits         int64
	bare         bool // after a line SAT, literals need no v
}

func readStatesDIMACS(in *scan.Input, sink *rowSink) error {
	n := sink.model.Variables()
	r := dimacsStatesReader{Lines: scan.NewLines(in), sink: sink, state: model.NewState(n), given: model.NewState(n), hits: 1}
	if err := r.Each(r.readLine); err != nil {
		return err
	}
	if r.literals > 0 && r.literals == n { // MaxSAT solvers write no 0
		return scan.OnLine(r.Number, r.closeState())
	}
	if r.literals > 0 {
		return scan.ErrorAt(r.Number, "the file looks truncated: its last state does not end with 0")
	}
	return nil
}

func (r *dimacsStatesReader) readLine() error {
	if match := hitsComment.FindSubmatch(r.Text); match != nil {
		r.hits, _ = scan.ParseInteger(match[1])
	}
	r.fields = scan.SplitFields(r.fields[:0], r.Text)
	if len(r.fields) == 0 || scan.IsComment(r.fields, true) || scan.Is(r.fields[0], "s") || scan.Is(r.fields[0], "o") {
		return nil
	}
	literals := r.fields
	switch first, n := r.fields[0], r.sink.model.Variables(); {
	case len(r.fields) == 1 && (scan.Is(first, "sat") || scan.Is(first, "unsat") || scan.Is(first, "indet")):
		r.bare = scan.Is(first, "sat")
		return nil
	case scan.Is(first, "v") && len(r.fields) == 2 && r.literals == 0 && isWord(r.fields[1], n):
		return cmp.Or(new(bitReader).readWord(r.state, r.fields[1], n), r.closeState())
	case scan.Is(first, "v"):
		literals = literals[1:]
	case !r.bare:
		return fmt.Errorf("expected a v line of literals, but found %s", scan.Quote(r.Text))
	}
	if r.literals > 0 && r.literals == r.sink.model.Variables() && len(literals) > 0 && !scan.Is(literals[0], "0") {
		if err := r.closeState(); err != nil {
			return err
		}
	}
	for _, field := range literals {
		if err := r.readLiteral(field); err != nil {
			return err
		}
	}
	return nil
}

func (r *dimacsStatesReader) readLiteral(field []byte) error {
	n := r.sink.model.Variables()
	literal, ok := scan.ParseInteger(field)
	i := int(max(literal, -literal)) - 1
	switch {
	case !ok || i >= n:
		return fmt.Errorf("%s is not a literal of the model's %s", scan.Quote(field), scan.Plural(n, "variable"))
	case literal == 0 && r.literals < n:
		return fmt.Errorf("the state has %s, but the model has %s", scan.Plural(r.literals, "literal"), scan.Plural(n, "variable"))
	case literal == 0:
		return r.closeState()
	case r.given.Bit(i) == 1:
		return fmt.Errorf("the state has the variable %d twice", i+1)
	case literal > 0:
		r.state.Flip(i)
	}
	r.given.Flip(i)
	r.literals++
	return nil
}

// isWord tells the values in "v 0110" from a lone literal, which has fewer digits than the model has variables.
func isWord(field []byte, n int) bool {
	return len(field) > 1 && len(bytes.Trim(field, "01")) == 0 && (field[0] == '0' || len(field) > len(strconv.Itoa(n)))
}

func (r *dimacsStatesReader) closeState() error {
	err := r.sink.add(r.state, r.hits)
	clear(r.state)
	clear(r.given)
	r.literals, r.hits = 0, 1
	return err
}
