package elimination

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

func newProblem(tb testing.TB, m *model.Model, tolerance model.Int) *method.Problem {
	tb.Helper()
	p, err := method.NewProblem(m, tolerance)
	require.NoError(tb, err)
	return p
}

// solve returns what one search of everything offers.
func solve(tb testing.TB, p *method.Problem, m method.Method) (groups []method.Group, work int64) {
	tb.Helper()
	meter := method.NewMeter(tb.Context(), math.MaxInt64)
	found := method.NewCollector(p, method.NoThreshold, meter)
	rest, err := m.Search(method.Whole, 1, found, meter)
	require.NoError(tb, err)
	require.Empty(tb, rest)
	return found.Groups(), meter.Spent()
}

// network is a graph to put weights on.
type network struct {
	vertices int
	edges    []model.Pair
}

// lattice joins each site to those at the offsets, given as rows and columns.
func lattice(rows, columns int, periodic bool, offsets ...[2]int) network {
	g := network{vertices: rows * columns}
	for site := range g.vertices {
		for _, offset := range offsets {
			row, column := site/columns+offset[0], site%columns+offset[1]
			if periodic || row < rows && column >= 0 && column < columns {
				g.join(site, row%rows*columns+(column+columns)%columns)
			}
		}
	}
	return g
}

func square(rows, columns int) network {
	return lattice(rows, columns, false, [2]int{0, 1}, [2]int{1, 0})
}

func torus(side int) network { return lattice(side, side, true, [2]int{0, 1}, [2]int{1, 0}) }

func kings(side int) network {
	return lattice(side, side, false, [2]int{0, 1}, [2]int{1, -1}, [2]int{1, 0}, [2]int{1, 1})
}

func chimera(side int) network {
	g := network{vertices: 8 * side * side}
	for cell := range side * side {
		for i := range 4 {
			for j := range 4 {
				g.join(8*cell+i, 8*cell+4+j)
			}
			if cell+side < side*side {
				g.join(8*cell+i, 8*(cell+side)+i)
			}
			if (cell+1)%side != 0 {
				g.join(8*cell+4+i, 8*(cell+1)+4+i)
			}
		}
	}
	return g
}

func scattered(random *rand.Rand, vertices, edges int) network {
	g := network{vertices: vertices}
	for range edges {
		i := random.IntN(vertices)
		g.join(i, (i+1+random.IntN(vertices-1))%vertices)
	}
	return g
}

// wheel is a ring whose vertices are all joined to vertex 0.
func wheel(spokes int) network {
	g := network{vertices: spokes + 1}
	for i := 1; i <= spokes; i++ {
		g.join(0, i)
		g.join(i, i%spokes+1)
	}
	return g
}

func (g *network) join(i, j int) { g.edges = append(g.edges, model.Pair{I: int32(i), J: int32(j)}) }

func (g network) shuffled(random *rand.Rand) network {
	names, renamed := random.Perm(g.vertices), network{vertices: g.vertices}
	for _, edge := range g.edges {
		renamed.join(names[edge.I], names[edge.J])
	}
	return renamed
}

// diluted keeps each edge with a chance.
func (g network) diluted(random *rand.Rand, chance float64) network {
	kept := network{vertices: g.vertices}
	for _, edge := range g.edges {
		if random.Float64() < chance {
			kept.edges = append(kept.edges, edge)
		}
	}
	return kept
}

// glass returns spins whose couplings have either sign and a size from 1 to the largest.
func (g network) glass(tb testing.TB, random *rand.Rand, largest int64) *method.Problem {
	tb.Helper()
	var b model.Builder
	for _, edge := range g.edges {
		weight := (1 + random.Int64N(largest)) * (2*random.Int64N(2) - 1)
		if err := b.AddTerm(int(edge.I), int(edge.J), model.NewDecimal(weight)); err != nil {
			tb.Fatal(err)
		}
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: model.Spin, Labels: model.IndexLabels(0, g.vertices)})
	require.NoError(tb, err)
	return newProblem(tb, m, model.Int{})
}

func (g network) independentSets(tb testing.TB) *method.Problem {
	tb.Helper()
	m, err := model.Graph{Labels: model.IndexLabels(0, g.vertices), Edges: g.edges}.IndependentSets()
	require.NoError(tb, err)
	return newProblem(tb, m, model.Int{})
}
