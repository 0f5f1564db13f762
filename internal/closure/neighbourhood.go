package closure

import (
	"math"

	"fairenum/internal/model"
)

// Neighbourhood knows a model's cheap moves: one flip, two flips that share a term, and the flip
// of a whole component that has no field. It is safe for concurrent use.
type Neighbourhood struct {
	model     *model.Model
	shown     model.Projection
	incidence *model.Incidence
	mirrors   [][]int32 // the connected components whose flip changes no energy
	rounding  float64   // bounds the error of a cost in floating point
	discounts []float64 // by variable: the most that a pair can cost less than its two flips
}

// understood is the terms whose costs are known here. With any other, moves are still tried and
// judged by their exact energies, but no symmetry and no free variable is claimed.
const understood = model.LinearTerms | model.CouplingTerms | model.ClauseTerms

// NewNeighbourhood prepares a model, whose states are told apart by the projection.
func NewNeighbourhood(m *model.Model, shown model.Projection) *Neighbourhood {
	nb := &Neighbourhood{model: m, shown: shown, incidence: m.Incidence()}
	if m.Planes() > 1 {
		nb.rounding = math.Ldexp(1, m.Planes()*model.PlaneBits-30)
	}
	nb.findDiscounts()
	if !m.HasOnly(understood) {
		return nb
	}
	seen := make([]bool, m.Variables())
	for first := range seen {
		if seen[first] {
			continue
		}
		seen[first] = true
		component, symmetric := []int32{int32(first)}, true
		for i := 0; i < len(component); i++ {
			v := int(component[i])
			symmetric = symmetric && nb.fieldless(v)
			nb.incidence.Neighbours(m, v, func(neighbour int) {
				if !seen[neighbour] {
					seen[neighbour], component = true, append(component, int32(neighbour))
				}
			})
		}
		if symmetric {
			nb.mirrors = append(nb.mirrors, component)
		}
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
	}
}

// fieldless reports whether the variable, written as a spin, is in couplings only.
func (nb *Neighbourhood) fieldless(variable int) bool {
	field := nb.model.Linear.At(variable).Lsh(1)
	if nb.model.Vartype == model.Binary {
		for _, k := range nb.incidence.Pairs(variable) {
			field = field.Add(nb.model.Couplings.At(int(k)))
		}
	}
	return field.Sign() == 0 && len(nb.incidence.Clauses(variable)) == 0
}

// Symmetry returns how many states the model's mirror symmetries make of any one.
func (nb *Neighbourhood) Symmetry() float64 { return math.Ldexp(1, min(len(nb.mirrors), 1000)) }

// FreeVariables returns those whose flip keeps the energy of s.
func (nb *Neighbourhood) FreeVariables(s model.State) (free []int32) {
	if !nb.model.HasOnly(understood) {
		return nil
	}
	costs := nb.newCosts()
	costs.measure(s)
	for v, cost := range costs.flip {
		if cost == 0 {
			free = append(free, int32(v))
		}
	}
	return free
}

// SeparateFreeVariables returns free variables of s that share no term, so that they can be flipped in any combination.
func (nb *Neighbourhood) SeparateFreeVariables(s model.State) (separate []int32) {
	blocked := make([]bool, nb.model.Variables())
	for _, v := range nb.FreeVariables(s) {
		if !blocked[v] {
			separate = append(separate, v)
			nb.incidence.Neighbours(nb.model, int(v), func(neighbour int) { blocked[neighbour] = true })
		}
	}
	return separate
}

// Log2Degeneracy returns k such that at least 2^k states share the energy of s: by separate free
// variables, and by mirrored components that are more than one of those.
func (nb *Neighbourhood) Log2Degeneracy(s model.State) int {
	count := len(nb.SeparateFreeVariables(s))
	for _, component := range nb.mirrors {
		if len(component) > 1 {
			count++
		}
	}
	return count
}
