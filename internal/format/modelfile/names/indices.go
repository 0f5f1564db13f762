package names

import (
	"cmp"
	"slices"

	"fairenum/internal/model"
)

// denseIndices bounds the indices that are their own number, and so need no slow look-up.
const denseIndices = 1 << 22

// Indices gives each index in a file a number that a model.Builder accepts. Its zero value is empty.
type Indices struct {
	Count   int
	dense   []uint64 // a bit for each index
	sparse  []int64  // numbered from denseIndices
	numbers map[int64]int32
}

// Add returns the number of an index that is not negative.
func (s *Indices) Add(index int64) (int, error) {
	if index >= denseIndices {
		return s.addSparse(index)
	}
	word, bit := int(index/64), uint64(1)<<(index%64)
	if word >= len(s.dense) {
		s.dense = append(s.dense, make([]uint64, word+1-len(s.dense))...)
	}
	if s.dense[word]&bit != 0 {
		return int(index), nil
	}
	s.dense[word] |= bit
	return int(index), s.countOne()
}

func (s *Indices) addSparse(index int64) (int, error) {
	if number, found := s.numbers[index]; found {
		return int(number), nil
	}
	if s.numbers == nil {
		s.numbers = map[int64]int32{}
	}
	number := denseIndices + len(s.sparse)
	s.numbers[index], s.sparse = int32(number), append(s.sparse, index)
	return number, s.countOne()
}

func (s *Indices) countOne() error {
	if s.Count++; s.Count > model.MaxVariables {
		return model.ErrTooManyVariables
	}
	return nil
}

// Index undoes add.
func (s *Indices) Index(number int32) int64 {
	if number < denseIndices {
		return int64(number)
	}
	return s.sparse[number-denseIndices]
}

// Span returns a bound on the numbers.
func (s *Indices) Span() int {
	if len(s.sparse) > 0 {
		return denseIndices + len(s.sparse)
	}
	return 64 * len(s.dense)
}

// Order returns the labels in ascending order, and for each number its place among them.
func (s *Indices) Order() (labels []model.Label, places []int32) {
	labels, places = make([]model.Label, 0, s.Count), make([]int32, s.Span())
	for index := range 64 * len(s.dense) {
		if s.dense[index/64]>>(index%64)&1 == 1 {
			places[index], labels = int32(len(labels)), append(labels, model.IndexLabel(int64(index)))
		}
	}
	sparseLabels, sparsePlaces := Ascending(s.sparse)
	for k, place := range sparsePlaces {
		places[denseIndices+k] = int32(len(labels)) + place
	}
	return append(labels, sparseLabels...), places
}

// Ascending returns the labels of indices in ascending order, and the place of each among them.
func Ascending(indices []int64) (labels []model.Label, places []int32) {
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
