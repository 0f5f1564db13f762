package dense

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model"
)

// With fewer variables exhaustive search is as quick, and with fewer neighbours on average elimination is.
const fewestVariables, fewestNeighbours = 33, 5

// limits shape the tree.
type limits struct {
	weakShare     float64 // of the largest mean square, below which a row counts as weak
	mostTreeSpins int
	eagerTree     bool // use it even where it does not pay
}

var defaultLimits = limits{weakShare: 1.0 / 8, mostTreeSpins: 18}

// search is the method, planned for one problem, whose energy is (Σ_ij couplings[i][j] s_i s_j + constant) / 8.
type search struct {
	limits
	problem   *method.Problem
	couplings matrix // the fields are those of one more spin, if there are any
	constant  int64

	// Many runs end before they need these.
	squares func() *squares
	tree    func() *tree
}

// Plan prepares a search by branch and bound. Its error says why the model does not suit it.
func Plan(_ context.Context, p *method.Problem) (method.Method, error) {
	s, err := plan(p, defaultLimits)
	switch {
	case err != nil:
		return nil, err
	case p.Variables < fewestVariables || 2*len(p.Couplings) < fewestNeighbours*p.Variables:
		return nil, errors.New("it is too small or too sparse for a bound by squares")
	}
	return s, nil
}

func plan(p *method.Problem, l limits) (*search, error) {
	if !p.Model.HasOnly(model.LinearTerms | model.CouplingTerms) {
		return nil, errors.New("it has a kind of term that a bound by squares does not understand")
	}
	fields, constant := settings.SpinFields(p)
	spins := p.Variables
	for _, field := range fields {
		if field != 0 {
			spins = p.Variables + 1
		}
	}
	if spins == 0 || spins > mostSpins {
		return nil, fmt.Errorf("its %d variables are too many for a bound by squares", p.Variables)
	}
	s := &search{limits: l, problem: p, couplings: newMatrix(spins), constant: 2 * constant}
	couple := func(i, j int, weight int64) { s.couplings[i][j], s.couplings[j][i] = float64(weight), float64(weight) }
	for k, pair := range p.Model.Pairs {
		couple(int(pair.I), int(pair.J), p.Couplings[k])
	}
	for v, field := range fields {
		if field != 0 {
			couple(v, p.Variables, field)
		}
	}
	s.squares = sync.OnceValue(func() *squares { return newSquares(s.couplings) })
	s.tree = sync.OnceValue(func() *tree {
		first, end := s.treeDepths()
		return newTree(s.squares(), first, end, min(end-s.squares().weakRows(s.weakShare), end-first))
	})
	return s, nil
}

func (s *search) spins() int { return len(s.couplings) }

// treeDepths returns those of the spins that the tree holds, which end with the first rows after the weak ones.
func (s *search) treeDepths() (first, end int) {
	end = min(s.squares().weakRows(s.weakShare)+keyRows, s.spins())
	return end - min((end+1)/2, s.mostTreeSpins), end
}

// limit returns a sum of squares that no state exceeds whose energy is at most the threshold.
func (s *search) limit(threshold int64) float64 {
	energy, constant := float64(8*float64(threshold)), float64(s.constant)
	return energy - constant + s.squares().shift + float64(roundingShare*(math.Abs(energy)+math.Abs(constant)))
}

// Name says what the method is.
func (s *search) Name() string { return "branch and bound on a sum of squares" }

// Cost returns 0, since the work depends on how much the bound rules out.
func (s *search) Cost() float64 { return 0 }
