package symmetry

import (
	"math/bits"

	"fairenum/internal/model"
)

const (
	cycleStepsPerTerm = 100
	mostCycleSteps    = 80 << 20
)

// addCycles mixes into each colour how frustrated the variable's triangles and squares are, and reports
// whether that was cheap enough. In a spin glass with bonds of one size, neighbours alone cannot tell spins apart.
//
// Both ways work from the sum, over the paths of two bonds between two variables, of the product of their signs.
func addCycles(m *model.Model, colours []uint64) bool {
	n, incidence := m.Variables(), m.Incidence()
	byPaths, byRows := 0, n*n*((n+63)/64)/2
	if n > 1<<12 {
		byRows = mostCycleSteps + 1
	}
	for v := range n {
		byPaths += len(incidence.Pairs(v)) * len(incidence.Pairs(v))
	}
	switch {
	case min(byPaths, byRows) > min(cycleStepsPerTerm*m.Size(), mostCycleSteps):
		return false
	case byPaths < byRows:
		addCyclesByPaths(m, incidence, colours)
	default:
		addCyclesByRows(m, colours)
	}
	return true
}

func bondSign(m *model.Model, k int) int32 {
	if m.Couplings.Float(k) < 0 {
		return -1
	}
	return 1
}

func squaresColour(paths int32) uint64 { return mix(uint64(max(paths, -paths))) }

func trianglesColour(paths, bond int32) uint64 { return mix(uint64(paths*bond) + 1<<32) }

func addCyclesByPaths(m *model.Model, incidence *model.Incidence, colours []uint64) {
	signs, paths := make([]int32, len(m.Pairs)), make([]int32, len(colours))
	for k := range signs {
		signs[k] = bondSign(m, k)
	}
	var ends []int
	for v := range colours {
		ends = ends[:0]
		for _, k := range incidence.Pairs(v) {
			middle := m.Pairs[k].Other(v)
			for _, next := range incidence.Pairs(middle) {
				end := m.Pairs[next].Other(middle)
				paths[end] += signs[k] * signs[next]
				ends = append(ends, end)
			}
		}
		for _, k := range incidence.Pairs(v) {
			colours[v] += trianglesColour(paths[m.Pairs[k].Other(v)], signs[k])
		}
		for _, end := range ends {
			if paths[end] != 0 {
				colours[v] += squaresColour(paths[end])
				paths[end] = 0
			}
		}
	}
}

func addCyclesByRows(m *model.Model, colours []uint64) {
	type word struct{ bonded, negative uint64 }
	width := (len(colours) + 63) / 64
	rows := make([]word, len(colours)*width)
	for k, pair := range m.Pairs {
		negative := uint64(1-bondSign(m, k)) / 2
		for _, ends := range [2][2]int32{{pair.I, pair.J}, {pair.J, pair.I}} {
			w := &rows[int(ends[0])*width+int(ends[1]/64)]
			w.bonded, w.negative = w.bonded|1<<(ends[1]%64), w.negative|negative<<(ends[1]%64)
		}
	}
	for v := range colours {
		row := rows[v*width:][:width]
		for u := range v {
			var paths int32
			for i, other := range rows[u*width:][:width] {
				both := row[i].bonded & other.bonded
				paths += int32(bits.OnesCount64(both) - 2*bits.OnesCount64(both&(row[i].negative^other.negative)))
			}
			w := row[u/64]
			colour := squaresColour(paths) + trianglesColour(paths, int32(w.bonded>>(u%64)&1)-2*int32(w.negative>>(u%64)&1))
			colours[v] += colour
			colours[u] += colour
		}
	}
}
