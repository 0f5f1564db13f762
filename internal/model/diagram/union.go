package diagram

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/big"

	"fairenum/internal/model"
)

// Union is a set of states, some listed and some in diagrams. No state is in it twice.
type Union struct {
	Count    int    // of the listed states
	Listed   []byte // one after another
	Diagrams []*Diagram
}

// Add takes in a set that shares no state with this one.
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
	const nodeBytes = 12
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
		for _, d := range u.Diagrams {
			for state := range d.States() {
				if !yield(state) {
					return
				}
			}
		}
	}
}

// unionMagic opens a stored union. The number of listed states follows as a varint, and then those
// states and each diagram, after its length as a varint.
const unionMagic = "fairenum union 1\n"

// Encode returns the set in its stored form.
func (u *Union) Encode() []byte {
	sized := func(data, item []byte) []byte { return append(binary.AppendUvarint(data, uint64(len(item))), item...) }
	data := sized(binary.AppendUvarint([]byte(unionMagic), uint64(u.Count)), u.Listed)
	for _, d := range u.Diagrams {
		encoded, _ := d.MarshalBinary() // it cannot fail
		data = sized(data, encoded)
	}
	return data
}

// DecodeUnion undoes Encode, for states of so many variables.
func DecodeUnion(data []byte, variables int) (u Union, err error) {
	data, found := bytes.CutPrefix(data, []byte(unionMagic))
	count, size := binary.Uvarint(data)
	if !found || size <= 0 || count > uint64(len(data)) {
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
	if u.Count = int(count); len(items) == 0 || len(items[0]) != u.Count*model.StateSize(variables) {
		return u, errDamaged
	}
	u.Listed = append(u.Listed, items[0]...)
	for _, item := range items[1:] {
		d := new(Diagram)
		if d.UnmarshalBinary(item) != nil || d.variables != variables {
			return u, errDamaged
		}
		u.Diagrams = append(u.Diagrams, d)
	}
	return u, nil
}
