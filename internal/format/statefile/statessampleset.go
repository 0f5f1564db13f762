package statefile

import (
	"errors"
	"strconv"
	"strings"
)

// writeSampleSet writes dimod's SampleSet JSON, unpacked. Its energies are minimised, as dimod
// expects, so a model that is maximised gets its objective as a vector of its own.
func (w *stateWriter) writeSampleSet() error {
	n := len(w.labels)
	w.printf(`{"type":"SampleSet","version":{"sampleset_schema":"3.2.0"},"num_variables":%d,"variable_labels":[%s],`,
		n, strings.Join(labelsJSON(w.labels), ","))
	w.printf(`"variable_type":"%s","sample_type":"int8","sample_packed":false,"sample_data":`, strings.ToUpper(string(w.Model.Vartype)))
	values := w.newStateText(w.appendValue, ',')
	count, err := w.writeArray("int8", ","+strconv.Itoa(n), func(line []byte, row Row) []byte {
		return values.appendList(line, row.State, "[", "]")
	})
	if err != nil {
		return err
	}
	opening := `,"vectors":{`
	for _, vector := range w.vectors() {
		w.printf(`%s"%s":`, opening, vector.name)
		opening = ","
		length, err := w.writeArray(vector.dataType, "", vector.item)
		if err != nil {
			return err
		}
		if length != count {
			return errors.New("the states changed while they were written; try again once the run has finished")
		}
	}
	w.printf(`},"num_rows":%d,"info":{}}`+"\n", count)
	return nil
}

type sampleVector struct {
	name, dataType string
	item           func(line []byte, row Row) []byte
}

func (w *stateWriter) vectors() []sampleVector {
	objective := func(line []byte, row Row) []byte { return w.appendDecimal(line, row.Objective) }
	negated := func(line []byte, row Row) []byte { return w.appendDecimal(line, row.Objective.Neg()) }
	hits := sampleVector{"num_occurrences", "int64", func(line []byte, row Row) []byte { return strconv.AppendInt(line, row.Hits, 10) }}
	vectors := []sampleVector{{"energy", "float64", objective}, hits}
	if w.Model.Maximize {
		vectors = []sampleVector{{"energy", "float64", negated}, hits, {"objective", "float64", objective}}
	}
	if w.Classes {
		vectors = append(vectors, sampleVector{classSizeName, "int64", func(line []byte, row Row) []byte { return w.appendClassSize(line, "", row) }})
	}
	return vectors
}

// writeArray writes one of dimod's serialised arrays with an item for each row, and counts the rows.
func (w *stateWriter) writeArray(dataType, innerShape string, item func(line []byte, row Row) []byte) (count int64, err error) {
	w.printf(`{"type":"array","data":[`)
	err = w.eachRow(func(line []byte, row Row) []byte {
		if count++; count > 1 {
			line = append(line, ',')
		}
		return item(line, row)
	})
	w.printf(`],"data_type":"%s","shape":[%d%s],"use_bytes":false}`, dataType, count, innerShape)
	return count, err
}
