package model

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
)

// encodingMagic opens a stored model. After it come a length, the JSON header and the arrays,
// all little-endian. Equal models encode to equal bytes, so a hash identifies a model.
// A model that has what version 1 cannot hold is version 2, which an earlier program refuses.
const (
	encodingMagic  = "fairenum model 1\n"
	encodingMagic2 = "fairenum model 2\n"
)

type encodedHeader struct {
	Kind       Kind    `json:"kind"`
	Vartype    Vartype `json:"vartype"`
	Maximize   bool    `json:"maximize"`
	Exponent   int     `json:"exponent"`
	Offset     Int     `json:"offset"`
	HardWeight Int     `json:"hard_weight"`
	Labels     []Label `json:"labels"`
	Planes     uint8   `json:"planes"`
	Pairs      uint32  `json:"pairs"`
	Clauses    uint32  `json:"clauses"`
	Literals   uint32  `json:"literals"`

	Products    uint32              `json:"products,omitempty"`
	Factors     uint32              `json:"factors,omitempty"`
	Constraints []encodedConstraint `json:"constraints,omitempty"`
	CostLimit   *Int                `json:"cost_limit,omitempty"`
}

// size returns the number of bytes in the arrays.
func (h *encodedHeader) size() int {
	weights := len(h.Labels) + int(h.Pairs) + int(h.Clauses) + int(h.Products)
	return 4 * (2*int(h.Pairs) + int(h.Clauses) + int(h.Literals) + int(h.Products) + int(h.Factors) + int(h.Planes)*weights)
}

// MarshalBinary encodes the model for storage.
func (m *Model) MarshalBinary() ([]byte, error) {
	header := encodedHeader{
		Kind: m.Kind, Vartype: m.Vartype, Maximize: m.Maximize, Exponent: m.Exponent, Offset: m.Offset,
		HardWeight: m.HardWeight, Labels: m.Labels, Planes: uint8(m.Planes()),
		Pairs: uint32(len(m.Pairs)), Clauses: uint32(len(m.ClauseEnds)), Literals: uint32(len(m.Literals)),
		Products: uint32(len(m.ProductEnds)), Factors: uint32(len(m.Factors)), Constraints: encodeConstraints(m.Constraints), CostLimit: m.CostLimit,
	}
	magic := encodingMagic
	if header.Products > 0 || header.Constraints != nil || m.CostLimit != nil {
		magic = encodingMagic2
	}
	text, err := json.Marshal(header)
	if err != nil {
		return nil, err
	}
	data := append(make([]byte, 0, len(magic)+4+len(text)+header.size()), magic...)
	data = append(appendWords(data, int32(len(text))), text...)
	for _, pair := range m.Pairs {
		data = appendWords(data, pair.I, pair.J)
	}
	data = appendWords(appendWords(data, m.ClauseEnds...), m.Literals...)
	data = appendWords(appendWords(data, m.ProductEnds...), m.Factors...)
	for plane := range m.Planes() {
		for _, column := range m.Columns() {
			data = appendWords(data, column[plane]...)
		}
	}
	return data, nil
}

// UnmarshalBinary decodes what MarshalBinary wrote.
func (m *Model) UnmarshalBinary(data []byte) error {
	if err := m.decode(data); err != nil {
		return fmt.Errorf("the stored model is damaged: %w", err)
	}
	m.derive()
	return nil
}

func (m *Model) decode(data []byte) error {
	header, data, err := decodeHeader(data)
	if err != nil {
		return err
	}
	*m = Model{
		Kind: header.Kind, Vartype: header.Vartype, Maximize: header.Maximize, Exponent: header.Exponent,
		Offset: header.Offset, HardWeight: header.HardWeight, Labels: header.Labels, Pairs: make([]Pair, header.Pairs), CostLimit: header.CostLimit,
	}
	ends := takeWords[int32](&data, 2*len(m.Pairs))
	for k := range m.Pairs {
		m.Pairs[k] = Pair{ends[2*k], ends[2*k+1]}
	}
	m.ClauseEnds, m.Literals = takeWords[int32](&data, int(header.Clauses)), takeWords[Literal](&data, int(header.Literals))
	if header.Products > 0 {
		m.ProductEnds, m.Factors = takeWords[int32](&data, int(header.Products)), takeWords[int32](&data, int(header.Factors))
	}
	for range header.Planes {
		m.Linear = append(m.Linear, takeWords[int32](&data, len(m.Labels)))
		m.Couplings = append(m.Couplings, takeWords[int32](&data, len(m.Pairs)))
		m.Penalties = append(m.Penalties, takeWords[int32](&data, len(m.ClauseEnds)))
		m.ProductWeights = append(m.ProductWeights, takeWords[int32](&data, len(m.ProductEnds)))
	}
	if m.Constraints, err = decodeConstraints(header.Constraints); err != nil {
		return err
	}
	return m.validate()
}

func decodeHeader(data []byte) (header encodedHeader, arrays []byte, err error) {
	data, found := bytes.CutPrefix(data, []byte(encodingMagic))
	if !found {
		data, found = bytes.CutPrefix(data, []byte(encodingMagic2))
	}
	if !found || len(data) < 4 || int(binary.LittleEndian.Uint32(data)) > len(data)-4 {
		return header, nil, errors.New("it has no header")
	}
	end := 4 + int(binary.LittleEndian.Uint32(data))
	if err := json.Unmarshal(data[4:end], &header); err != nil {
		return header, nil, err
	}
	if header.Planes == 0 || header.size() != len(data)-end {
		return header, nil, errors.New("its length differs from what its header says")
	}
	return header, data[end:], nil
}

func appendWords[T ~int32](data []byte, words ...T) []byte {
	for _, word := range words {
		data = binary.LittleEndian.AppendUint32(data, uint32(word))
	}
	return data
}

func takeWords[T ~int32](data *[]byte, count int) []T {
	words := make([]T, count)
	for i := range words {
		words[i] = T(binary.LittleEndian.Uint32((*data)[4*i:]))
	}
	*data = (*data)[4*count:]
	return words
}
