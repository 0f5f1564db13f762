package symmetry

import (
	"encoding/binary"

	"fairenum/internal/model"
)

// Mapping says that To holds in the image of a state if the variable From is set in the state.
type Mapping struct {
	From int32
	To   model.Literal
}

// Generator is a symmetry, given by the variables that it moves or flips.
type Generator []Mapping

func positive(variable int32) model.Literal { return model.NewLiteral(int(variable), true) }

func flipOf(variables []int32) Generator {
	g := make(Generator, len(variables))
	for i, v := range variables {
		g[i] = Mapping{v, positive(v).Negated()}
	}
	return g
}

// Changes reports whether the image of s differs from s.
func (g Generator) Changes(s model.State) bool {
	for _, mapping := range g {
		if s.Holds(mapping.To) != (s.Bit(int(mapping.From)) == 1) {
			return true
		}
	}
	return false
}

// AppendImage appends the image of s.
func (g Generator) AppendImage(to []byte, s model.State) []byte {
	to = append(to, s...)
	image := to[len(to)-len(s):]
	for _, mapping := range g {
		v := mapping.To.Variable()
		differs := s.Bit(int(mapping.From)) ^ s.Bit(v) ^ int(mapping.To&1) ^ 1
		image[v>>3] ^= byte(differs << (7 - v&7))
	}
	return to
}

// tableBytes is the longest state that a byteTable maps.
const tableBytes = 32

// byteTable applies a generator a byte at a time: an image is the exclusive or of one entry for each byte of the state.
type byteTable [][256][tableBytes / 8]uint64

func (g Generator) byteTable(size int) byteTable {
	table, s := make(byteTable, size), make(model.State, size)
	imageWords := func() (words [tableBytes / 8]uint64) {
		var room [tableBytes]byte
		g.AppendImage(room[:0], s)
		for w := range words {
			words[w] = binary.LittleEndian.Uint64(room[8*w:])
		}
		return words
	}
	flips := imageWords()
	for i := range table {
		for value := range 256 {
			s[i] = byte(value)
			table[i][value] = imageWords()
			for w := 0; i > 0 && w < len(flips); w++ { // only the first byte's entries keep the flips
				table[i][value][w] ^= flips[w]
			}
		}
		s[i] = 0
	}
	return table
}

func (t byteTable) appendImage(to []byte, s model.State) []byte {
	var a, b, c, d uint64
	for i, value := range s {
		entry := &t[i][value]
		a, b, c, d = a^entry[0], b^entry[1], c^entry[2], d^entry[3]
	}
	end, order := len(to)+len(s), binary.LittleEndian
	return order.AppendUint64(order.AppendUint64(order.AppendUint64(order.AppendUint64(to, a), b), c), d)[:end]
}
