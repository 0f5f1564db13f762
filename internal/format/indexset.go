package format

import (
	"cmp"
	"fmt"
	"slices"

	"fairenum/internal/model"
)

// denseIndices bounds the indices that are kept in a table rather than in a slower map.
const denseIndices = 1 << 22

var errTooManyVariables = fmt.Errorf("the model has more than the limit of %d variables", model.MaxVariables)

// indexSet numbers the indices of a file from 0, in order of first sight. Its zero value is empty.
type indexSet struct {
	indices []int64
	dense   []int32 // an index's number plus one, or 0
	sparse  map[int64]int32
}

func (s *indexSet) find(index int64) (number int, found bool) {
	var entry int32
	if index >= 0 && index < int64(len(s.dense)) {
		entry = s.dense[index]
	} else {
		entry = s.sparse[index]
	}
	return int(entry) - 1, entry != 0
}

// add returns the number of an index that is not negative.
func (s *indexSet) add(index int64) (int, error) {
	if number, found := s.find(index); found {
		return number, nil
	}
	if len(s.indices) == model.MaxVariables {
		return 0, errTooManyVariables
	}
	s.indices = append(s.indices, index)
	if index < denseIndices {
		s.dense = append(s.dense, make([]int32, max(0, int(index)+1-len(s.dense)))...)
		s.dense[index] = int32(len(s.indices))
	} else {
		if s.sparse == nil {
			s.sparse = map[int64]int32{}
		}
		s.sparse[index] = int32(len(s.indices))
	}
	return len(s.indices) - 1, nil
}

// ascending returns the labels of indices in ascending order, and the place of each among them.
func ascending(indices []int64) (labels []model.Label, places []int32) {
	order := make([]int32, len(indices))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(indices[a], indices[b]) })
	labels, places = make([]model.Label, len(order)), make([]int32, len(order))
	for place, number := range order {
		labels[place], places[number] = model.IndexLabel(indices[number]), int32(place)
	}
	return labels, places
}
