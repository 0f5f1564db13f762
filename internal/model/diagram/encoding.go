package diagram

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"fairenum/internal/model"
)

// encodingMagic opens a stored diagram. Unsigned varints follow: the number of variables, the root,
// and for each node its variable plus one and its two children. Empty and Unit are written as they
// are, and any other child as one more than its distance from the node, which is usually small.
const encodingMagic = "fairenum diagram 1\n"

var errDamaged = errors.New("the stored diagram is damaged")

// MarshalBinary encodes the diagram for storage.
func (d *Diagram) MarshalBinary() ([]byte, error) {
	data := binary.AppendUvarint(binary.AppendUvarint([]byte(encodingMagic), uint64(d.variables)), uint64(d.root))
	for at := Unit + 1; int(at) < len(d.nodes); at++ {
		data = binary.AppendUvarint(data, uint64(d.nodes[at].variable+1))
		for _, child := range d.nodes[at].children {
			if child > Unit {
				child = at - child + Unit
			}
			data = binary.AppendUvarint(data, uint64(child))
		}
	}
	return data, nil
}

// UnmarshalBinary decodes what MarshalBinary wrote.
func (d *Diagram) UnmarshalBinary(data []byte) error {
	data, intact := bytes.CutPrefix(data, []byte(encodingMagic))
	next := func(most int) int {
		value, size := binary.Uvarint(data)
		if intact = intact && size > 0 && value <= uint64(most); !intact {
			return 0
		}
		data = data[size:]
		return int(value)
	}
	*d = Diagram{variables: next(model.MaxVariables), root: Node(next(len(data))), nodes: make([]node, Unit+1)}
	d.nodes = slices.Grow(d.nodes, int(d.root))
	for at := Unit + 1; intact && at <= d.root; at++ {
		n := node{variable: int32(next(d.variables)) - 1}
		for i := range n.children {
			if n.children[i] = Node(next(int(at) - 1)); n.children[i] > Unit {
				n.children[i] = at - n.children[i] + Unit
			}
		}
		intact = intact && n.children != [2]Node{} && (n.variable != product || min(n.children[0], n.children[1]) > Unit)
		d.nodes = append(d.nodes, n)
	}
	if !intact || len(data) > 0 {
		return errDamaged
	}
	return nil
}
