package statefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	countTitle  = regexp.MustCompile(`^(numoccurrences|occurrences|counts?|hits|frequency|freq|multiplicity|shots)$`)
	energyTitle = regexp.MustCompile(`^(energy|objective)$`)
	stateTitle  = regexp.MustCompile(`^(state|bits|bitstring|sample)$`)
	quietTitle  = regexp.MustCompile(`^(|origin|chainbreakfraction|unnamed\d*)$`)
)

// readsTableReader reads one read per line: a table whose header names the variables, or, in the
// model's order, a word of 0 and 1 or a row of values.
type readsTableReader struct {
	*scan.Lines
	*scan.Table
	sink    *rowSink
	matcher *columnMatcher
	bits    bitReader
	state   model.State
	fields  [][]byte
	skipped scan.NotedLines
	numbers scan.Numbers // of the counts

	blanks              bool  // separate the cells
	width               int   // of the header; 0 without one
	columns             []int // of the variables, unless one column has the whole state
	word, count, energy int   // columns, or −1
}

func readReadsTable(in *scan.Input, sink *rowSink) error {
	r := readsTableReader{Lines: scan.NewLines(in), Table: scan.NewTable(in), sink: sink, state: model.NewState(sink.model.Variables())}
	if err := r.Each(r.readLine); err != nil {
		return err
	}
	if err := r.CheckClosed(); err != nil {
		return err
	}
	if sink.rows == 0 && r.width == 0 && r.skipped.Count > 0 {
		return scan.ErrorAt(r.skipped.Line, "expected a header with the model's labels, or a line of 0 and 1, but found %s", r.skipped.Example)
	}
	sink.warnings = append(sink.warnings, r.skipped.Warning(scan.SkippedLines, "not read as data")...)
	return r.numbers.Doubt
}

func (r *readsTableReader) readLine() error {
	if len(r.state) == 0 && r.width == 0 && len(r.Text) == 0 {
		return r.sink.add(r.state, 1) // the one state of a model without variables
	}
	if err := r.Split(r.Lines); err != nil || len(r.Cells) == 0 {
		return err
	}
	remark := bytes.HasPrefix(r.Cells[0], []byte("#")) && !scan.IsSpreadsheetError(r.Cells[0])
	if r.width > 0 {
		if remark {
			return nil
		}
		if r.blanks {
			r.Cells = scan.SplitFields(r.Cells[:0], r.Text)
		}
		return r.readRow()
	}
	r.fields = scan.SplitFields(r.fields[:0], r.Text)
	if r.sink.rows == 0 {
		if done, err := r.readOpening(remark); done || err != nil {
			return err
		}
	}
	if remark {
		return nil
	}
	return r.readValues()
}

// readOpening deals with a header or a title, and reports whether the line was one.
func (r *readsTableReader) readOpening(remark bool) (bool, error) {
	cells := r.Cells
	if r.blanks = len(cells) == 1 && len(r.fields) > 1; r.blanks {
		cells = r.fields
	}
	titles := make([]string, len(cells))
	for k, cell := range cells {
		titles[k] = string(cell)
	}
	if r.matcher == nil {
		matcher := newColumnMatcher(r.sink.model.Labels, columnTitles(r.sink.model.Labels))
		r.matcher = &matcher
	}
	columns := r.matcher.match(titles)
	complete, found := !slices.Contains(columns, -1), len(titles)-len(spareColumns(columns, len(titles)))
	values := len(r.fields) > 0 && !slices.ContainsFunc(r.fields, func(field []byte) bool { return !looksLikeValues(field) })
	titled := found > 0 && 2*found >= len(titles) || (!r.blanks || len(cells) <= 3) && slices.ContainsFunc(cells, isKnownTitle)
	switch {
	case values && complete && len(columns) == 2 && len(titles) == 2:
		return false, errors.New("it is ambiguous whether this is a header or a read; add a count column, or write each read as one word such as 01")
	case values && (!complete || len(columns) <= 2):
		return false, nil
	case complete || titled && !remark:
		return true, r.readHeader(titles, columns)
	case remark:
		return true, nil
	case len(r.fields) == 1 && scan.StartsLikeNumber(r.fields[0]), len(r.fields) > 1 && scan.LooksLikeData(r.fields):
		return false, nil
	}
	r.skipped.Add(r.Lines)
	return true, nil
}

func looksLikeValues(field []byte) bool {
	_, err := new(bitReader).read(field)
	return err == nil || len(field) > 0 && len(bytes.Trim(field, "01+-")) == 0
}

func isKnownTitle(cell []byte) bool {
	word := scan.TitleWord(cell)
	return countTitle.MatchString(word) || energyTitle.MatchString(word) || stateTitle.MatchString(word)
}

func (r *readsTableReader) readHeader(titles []string, columns []int) error {
	r.width, r.columns, r.word, r.count, r.energy = len(titles), columns, -1, -1, -1
	incomplete := r.matcher.checkComplete(columns)
	var ignored []string
	for _, k := range spareColumns(columns, len(titles)) {
		_, repeated := r.matcher.exact[titles[k]]
		switch word := scan.TitleWord([]byte(titles[k])); {
		case countTitle.MatchString(word) && r.count >= 0:
			return fmt.Errorf("it is ambiguous whether %s or %s counts the reads; remove one", scan.Quote(titles[r.count]), scan.Quote(titles[k]))
		case countTitle.MatchString(word):
			r.count = k
		case energyTitle.MatchString(word):
			r.energy = k
		case stateTitle.MatchString(word) && incomplete != nil:
			r.word, r.columns, incomplete = k, nil, nil
		case repeated:
			return fmt.Errorf("the variable %s has two columns", scan.Quote(titles[k]))
		case scan.IsNumber([]byte(titles[k])):
			return cmp.Or(incomplete, fmt.Errorf("the reads have a variable %s, which the model lacks", scan.Quote(titles[k])))
		case !quietTitle.MatchString(word):
			ignored = append(ignored, scan.Quote(titles[k]))
		}
	}
	if len(ignored) > 0 {
		r.sink.warnings = append(r.sink.warnings, scan.Warning{Code: scan.IgnoredData, Text: "these columns are not variables of the model: " + scan.Shorten(scan.List(ignored))})
	}
	return incomplete
}

func (r *readsTableReader) readRow() (err error) {
	if len(r.Cells) > r.width {
		return fmt.Errorf("the row has %d cells, but the header has %d", len(r.Cells), r.width)
	}
	if r.word >= 0 {
		err = r.bits.readWord(r.state, r.Cell(r.word), r.sink.model.Variables())
	} else {
		err = r.fillState(func(i int) []byte { return r.Cell(r.columns[i]) })
	}
	if err != nil {
		return err
	}
	count := int64(1)
	if r.count >= 0 {
		if count, err = r.numbers.Whole(r.Cell(r.count), r.Lines); err != nil {
			return fmt.Errorf("the count: %w", err)
		} else if count < 0 {
			return fmt.Errorf("the count %d is negative", count)
		}
	}
	if err := r.sink.add(r.state, count); err != nil {
		return err
	}
	if r.energy >= 0 && r.sink.checksEnergies() {
		if stated, _, err := scan.ParseNumber(r.Cell(r.energy)); err == nil {
			r.sink.checkEnergy(r.state, stated.Float())
		}
	}
	return nil
}

// readValues reads a line of a file without a header.
func (r *readsTableReader) readValues() (err error) {
	switch n := r.sink.model.Variables(); {
	case len(r.fields) == n:
		err = r.fillState(func(i int) []byte { return r.fields[i] })
	case len(r.fields) == 1:
		err = r.bits.readWord(r.state, r.fields[0], n)
	default:
		err = fmt.Errorf("the line has %s, but the model has %s; other columns need a header such as state,count",
			scan.Plural(len(r.fields), "value"), scan.Plural(n, "variable"))
	}
	if err != nil {
		return err
	}
	return r.sink.add(r.state, 1)
}

func (r *readsTableReader) fillState(value func(i int) []byte) error {
	clear(r.state)
	for i, label := range r.sink.model.Labels {
		if set, err := r.bits.read(value(i)); err != nil {
			return fmt.Errorf("variable %s: %w", scan.ShowLabel(label), err)
		} else if set {
			r.state.Flip(i)
		}
	}
	return nil
}
