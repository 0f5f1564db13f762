package symmetry_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fairenum/internal/closure/symmetry"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

func find(m *model.Model, shown model.Projection, scope symmetry.Scope) *symmetry.Group {
	return symmetry.Find(m, symmetry.Mirrors(m), shown, scope, model.Int{})
}

// mapping is a signed permutation: the image of each variable's positive literal.
type mapping []model.Literal

func (p mapping) literal(l model.Literal) model.Literal { return p[l.Variable()] ^ (l&1 ^ 1) }

func (p mapping) index(state int) (image int) {
	for v, to := range p {
		if (state>>v&1 == 1) == to.Value() {
			image |= 1 << to.Variable()
		}
	}
	return image
}

func eachMapping(n int, p mapping, visit func(mapping)) {
	if len(p) == n {
		visit(p)
		return
	}
	for l := range model.Literal(2 * n) {
		if !slices.Contains(p, l) && !slices.Contains(p, l.Negated()) {
			eachMapping(n, append(p, l), visit)
		}
	}
}

// symmetric returns a model with a few terms of the given kinds and their images under the powers of a random mapping,
// which is returned too. The images are written as they come, so the model's coefficients need not look alike.
func symmetric(t *testing.T, random *rand.Rand, vartype model.Vartype, n int, kinds model.Terms) (*model.Model, mapping) {
	t.Helper()
	var p mapping
	for _, v := range random.Perm(n) {
		p = append(p, model.NewLiteral(v, random.IntN(4) > 0))
	}
	powers := []mapping{p}
	for {
		next := slices.Clone(powers[len(powers)-1])
		for v := range next {
			next[v] = p.literal(next[v])
		}
		if slices.Equal(next, p) {
			break
		}
		powers = append(powers, next)
	}
	seed := modeltest.Mixed(t, random, model.Spin, n, kinds, modeltest.Whole(2))
	var b model.Builder
	for _, power := range powers {
		addImage(t, &b, seed, power, vartype)
	}
	m, err := b.Build(model.Shape{Kind: model.Quadratic, Vartype: vartype, Labels: model.IndexLabels(0, n)})
	require.NoError(t, err)
	return m, p
}

// addImage adds the image of a model of spins. For bits, it reads each product as one of literals.
func addImage(t *testing.T, b *model.Builder, m *model.Model, p mapping, vartype model.Vartype) {
	t.Helper()
	whole := func(value model.Int) *model.Decimal { return &model.Decimal{Mantissa: value} }
	var addProduct func(weight model.Int, done []int32, rest ...int32)
	addProduct = func(weight model.Int, done []int32, rest ...int32) {
		if len(rest) == 0 {
			require.NoError(t, b.AddProduct(done, *whole(weight)))
			return
		}
		to := p[rest[0]]
		if !to.Value() {
			if vartype == model.Binary {
				addProduct(weight, done, rest[1:]...)
			}
			weight = weight.Neg()
		}
		addProduct(weight, append(slices.Clip(done), int32(to.Variable())), rest[1:]...)
	}
	for v := range m.Variables() {
		addProduct(m.Linear.At(v), nil, int32(v))
	}
	for k, pair := range m.Pairs {
		addProduct(m.Couplings.At(k), nil, pair.I, pair.J)
	}
	for k := range m.ProductEnds {
		addProduct(m.ProductWeights.At(k), nil, m.Product(k)[:min(4, len(m.Product(k)))]...)
	}
	image := func(literals []model.Literal) (images []model.Literal) {
		for _, l := range literals {
			images = append(images, p.literal(l))
		}
		return images
	}
	for c := range m.ClauseEnds {
		require.NoError(t, b.AddClause(image(m.Clause(c)), *whole(m.Penalties.At(c))))
	}
	for _, c := range m.Constraints {
		condition := model.Condition{Cost: whole(c.Cost)}
		if c.Hard {
			condition.Cost = nil
		}
		var literals []model.Literal
		for _, monomial := range c.Monomials {
			condition.Summands = append(condition.Summands, model.Summand{Literals: image(monomial.Literals), Coefficient: *whole(monomial.Weight)})
			literals = append(literals, image(monomial.Literals)...)
		}
		if least, most := c.Range(); !c.Parity {
			if c.Low != least {
				condition.Low = whole(c.Low)
			}
			if c.High != most {
				condition.High = whole(c.High)
			}
			require.NoError(t, b.AddConstraint(condition))
		} else if len(literals) > 0 {
			require.NoError(t, b.AddParity("", literals, condition.Cost))
		}
	}
}

func energies(m *model.Model) []model.Int {
	all := make([]model.Int, 1<<m.Variables())
	for index := range all {
		all[index] = m.Energy(modeltest.State(index, m.Variables()))
	}
	return all
}

func allStates(n int, shown model.Projection) *model.StateSet {
	set := model.NewProjectedSet(n, shown)
	for index := range 1 << n {
		set.Add(modeltest.State(index, n))
	}
	return set
}

func randomProjection(random *rand.Rand, n int) model.Projection {
	var shown []int32
	for v := range int32(n) {
		if random.IntN(3) > 0 {
			shown = append(shown, v)
		}
	}
	return model.NewProjection(n, shown)
}

func TestSymmetriesKeepEveryEnergyAndIncludeThePlantedOne(t *testing.T) {
	const n = 7
	generators := 0
	for seed := range uint64(1260) {
		random := rand.New(rand.NewPCG(seed, 1))
		m, planted := symmetric(t, random, []model.Vartype{model.Spin, model.Binary}[seed%2], n, model.Terms(1+seed/2%63))
		for _, scope := range []symmetry.Scope{symmetry.AllStates, symmetry.FeasibleStates} {
			group, energy := find(m, nil, scope), energies(m)
			orbits, err := group.Orbits(t.Context(), allStates(n, nil))
			require.NoError(t, err)
			require.False(t, group.CutShort || orbits.MaySplit, "seed %d", seed)
			generators += len(group.Generators)
			first := map[int32]model.Int{}
			for index, orbit := range orbits.Of {
				if _, seen := first[orbit]; !seen {
					first[orbit] = energy[index]
				}
				if first[orbit] != energy[index] && (group.Scope == symmetry.AllStates || !m.Infeasible(first[orbit]) || !m.Infeasible(energy[index])) {
					t.Fatalf("seed %d: the energies %s and %s share an orbit", seed, first[orbit], energy[index])
				}
				if orbit != orbits.Of[planted.index(index)] && !m.Infeasible(energy[index]) {
					t.Fatalf("seed %d, scope %d: the planted symmetry is missing", seed, scope)
				}
			}
		}
	}
	require.Greater(t, generators, 2500)
}

// Terms of up to four variables have a form that is unique for the function, so there the group is that of the energy itself.
func TestGroupAndOrbitsAreThoseOfBruteForce(t *testing.T) {
	const n = 5
	orders := map[int]bool{}
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 2))
		vartype, kinds := []model.Vartype{model.Spin, model.Binary}[seed%2], model.Terms(1+seed/2%31)
		m, _ := symmetric(t, random, vartype, n, kinds)
		if seed%5 == 0 {
			m = modeltest.Mixed(t, random, vartype, n, 1+kinds%7, modeltest.Whole(1))
		}
		var shown model.Projection
		if seed%3 == 0 {
			shown = randomProjection(random, n)
		}
		energy, set := energies(m), allStates(n, shown)
		numbers := make([]int, len(energy))
		for index := range numbers {
			numbers[index], _ = set.Find(modeltest.State(index, n))
		}
		lowest, actions := slices.Repeat([]int{len(energy)}, set.Len()), map[string]bool{} // by projection: the first of its orbit
		eachMapping(n, nil, func(p mapping) {
			var action []model.Literal
			for v, to := range p {
				if shown.Shows(v) != shown.Shows(to.Variable()) {
					return
				} else if shown.Shows(v) {
					action = append(action, to)
				}
			}
			for index := range energy {
				if energy[p.index(index)] != energy[index] {
					return
				}
			}
			actions[fmt.Sprint(action)] = true
			for index, number := range numbers {
				lowest[number] = min(lowest[number], numbers[p.index(index)])
			}
		})
		group := find(m, shown, symmetry.AllStates)
		require.Equal(t, fmt.Sprint(len(actions)), group.Order.String(), "seed %d", seed)
		orders[len(actions)] = true

		// Half of the states: two of them may be related only through others.
		part, classes, want := model.NewProjectedSet(n, shown), map[int]int32{}, []int32{}
		for _, number := range random.Perm(set.Len())[:(set.Len()+1)/2] {
			if _, seen := classes[lowest[number]]; !seen {
				classes[lowest[number]] = int32(len(classes))
			}
			part.Add(set.At(number))
			want = append(want, classes[lowest[number]])
		}
		whole := 0 // states in the part's classes
		for number := range set.Len() {
			if _, met := classes[lowest[number]]; met {
				whole++
			}
		}
		orbits, err := group.Orbits(t.Context(), part)
		require.NoError(t, err)
		require.Equal(t, symmetry.Orbits{Of: want, Count: len(classes), Closed: orbits.Closed}, orbits, "seed %d", seed)
		if len(group.Mirrors) == 0 { // the images under those are not looked for
			require.Equal(t, whole == part.Len(), orbits.Closed, "seed %d", seed)
		}
	}
	require.Greater(t, len(orders), 15, slices.Sorted(maps.Keys(orders)))
}
