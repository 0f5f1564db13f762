package statefile

import (
	"bytes"
	"encoding/binary"
	"slices"

	"fairenum/internal/model"
)

// byteTexts has the eight characters of each byte of a state.
var byteTexts = func() (texts [256]uint64) {
	for value := range texts {
		texts[value] = binary.LittleEndian.Uint64(model.State{byte(value)}.AppendBits(nil, 8))
	}
	return texts
}()

// appendBits is State.AppendBits, eight variables at a time.
func appendBits(line []byte, s model.State, n int) []byte {
	start := len(line)
	line = slices.Grow(line, 8*len(s))
	text := line[start : start+8*len(s)]
	for i, value := range s {
		binary.LittleEndian.PutUint64(text[8*i:], byteTexts[value])
	}
	return line[:start+n]
}

// pieceBytes is how much of a state a stateText renders at once.
const pieceBytes = 4

// stateText renders an item for each variable, with a separator after each that is not empty.
// One state differs little from the next, so it keeps the pieces of text that have not changed.
type stateText struct {
	variables int
	item      func(line []byte, s model.State, i int) []byte
	separator byte

	last   model.State // nil before the first
	pieces [][]byte
}

func (w *stateWriter) newStateText(item func(line []byte, s model.State, i int) []byte, separator byte) *stateText {
	n := len(w.labels)
	return &stateText{variables: n, item: item, separator: separator, pieces: make([][]byte, (model.StateSize(n)+pieceBytes-1)/pieceBytes)}
}

func (t *stateText) append(line []byte, s model.State) []byte {
	for p := range t.pieces {
		start, end := p*pieceBytes, min((p+1)*pieceBytes, len(s))
		if t.last == nil || !bytes.Equal(s[start:end], t.last[start:end]) {
			t.pieces[p] = t.render(t.pieces[p][:0], s, 8*start, min(8*end, t.variables))
		}
		line = append(line, t.pieces[p]...)
	}
	t.last = append(t.last[:0], s...)
	return line
}

func (t *stateText) render(piece []byte, s model.State, start, end int) []byte {
	for i := start; i < end; i++ {
		before := len(piece)
		if piece = t.item(piece, s, i); len(piece) > before {
			piece = append(piece, t.separator)
		}
	}
	return piece
}

// appendList puts the items between an opening and a closing, without the last separator.
func (t *stateText) appendList(line []byte, s model.State, opening, closing string) []byte {
	start := len(line) + len(opening)
	line = t.append(append(line, opening...), s)
	return append(line[:max(start, len(line)-1)], closing...)
}
