package model

// MaxRecordedReads bounds the reads of a Recording, counting repeats.
const MaxRecordedReads = 100_000_000

// Recording is a list of reads that were made elsewhere.
type Recording struct {
	Variables int
	States    []byte  // the rows, StateSize(Variables) bytes each, in the model's variable order
	Counts    []int64 // how many reads each row stands for, at least 1
	Unordered bool    // the source is known to be aggregated or sorted
}

// Add appends a row.
func (r *Recording) Add(s State, count int64) {
	r.States, r.Counts = append(r.States, s...), append(r.Counts, count)
}

// Row returns the state in row i.
func (r *Recording) Row(i int) State {
	size := StateSize(r.Variables)
	return r.States[i*size : (i+1)*size]
}

// Reads returns the number of reads, counting repeats.
func (r *Recording) Reads() (total int64) {
	for _, count := range r.Counts {
		total += count
	}
	return total
}
