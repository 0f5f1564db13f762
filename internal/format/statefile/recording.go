package statefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// ReadRecordingFile is [ReadRecording] for a path, where "-" is standard input.
func ReadRecordingFile(path string, m *model.Model) (*model.Recording, []scan.Warning, error) {
	name, file, err := scan.OpenPath(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	return ReadRecording(name, file, m)
}

// ReadRecording reads reads of m that were made elsewhere: a SampleSet, counts, a table, lines of 0 and 1,
// a solver's output, or anything that [Write] writes. Rows with a count of 0 are left out. Every error is an [*scan.Error].
func ReadRecording(name string, r io.Reader, m *model.Model) (*model.Recording, []scan.Warning, error) {
	recording := &model.Recording{Variables: m.Variables()}
	var reads int64
	sink, err := readRows(r, m, func(s model.State, count int64) error {
		if count > model.MaxRecordedReads-reads {
			return fmt.Errorf("there are more than the limit of %d reads", model.MaxRecordedReads)
		}
		if reads += count; count > 0 {
			recording.Add(s, count)
		}
		return nil
	})
	if err == nil && reads == 0 {
		err = errors.New("it holds no reads")
	}
	if err != nil {
		return nil, nil, scan.InFile(name, err)
	}
	recording.Unordered = sink.aggregated || reads > int64(len(recording.Counts)) || grouped(recording) || sortedByEnergy(recording, m)
	return recording, sink.warnings, nil
}

// ReadStatesFile returns the distinct states in any file that [ReadRecording] reads, whatever their counts.
func ReadStatesFile(path string, m *model.Model) (*model.StateSet, []scan.Warning, error) {
	name, file, err := scan.OpenPath(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	states := model.NewStateSet(m.Variables())
	sink, err := readRows(file, m, func(s model.State, _ int64) error {
		if states.Add(s); states.Len() > model.MaxRecordedReads {
			return fmt.Errorf("there are more than the limit of %d states", model.MaxRecordedReads)
		}
		return nil
	})
	if err == nil && states.Len() == 0 {
		err = errors.New("it holds no states")
	}
	if err != nil {
		return nil, nil, scan.InFile(name, err)
	}
	return states, sink.warnings, nil
}

// grouped reports whether states repeat, but only ever next to each other, as after any sort by state.
func grouped(r *model.Recording) bool {
	seen := model.NewStateSet(r.Variables)
	for i := range r.Counts {
		if _, added := seen.Add(r.Row(i)); !added && !bytes.Equal(r.Row(i), r.Row(i-1)) {
			return false
		}
	}
	return seen.Len() > 1 && seen.Len() < len(r.Counts)
}

// sortedByEnergy reports whether the energies change, but only ever in one direction.
func sortedByEnergy(r *model.Recording, m *model.Model) bool {
	direction, last := 0, m.Energy(r.Row(0))
	for i := 1; i < len(r.Counts); i++ {
		energy := m.Energy(r.Row(i))
		if step := energy.Cmp(last); step*direction < 0 {
			return false
		} else if step != 0 {
			direction, last = step, energy
		}
	}
	return direction != 0
}

// rowSink takes the rows of a file of reads, in the model's order of variables.
type rowSink struct {
	model      *model.Model
	keep       func(s model.State, count int64) error // must copy s
	rows       int
	warnings   []scan.Warning
	budget     int // terms that checkEnergy may still evaluate
	order      orderCheck
	aggregated bool // the format keeps no order
}

func readRows(r io.Reader, m *model.Model, keep func(s model.State, count int64) error) (*rowSink, error) {
	in, err := scan.Open(r)
	if err != nil {
		return nil, err
	}
	sink := &rowSink{model: m, keep: keep, budget: 20_000_000}
	switch {
	case in.StartsWith(scan.BQMMagic):
		err = errors.New("it is a model, not a list of reads")
	case in.StartsWith(scan.NumPyMagic):
		err = errors.New(`it is a NumPy array; save reads with numpy.savetxt(file, reads, fmt="%d")`)
	case countsStart.Match(in.Head):
		err = readCounts(in, sink)
	case isStatesJSONL(in):
		err = readStatesJSONL(in, sink)
	case in.IsJSON():
		err = readSampleSet(in, sink)
	case isStatesDIMACS(in):
		err = readStatesDIMACS(in, sink)
	default:
		err = readReadsTable(in, sink)
	}
	sink.warnings = append(sink.warnings, sink.order.warning()...)
	return sink, err
}

func (k *rowSink) add(s model.State, count int64) error {
	k.rows++
	k.order.add(k.model, s, count)
	return k.keep(s, count)
}

func (k *rowSink) checksEnergies() bool { return k.budget > 0 }

// checkEnergy compares the energy that a file states for its latest row with the true one. They
// differ when reads belong to another model or order, which the first rows are enough to show.
func (k *rowSink) checkEnergy(s model.State, stated float64) {
	const tolerance = 1e-5 // a float32 has about seven digits
	m := k.model
	k.budget -= evaluationCost(m)
	objective := m.Objective(m.Energy(s))
	value, unit := objective.Float(), math.Pow10(m.Exponent)
	if m.Maximize && stated*value < 0 {
		value = -value // the file may hold the energy, or the objective
	}
	if math.Abs(stated-value) <= tolerance*max(math.Abs(value), unit, min(1, 1e9*unit)) {
		return
	}
	k.budget = 0
	k.warnings = append(k.warnings, scan.Warning{Code: scan.EnergyMismatch, Text: fmt.Sprintf("read %d has the energy %g in the file, but the objective %s in the model; "+
		"energies are always recomputed, but check that the reads belong to this model", k.rows, stated, objective)})
}
