package statefile

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"strconv"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

func (w *stateWriter) writeJSONL() error {
	appendMeaning := w.meaning()
	var origin, originJSON string
	return w.eachRow(func(line []byte, row Row) []byte {
		if row.Origin != origin || originJSON == "" {
			origin, originJSON = row.Origin, labelJSON(model.NameLabel(row.Origin))
		}
		line = appendBits(append(line, `{"state":"`...), row.State, len(w.labels))
		line = w.appendDecimal(append(line, `","objective":`...), row.Objective)
		line = strconv.AppendInt(append(line, `,"hits":`...), row.Hits, 10)
		line = w.appendClassSize(append(append(line, `,"origin":`...), originJSON...), `,"`+classSizeName+`":`, row)
		return append(appendMeaning(line, row.State), "}\n"...)
	})
}

// meaning returns a function that appends the member that tells a state in the user's terms.
func (w *stateWriter) meaning() func(line []byte, s model.State) []byte {
	labels := labelsJSON(w.labels)
	side := func(bit int) *stateText {
		return w.newStateText(func(line []byte, s model.State, i int) []byte {
			if s.Bit(i) != bit {
				return line
			}
			return append(line, labels[i]...)
		}, ',')
	}
	switch w.Model.Kind {
	case model.Clique, model.Independent:
		members := side(1)
		return func(line []byte, s model.State) []byte { return members.appendList(line, s, `,"members":[`, "]") }
	case model.MaxCut:
		first, second := side(0), side(1)
		return func(line []byte, s model.State) []byte {
			return second.appendList(first.appendList(line, s, `,"sides":[[`, "]"), s, ",[", "]]")
		}
	case model.CNF, model.WCNF:
		literals := w.newStateText(w.appendLiteral, ',')
		return func(line []byte, s model.State) []byte { return literals.appendList(line, s, `,"literals":[`, "]") }
	case model.Quadratic, model.Polynomial, model.Constrained:
	}
	keys := objectKeys(w.labels)
	values := w.newStateText(func(line []byte, s model.State, i int) []byte {
		return w.appendValue(append(append(line, keys[i]...), ':'), s, i)
	}, ',')
	return func(line []byte, s model.State) []byte { return values.appendList(line, s, `,"values":{`, "}") }
}

// objectKeys returns a JSON string for each label: its text, or its JSON if any two texts are equal.
func objectKeys(labels []model.Label) []string {
	texts, keys := make(map[string]bool, len(labels)), make([]string, len(labels))
	for _, label := range labels {
		texts[label.Text()] = true
	}
	for i, label := range labels {
		key := label.Text()
		if len(texts) < len(labels) {
			key = string(label)
		}
		keys[i] = labelJSON(model.NameLabel(key))
	}
	return keys
}

func labelsJSON(labels []model.Label) []string {
	texts := make([]string, len(labels))
	for i, label := range labels {
		texts[i] = labelJSON(label)
	}
	return texts
}

func labelJSON(label model.Label) string { return string(model.PrintableJSON(label)) }

func isStatesJSONL(in *scan.Input) bool {
	found := errors.New("found")
	j := scan.NewJSON(bytes.NewReader(in.Head))
	return errors.Is(j.Object(func(name []byte) error {
		if string(name) == "state" {
			return found
		}
		return j.Skip()
	}), found)
}

// readStatesJSONL reads back the state and the hits of each object.
func readStatesJSONL(in *scan.Input, sink *rowSink) error {
	j, state := scan.NewJSON(in), model.NewState(sink.model.Variables())
	var bits bitReader
	for j.More() {
		hits, missing := int64(1), errors.New("the object has no state")
		err := j.Object(func(name []byte) (err error) {
			switch string(name) {
			case "state":
				var word string
				word, err = j.Text()
				missing = bits.readWord(state, []byte(word), sink.model.Variables())
			case "hits":
				hits, err = j.Integer(0, math.MaxInt64)
			default:
				err = j.Skip()
			}
			return err
		})
		if err = cmp.Or(err, missing); err == nil {
			err = sink.add(state, hits)
		}
		if err != nil {
			return j.Locate(err)
		}
	}
	if err := j.End(); err != nil {
		return j.Locate(err)
	}
	return nil
}
