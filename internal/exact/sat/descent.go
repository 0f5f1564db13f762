package sat

import (
	"math"
	"slices"

	"fairenum/internal/exact/method"
)

// mostDescentWork caps the allowance of which descend gets a share.
const mostDescentWork = 250e6

// descend looks for a witness that lowers the bound, so that a loose one does not lead to counting
// poor states. Its share of the work falls with the number of given literals.
func (s *search) descend(p *method.Problem, f *formula, bound int64, given []literal, b *budget) (found bool) {
	allowance, wanted := min(s.allowed, mostDescentWork)/int64(4+2*len(given)), bound-s.slack-1
	// Hard clauses are best treated as such even if the bound does not yet demand it.
	costs := slices.Clone(p.Penalties)
	for _, weight := range p.Linear {
		costs = append(costs, max(weight, -weight))
	}
	for _, t := range p.Terms {
		costs = append(costs, t.Weight)
	}
	if soft := sumBelowHeaviest(costs); soft < wanted && soft < slices.Max(costs) {
		b.until = b.spent() + allowance
		if s.improve(newSolver(newFormula(p, soft, s.path), soft, given, lemmas{}, b, s.limits)) {
			return true
		}
	}
	b.until = b.spent() + allowance
	return wanted >= f.base && s.improve(newSolver(f, wanted, given, lemmas{}, b, s.limits))
}

func sumBelowHeaviest(penalties []int64) (sum int64) {
	heaviest := slices.Max(penalties)
	for _, penalty := range penalties {
		if penalty < heaviest {
			sum += penalty
		}
	}
	return sum
}

// improve finds ever cheaper witnesses. It needs a solver of its own, since what that learns excludes the ties.
func (s *search) improve(strict *solver) (found bool) {
	if strict == nil {
		return false
	}
	for scope := strict.relevant(); strict.assume() && strict.solve(scope, s.witness, math.MaxInt) == satisfied; {
		found, s.energy = true, strict.base+strict.costOf(scope, s.witness)
		strict.retract()
		if strict.bound = s.energy - 1; strict.exhausted() {
			break
		}
	}
	return found
}
