package diagram

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"iter"
	"math/big"
	"slices"

	"fairenum/internal/model"
)

// Union is a set of states, some listed and some in diagrams. No state is in it twice.
type Union struct {
	Count    int    // of the listed states
	Listed   []byte // one after another
	Diagrams []*Diagram

	// Definitions complete each state of the diagrams, in which their variables are clear. A diagram of a circuit's gates could be exponentially larger.
	Definitions []model.Definition
}

const nodeBytes = 12

// Add takes in a set that shares no state with this one. Neither may have definitions.
func (u *Union) Add(other Union) {
	u.Count, u.Listed, u.Diagrams = u.Count+other.Count, append(u.Listed, other.Listed...), append(u.Diagrams, other.Diagrams...)
}

// Append lists a copy of a state that is not in the set.
func (u *Union) Append(s model.State) { u.Count, u.Listed = u.Count+1, append(u.Listed, s...) }

// Total returns the number of states.
func (u *Union) Total() *big.Int {
	total := big.NewInt(int64(u.Count))
	for _, d := range u.Diagrams {
		total.Add(total, d.Count())
	}
	return total
}

// Bytes returns about how much room the set takes.
func (u *Union) Bytes() int {
	size := len(u.Listed)
	for _, d := range u.Diagrams {
		size += nodeBytes * d.Nodes()
	}
	return size
}

func (u *Union) listed(i int) model.State {
	size := len(u.Listed) / u.Count
	return u.Listed[i*size : (i+1)*size]
}

// States yields every state once. Each is valid until the next.
func (u *Union) States() iter.Seq[model.State] {
	return func(yield func(model.State) bool) {
		for i := range u.Count {
			if !yield(u.listed(i)) {
				return
			}
		}
		var completed model.State
		for _, d := range u.Diagrams {
			for state := range d.States() {
				if u.Definitions != nil { // the walk needs its own state back unchanged
					completed = append(completed[:0], state...)
					completed.Define(u.Definitions)
					state = completed
				}
				if !yield(state) {
					return
				}
			}
		}
	}
}

// unionMagic opens a stored union. The number of listed states follows as a varint, and then those
// states and each diagram, after its length as a varint. If there are definitions, they come last in the same way, as JSON.
const unionMagic, definedUnionMagic = "fairenum union 1\n", "fairenum union 2\n"

// Encode returns the set in its stored form.
func (u *Union) Encode() []byte {
	sized := func(data, item []byte) []byte { return append(binary.AppendUvarint(data, uint64(len(item))), item...) }
	data := sized(binary.AppendUvarint([]byte(unionMagic), uint64(u.Count)), u.Listed)
	for _, d := range u.Diagrams {
		encoded, _ := d.MarshalBinary() // it cannot fail
		data = sized(data, encoded)
	}
	if u.Definitions != nil {
		encoded, _ := json.Marshal(u.Definitions) // nor can this
		data = sized(data, encoded)
		copy(data, definedUnionMagic)
	}
	return data
}

// DecodeUnion undoes Encode. Whoever uses the set must check that it Fits.
func DecodeUnion(data []byte) (u Union, err error) {
	data, plain := bytes.CutPrefix(data, []byte(unionMagic))
	data, defined := bytes.CutPrefix(data, []byte(definedUnionMagic))
	count, size := binary.Uvarint(data)
	if plain == defined || size <= 0 || count > uint64(len(data)) {
		return u, errDamaged
	}
	var items [][]byte
	for data = data[size:]; len(data) > 0; {
		length, size := binary.Uvarint(data)
		if size <= 0 || length > uint64(len(data)-size) {
			return u, errDamaged
		}
		items, data = append(items, data[size:][:length]), data[size:][length:]
	}
	if last := len(items) - 1; defined {
		if last < 0 || json.Unmarshal(items[last], &u.Definitions) != nil {
			return u, errDamaged
		}
		items = items[:last]
	}
	if u.Count = int(count); len(items) == 0 {
		return u, errDamaged
	}
	u.Listed = append(u.Listed, items[0]...)
	for _, item := range items[1:] {
		d := new(Diagram)
		if d.UnmarshalBinary(item) != nil {
			return u, errDamaged
		}
		u.Diagrams = append(u.Diagrams, d)
	}
	return u, nil
}

// Fits reports whether the set's states have so many variables.
func (u *Union) Fits(variables int) bool {
	return len(u.Listed) == u.Count*model.StateSize(variables) &&
		!slices.ContainsFunc(u.Diagrams, func(d *Diagram) bool { return d.variables != variables }) &&
		!slices.ContainsFunc(u.Definitions, func(d model.Definition) bool { return !d.Fits(variables) })
}
