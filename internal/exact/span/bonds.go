package span

import (
	"errors"
	"math/bits"

	"fairenum/internal/exact/method"
	"fairenum/internal/model"
)

// Bonds is a model made ready for contraction. It is safe for concurrent use.
type Bonds struct {
	model     *model.Model
	problem   *method.Problem
	tolerance model.Int
	pinned    []bool // by variable: as a spin it has a field, or it is in a clause

	finer *Bonds // nil unless the tolerance has let the weights be rounded so far that they hide the optimum
}

// NewBonds prepares a model whose answer reaches tolerance above its optimum, which is sought to within ties.
func NewBonds(m *model.Model, tolerance, ties model.Int) (*Bonds, error) {
	if !m.HasOnly(model.LinearTerms | model.CouplingTerms | model.ClauseTerms) {
		return nil, errors.New("the model has a kind of term that cannot be contracted")
	}
	p, err := method.NewProblem(m, tolerance)
	if err != nil {
		return nil, err
	}
	b, fields := &Bonds{model: m, problem: p, tolerance: tolerance, pinned: make([]bool, p.Variables)}, make([]int64, p.Variables)
	for k, pair := range m.Pairs {
		fields[pair.I] += p.Couplings[k]
		fields[pair.J] += p.Couplings[k]
	}
	for v, weight := range p.Linear {
		b.pinned[v] = 2*weight+fields[v] != 0
	}
	for _, literal := range m.Literals {
		b.pinned[literal.Variable()] = true
	}
	if p.HidesOptimum(ties) {
		b.finer, err = NewBonds(m, ties, ties)
	}
	return b, err
}

// passWork is the counted work of going through the model once, to contract it and plan the result.
func (b *Bonds) passWork() int64 {
	const fixedWork, termWork = 20_000, 40
	return fixedWork + termWork*int64(b.model.Size())
}

// Patterns sorts the variables by the states in which they differ from the first.
type Patterns struct {
	*Bonds
	base     model.State
	patterns []int32 // by variable; 0 is for those that never differ
	sizes    []int32 // by pattern; the first has one more, for the variable that never changes
	released []bool  // by variable: none of its bonds is contracted

	differing []int32 // by pattern, within one call of Add; negative once it names the new pattern
	flipped   []int32
}

// NewPatterns returns the patterns of one state.
func (b *Bonds) NewPatterns(first model.State) *Patterns {
	n := b.problem.Variables
	return &Patterns{
		Bonds: b, base: append(model.State{}, first...), patterns: make([]int32, n), released: make([]bool, n),
		sizes: []int32{int32(n) + 1}, differing: make([]int32, n+1),
	}
}

// Add takes in one more state.
func (p *Patterns) Add(s model.State) {
	p.flipped = p.flipped[:0]
	for at, own := range s {
		for difference := own ^ p.base[at]; difference != 0; difference &= difference - 1 {
			v := int32(8*at + 7 - bits.TrailingZeros8(difference))
			p.flipped = append(p.flipped, v)
			p.differing[p.patterns[v]]++
		}
	}
	var split []int32
	for _, v := range p.flipped {
		old := p.patterns[v]
		if count := p.differing[old]; count == p.sizes[old] {
			p.differing[old] = 0 // it flips as a whole, and stays one
		} else if count > 0 {
			p.differing[old], split = -int32(len(p.sizes)), append(split, old)
			p.sizes[old] -= count
			p.sizes = append(p.sizes, count)
		}
		if p.differing[old] < 0 {
			p.patterns[v] = -p.differing[old]
		}
	}
	for _, old := range split {
		p.differing[old] = 0
	}
}

// Release keeps all bonds of the variables from being contracted.
func (p *Patterns) Release(variables []int32) {
	for _, v := range variables {
		p.released[v] = true
	}
}
