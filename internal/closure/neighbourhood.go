package closure

import (
	"math"
	"slices"
	"sync"

	"fairenum/internal/closure/symmetry"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
)

// Neighbourhood knows a model's cheap moves: one flip, two flips that share a term, the exchange of two rows
// of a permutation, the flip of a whole mirror, and the model's other symmetries. It is safe for concurrent use.
type Neighbourhood struct {
	model       *model.Model
	spins       bool
	shown       model.Projection
	rounding    model.Int
	incidence   *model.Incidence
	constraints []constraint
	mirrors     [][]int32 // the connected components whose flip changes the projection and no energy
	costError   float64   // bounds the error of a cost in floating point
	discounts   []float64 // by variable: the most that a pair can cost less than its two flips

	// reversible says that a flip, a pair or an exchange is found from the state that it leads to as well.
	reversible bool
	longTerms  bool // not every pair that shares a term can be tried

	tables func() []structure.Table
	groups map[groupKind]func() *symmetry.Group
}

// groupKind says which symmetries are wanted.
type groupKind struct {
	scope symmetry.Scope
	exact bool // none that holds only up to rounding
}

// understood is the terms whose costs are known here. With any other, moves are still tried and
// judged by their exact energies, but no free variable is claimed.
const understood = model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms

// NewNeighbourhood prepares a model, whose states are told apart by the projection. Rounding is how far
// the rounding of its weights can have split a tie. What takes a search waits until it is needed.
func NewNeighbourhood(m *model.Model, shown model.Projection, rounding model.Int) *Neighbourhood {
	nb := &Neighbourhood{
		model: m, spins: m.Vartype == model.Spin, shown: shown, rounding: rounding, incidence: m.Incidence(), constraints: newConstraints(m),
		mirrors: symmetry.ShownMirrors(symmetry.Mirrors(m), shown), groups: map[groupKind]func() *symmetry.Group{},
		tables: sync.OnceValue(func() []structure.Table { return findTables(m) }),
	}
	for _, scope := range []symmetry.Scope{symmetry.AllStates, symmetry.FeasibleStates} {
		for exact, width := range map[bool]model.Int{false: rounding, true: {}} {
			nb.groups[groupKind{scope, exact}] = sync.OnceValue(func() *symmetry.Group { return symmetry.Find(m, nb.mirrors, shown, scope, width) })
		}
	}
	nb.longTerms = m.HasLongTerms()
	nb.reversible = shown == nil && !nb.longTerms && !slices.ContainsFunc(nb.constraints, func(k constraint) bool { return k.wide || k.long })
	if m.Planes() > 1 {
		nb.costError = math.Ldexp(1, m.Planes()*model.PlaneBits-30)
	}
	nb.findDiscounts()
	if len(nb.constraints) > 0 { // their costs are in no plane
		nb.costError += math.Ldexp(slices.Max(append(nb.discounts, 0)), -44)
	}
	return nb
}

func (nb *Neighbourhood) findDiscounts() {
	m, values := nb.model, nb.model.Values()
	step := float64(values[1] - values[0])
	nb.discounts = make([]float64, m.Variables())
	for v := range nb.discounts {
		for _, k := range nb.incidence.Pairs(v) {
			nb.discounts[v] = max(nb.discounts[v], step*step*math.Abs(m.Couplings.Float(int(k))))
		}
		for _, c := range nb.incidence.Clauses(v) {
			nb.discounts[v] += math.Abs(m.Penalties.Float(int(c)))
		}
		for _, k := range nb.incidence.Products(v) {
			nb.discounts[v] += step * step * math.Abs(m.ProductWeights.Float(int(k)))
		}
		for _, c := range nb.incidence.Constraints(v) {
			nb.discounts[v] += 2 * nb.constraints[c].cost
		}
	}
}

// group returns the symmetries of the states that have this energy or a lower one.
func (nb *Neighbourhood) group(energy model.Int, exact bool) *symmetry.Group {
	if nb.model.Infeasible(energy) {
		return nb.groups[groupKind{symmetry.AllStates, exact}]()
	}
	return nb.groups[groupKind{symmetry.FeasibleStates, exact}]()
}

// Symmetry returns how many states the model's mirrors make of any one. Other symmetries may map a state to itself, so they do not count.
func (nb *Neighbourhood) Symmetry() float64 { return math.Ldexp(1, min(len(nb.mirrors), 1000)) }

// FreeVariables returns those whose flip keeps the energy of s, whether shown or not.
func (nb *Neighbourhood) FreeVariables(s model.State) (free []int32) {
	if !nb.model.HasOnly(understood) {
		return nil
	}
	costs := nb.newCosts()
	costs.measure(s)
	for v, cost := range costs.flip {
		if cost == 0 && !slices.ContainsFunc(nb.incidence.Constraints(v), func(c int32) bool { return nb.constraints[c].wide }) {
			free = append(free, int32(v))
		}
	}
	return free
}

// SeparateFreeVariables returns free variables of s that share no term, so that they can be flipped in any combination.
func (nb *Neighbourhood) SeparateFreeVariables(s model.State) []int32 { return nb.separateFree(s, nil) }

func (nb *Neighbourhood) separateFree(s model.State, among model.Projection) (separate []int32) {
	blocked := make([]bool, nb.model.Variables())
	for _, v := range nb.FreeVariables(s) {
		if !blocked[v] && among.Shows(int(v)) {
			separate = append(separate, v)
			nb.incidence.Neighbours(nb.model, int(v), func(neighbour int) { blocked[neighbour] = true })
		}
	}
	return separate
}

// Log2Degeneracy returns k such that at least 2^k states, or projections, share the energy of s:
// by separate free variables, and by mirrors that show more than those.
func (nb *Neighbourhood) Log2Degeneracy(s model.State) int {
	separate := nb.separateFree(s, nb.shown)
	count := len(separate)
	for _, mirror := range nb.mirrors {
		if slices.ContainsFunc(mirror, func(v int32) bool {
			_, counted := slices.BinarySearch(separate, v)
			return nb.shown.Shows(int(v)) && !counted
		}) {
			count++
		}
	}
	return count
}
