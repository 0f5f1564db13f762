package structure

import "fairenum/internal/model"

// Neighbour is the far end of a coupling.
type Neighbour struct {
	Variable int32
	Coupling float64
}

// QUBO is a model's linear terms and couplings as rounded terms on bits, without the constant.
type QUBO struct {
	Linear     []float64
	Neighbours [][]Neighbour // each list is ascending
}

// NewQUBO writes the terms on one bit for each variable, which is the variable's own unless inverted says otherwise.
func NewQUBO(m *model.Model, inverted []bool) *QUBO {
	n, values := m.Variables(), m.Values()
	q := &QUBO{Linear: make([]float64, n), Neighbours: make([][]Neighbour, n)}
	// The variable is base + rise × bit. These factors are 0, 1 or 2 in size, so products are exact, fused or not.
	base, rise, degrees := make([]float64, n), make([]float64, n), make([]int, n)
	for v := range n {
		if base[v], rise[v] = float64(values[0]), float64(values[1]-values[0]); inverted[v] {
			base[v], rise[v] = float64(values[1]), -rise[v]
		}
		q.Linear[v] = m.Linear.Float(v) * rise[v]
	}
	for _, pair := range m.Pairs {
		degrees[pair.I]++
		degrees[pair.J]++
	}
	room := make([]Neighbour, 2*len(m.Pairs))
	for v, degree := range degrees {
		q.Neighbours[v], room = room[:0:degree], room[degree:]
	}
	for k, pair := range m.Pairs {
		i, j, weight := pair.I, pair.J, m.Couplings.Float(k)
		q.Linear[i] += weight * rise[i] * base[j]
		q.Linear[j] += weight * rise[j] * base[i]
		q.Neighbours[i] = append(q.Neighbours[i], Neighbour{j, weight * rise[i] * rise[j]})
		q.Neighbours[j] = append(q.Neighbours[j], Neighbour{i, weight * rise[i] * rise[j]})
	}
	return q
}

// Coupling returns the coupling of two variables, or 0.
func (q *QUBO) Coupling(v, other int32) float64 {
	list := q.Neighbours[v]
	for len(list) > 1 {
		if half := len(list) / 2; list[half].Variable <= other {
			list = list[half:]
		} else {
			list = list[:half]
		}
	}
	if len(list) == 1 && list[0].Variable == other {
		return list[0].Coupling
	}
	return 0
}
