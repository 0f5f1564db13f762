package statefile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// sampleSetReader reads what dimod's SampleSet.to_serializable gives. The rows come before their
// labels and before the word on packing, so each row's length has to say whether it is packed.
type sampleSetReader struct {
	*scan.JSON
	n    int
	bits bitReader

	labels   []model.Label
	vartype  model.Vartype
	packed   bool
	declared int64
	rows     model.Recording // in the file's order of variables
	items    []int64         // of the current row
	width    int             // of the first row
	counts   []int64
	counted  bool
	overflow bool      // a packed row has bits past the last variable
	energies []float64 // of the first rows
}

func readSampleSet(in *scan.Input, sink *rowSink) error {
	n := sink.model.Variables()
	r := &sampleSetReader{JSON: scan.NewJSON(in), n: n, packed: true, declared: -1, rows: model.Recording{Variables: n}}
	if err := r.Document(r.readMember, "sample_data", "variable_labels", "variable_type"); err != nil {
		return err
	}
	columns, err := r.columns(sink.model)
	if err != nil {
		return err
	}
	if err := r.checkShape(); err != nil {
		return err
	}
	state := model.NewState(n)
	for k, count := range r.rows.Counts {
		clear(state)
		for i, column := range columns {
			if r.rows.Row(k).Bit(column) == 1 {
				state.Flip(i)
			}
		}
		if r.counted {
			count = r.counts[k]
		}
		if err := sink.add(state, count); err != nil {
			return err
		}
		if k < len(r.energies) && sink.checksEnergies() {
			sink.checkEnergy(state, r.energies[k])
		}
	}
	return nil
}

func (r *sampleSetReader) readMember(name string) (err error) {
	switch name {
	case "type":
		var kind string
		if kind, err = r.Text(); err == nil && kind != "SampleSet" {
			err = fmt.Errorf("it is a %s, not a SampleSet", scan.Quote(kind))
		}
	case "version":
		err = r.Schema("sampleset_schema", 3)
	case "variable_labels":
		r.labels, err = r.Labels()
	case "variable_type":
		r.vartype, err = r.Vartype()
	case "sample_packed":
		r.packed, err = r.Boolean()
	case "num_rows":
		r.declared, err = r.Integer(0, model.MaxRecordedReads)
	case "sample_data":
		err = r.numpyArray(r.readRow)
	case "vectors":
		err = r.Object(r.readVector)
	default:
		err = r.Skip()
	}
	return err
}

// numpyArray calls item for each item of one of dimod's serialised arrays.
func (r *sampleSetReader) numpyArray(item func() error) error {
	items := 0
	return r.Object(func(name []byte) error {
		switch string(name) {
		case "use_bytes":
			return r.RefuseBytes()
		case "data":
			return r.Array(func() error {
				if items++; items > model.MaxRecordedReads {
					return fmt.Errorf("there are more than the limit of %d rows", model.MaxRecordedReads)
				}
				return item()
			})
		}
		return r.Skip()
	})
}

func (r *sampleSetReader) readVector(name []byte) error {
	switch string(name) {
	case "num_occurrences":
		r.counted = true
		return r.numpyArray(func() error {
			count, err := r.Integer(0, math.MaxInt64)
			r.counts = append(r.counts, count)
			return err
		})
	case "energy":
		return r.numpyArray(func() error {
			const compared = 100_000
			if len(r.energies) == compared {
				return r.Skip()
			}
			energy, err := r.Decimal()
			r.energies = append(r.energies, energy.Float())
			return err
		})
	}
	return r.Skip()
}

func (r *sampleSetReader) readRow() error {
	r.items = r.items[:0]
	if err := r.Array(r.readItem); err != nil {
		return err
	}
	if len(r.rows.Counts) == 0 {
		r.width = len(r.items)
	}
	state := model.NewState(r.n)
	switch {
	case len(r.items) != r.width:
		return fmt.Errorf("the row has %s, but the first has %d", scan.Plural(len(r.items), "item"), r.width)
	case len(r.items) == r.n:
		for i, item := range r.items {
			if set, err := r.bits.take(item); err != nil {
				return err
			} else if set {
				state.Flip(i)
			}
		}
	case len(r.items) == r.packedWidth():
		for i := range r.n {
			if r.items[i/32]>>(i%32)&1 == 1 {
				state.Flip(i)
			}
			r.items[i/32] &^= 1 << (i % 32)
		}
		r.overflow = r.overflow || slices.ContainsFunc(r.items, func(rest int64) bool { return rest != 0 })
	default:
		return fmt.Errorf("the row has %s, but the model has %s", scan.Plural(len(r.items), "item"), scan.Plural(r.n, "variable"))
	}
	r.rows.Add(state, 1)
	return nil
}

func (r *sampleSetReader) readItem() (err error) {
	var item int64
	switch kind := r.Peek(); {
	case len(r.items) == r.n:
		return fmt.Errorf("the row has more items than the model's %s", scan.Plural(r.n, "variable"))
	case kind == 't':
		item, err = 1, r.Skip()
	case kind == 'f':
		err = r.Skip()
	default:
		item, err = r.Integer(-1, math.MaxUint32)
	}
	r.items = append(r.items, item)
	return err
}

func (r *sampleSetReader) packedWidth() int { return (r.n + 31) / 32 }

func (r *sampleSetReader) columns(m *model.Model) ([]int, error) {
	titles := make([]string, len(r.labels))
	for k, label := range r.labels {
		titles[k] = string(label)
	}
	matcher := newColumnMatcher(m.Labels, m.Labels)
	columns := matcher.match(titles)
	if err := matcher.checkComplete(columns); err != nil {
		return nil, err
	}
	if spare := spareColumns(columns, len(titles)); len(spare) > 0 {
		return nil, fmt.Errorf("the reads have a variable %s, which the model lacks", scan.ShowLabel(r.labels[spare[0]]))
	}
	return columns, nil
}

func (r *sampleSetReader) checkShape() error {
	rows := len(r.rows.Counts)
	switch {
	case r.declared >= 0 && r.declared != int64(rows):
		return fmt.Errorf("num_rows is %d, but sample_data has %s", r.declared, scan.Plural(rows, "row"))
	case r.counted && len(r.counts) != rows:
		return fmt.Errorf("num_occurrences has %s for %s", scan.Plural(len(r.counts), "item"), scan.Plural(rows, "row"))
	case rows == 0:
	case r.packed && (r.width != r.packedWidth() || r.overflow || r.bits.minus):
		return errors.New(`the rows are not packed bits of these variables; unpacked rows need "sample_packed": false`)
	case !r.packed && r.width != r.n:
		return fmt.Errorf("the rows have %s, but there are %s", scan.Plural(r.width, "item"), scan.Plural(r.n, "variable"))
	case !r.packed && (r.vartype == model.Spin && r.bits.zero || r.vartype == model.Binary && r.bits.minus):
		return fmt.Errorf("the rows hold values that %s variables cannot have", r.vartype)
	}
	return nil
}
