package sat

import (
	"math/bits"
	"slices"

	"fairenum/internal/graph"
)

// parityMatrix is parities that share variables, kept in reduced form by Gauss–Jordan elimination: each
// row has a pivot, which no other row has, and which is unassigned unless the whole row is assigned.
// So a literal that the parities force shows as a row with nothing else unassigned. Sums of rows hold
// under any assignment, and nothing need be undone.
type parityMatrix struct {
	variables []int32  // by column; one more column holds the constant 1
	words     int      // of a row
	rows      []uint64 // the set columns of each add up to 0, modulo 2
	pivots    []int    // by row, or −1
	stale     bool     // a variable has been assigned since it was last read

	unassigned, set []uint64
}

// parityStore holds the matrices, and the reasons for what they have forced.
type parityStore struct {
	matrices   []parityMatrix
	matricesOf graph.Lists[int32] // by positive literal
	staleOnes  []int32
	reasonRows [][]uint64 // by variable: the row that forced it, as it was then
}

func wordsFor(columns int) int { return columns/64 + 1 }

// linkedParities returns the formula's parities in groups that share no variable, and the number of variables in each.
func (f *formula) linkedParities() (groups [][]int32, sizes []int) {
	grouped, seen := make([]bool, f.parities.Len()), make([]bool, f.variables)
	for first := range int32(len(grouped)) {
		if grouped[first] {
			continue
		}
		group, size := []int32{first}, 0
		grouped[first] = true
		for i := 0; i < len(group); i++ { // the group grows
			for _, v := range f.parities.At(group[i]) {
				if seen[v] {
					continue
				}
				seen[v], size = true, size+1
				for _, other := range f.inParities.At(int32(positive(v))) {
					if !grouped[other] {
						grouped[other], group = true, append(group, other)
					}
				}
			}
		}
		groups, sizes = append(groups, group), append(sizes, size)
	}
	return groups, sizes
}

func newParityStore(f *formula, mostWords int) (p parityStore) {
	if f.parities.Len() == 0 {
		return p
	}
	groups, sizes := f.linkedParities()
	for i, group := range groups {
		together := len(group)
		if len(group)*wordsFor(sizes[i]) > mostWords {
			together = 1
		}
		for parities := range slices.Chunk(group, together) {
			p.staleOnes = append(p.staleOnes, int32(len(p.matrices)))
			p.matrices = append(p.matrices, newParityMatrix(f, parities))
		}
	}
	p.reasonRows = make([][]uint64, f.variables)
	p.matricesOf = f.byVariable(len(p.matrices), func(i int32) []int32 { return p.matrices[i].variables })
	return p
}

func newParityMatrix(f *formula, parities []int32) parityMatrix {
	m := parityMatrix{pivots: slices.Repeat([]int{-1}, len(parities)), stale: true}
	for _, p := range parities {
		m.variables = append(m.variables, f.parities.At(p)...)
	}
	slices.Sort(m.variables)
	m.variables = slices.Compact(m.variables)
	m.words = wordsFor(len(m.variables))
	m.rows, m.unassigned, m.set = make([]uint64, len(parities)*m.words), make([]uint64, m.words), make([]uint64, m.words)
	for r, p := range parities {
		for _, v := range f.parities.At(p) {
			column, _ := slices.BinarySearch(m.variables, v)
			setBit(m.row(r), column)
		}
		if f.odd[p] {
			setBit(m.row(r), len(m.variables))
		}
	}
	return m
}

func setBit(words []uint64, bit int)      { words[bit>>6] |= 1 << (bit & 63) }
func hasBit(words []uint64, bit int) bool { return words[bit>>6]>>(bit&63)&1 == 1 }

func (m *parityMatrix) row(r int) []uint64 { return m.rows[r*m.words:][:m.words] }

// reduce reads the values, and gives a new pivot to each row that needs one. It returns the work.
func (m *parityMatrix) reduce(values []int8) (work int) {
	clear(m.unassigned)
	clear(m.set)
	setBit(m.set, len(m.variables))
	for column, v := range m.variables {
		value := values[positive(v)]
		m.unassigned[column>>6] |= uint64(^value&1) << (column & 63)
		m.set[column>>6] |= uint64(value+1) >> 1 << (column & 63)
	}
	for r, pivot := range m.pivots {
		if pivot >= 0 && hasBit(m.unassigned, pivot) {
			continue
		}
		row := m.row(r)
		if pivot = m.lastUnassigned(row); pivot < 0 {
			continue
		}
		m.pivots[r], work = pivot, work+2*len(m.pivots)
		for other := range m.pivots {
			if sum := m.row(other); other != r && hasBit(sum, pivot) {
				for w, word := range row {
					sum[w] ^= word
				}
				work += 4 + m.words
			}
		}
	}
	return work + 20 + 2*len(m.variables) + (6+2*m.words)*len(m.pivots)
}

func (m *parityMatrix) lastUnassigned(row []uint64) int {
	for w, word := range slices.Backward(row) {
		if word &= m.unassigned[w]; word != 0 {
			return 64*w + bits.Len64(word) - 1
		}
	}
	return -1
}

// appendFailing appends the false literals of a row's variables, but for one.
func (s *solver) appendFailing(clause []literal, m *parityMatrix, row []uint64, except int32) []literal {
	for w, word := range row {
		for ; word != 0; word &= word - 1 {
			if column := 64*w + bits.TrailingZeros64(word); column < len(m.variables) && m.variables[column] != except {
				clause = append(clause, s.holding(m.variables[column])^1)
			}
		}
	}
	s.work += 3 * len(clause)
	return clause
}

// propagateParities assigns what the parities force after some literals. It reports false, and sets conflict, if they cannot be met.
func (s *solver) propagateParities(assigned []literal) bool {
	for _, l := range assigned {
		for _, i := range s.matricesOf.At(int32(l | 1)) {
			if !s.matrices[i].stale {
				s.matrices[i].stale, s.staleOnes = true, append(s.staleOnes, i)
			}
		}
	}
	for len(s.staleOnes) > 0 {
		i := s.staleOnes[len(s.staleOnes)-1]
		s.matrices[i].stale, s.staleOnes = false, s.staleOnes[:len(s.staleOnes)-1]
		if !s.propagateMatrix(i) {
			return false
		}
	}
	return true
}

func (s *solver) propagateMatrix(i int32) bool {
	m := &s.matrices[i]
	s.work += m.reduce(s.values)
	for r, pivot := range m.pivots {
		row, open, sum := m.row(r), 0, uint64(0)
		for w := 0; w < len(row) && open < 2; w++ {
			open, sum = open+bits.OnesCount64(row[w]&m.unassigned[w]), sum^row[w]&m.set[w]
		}
		switch odd := bits.OnesCount64(sum) & 1; {
		case open == 0 && odd == 1:
			s.conflict = s.appendFailing(s.conflict[:0], m, row, -1)
			return false
		case open == 1:
			v := m.variables[pivot]
			s.reasonRows[v] = append(s.reasonRows[v][:0], row...)
			s.assign(literal(2*v)+literal(odd), because(byParity, i))
		}
	}
	return true
}
