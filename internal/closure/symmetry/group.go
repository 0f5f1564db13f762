package symmetry

import (
	"math/big"
	"slices"

	"fairenum/internal/model"
)

const (
	mostColouredSize = 8 << 20 // of a quadratic model whose variables are told apart by colours
	mostSearchedSize = 600_000 // of a model that is searched, without its variables
	mostOrderBits    = 4096
)

// Scope says of which states a symmetry must keep the energy.
type Scope int

// Among FeasibleStates, a hard constraint that is repeated or implied hides no symmetry.
const (
	AllStates Scope = iota
	FeasibleStates
)

// Group is the symmetries that were found. Under a projection they keep the set of shown variables,
// and those that change only hidden ones are left out. It never changes.
type Group struct {
	Mirrors    [][]int32   // components that may be flipped; each generator maps them onto each other
	Generators []Generator // with the mirrors, they generate the group
	Order      *big.Int    // nil if the search was cut short, or if it has over a thousand digits or so
	CutShort   bool        // there may be more symmetries
	Scope      Scope       // AllStates where that is known to hold, even if less was asked

	Rounded     bool // the generators keep energies only up to rounding
	MayHideMore bool // the numbers of a constraint may be rounded, and so hide a symmetry

	variables int
	shown     model.Projection
}

// Flips reports whether some symmetry flips a variable.
func (g *Group) Flips() bool {
	for _, generator := range g.Generators {
		for _, mapping := range generator {
			if !mapping.To.Value() {
				return true
			}
		}
	}
	return len(g.Mirrors) > 0
}

// Find searches for symmetries within a bounded number of steps. The mirrors are those that Mirrors returns.
// Rounding is how far the rounding of the model's weights can have split a tie.
func Find(m *model.Model, mirrors [][]int32, shown model.Projection, scope Scope, rounding model.Int) *Group {
	plain := Group{Mirrors: ShownMirrors(mirrors, shown), CutShort: true, variables: m.Variables(), shown: shown}
	var colours []uint64
	if m.HasOnly(quadratic) && m.Size() <= mostColouredSize {
		c := newColouring(m, shown, rounding)
		if apart := c.separate(); apart {
			plain.CutShort, plain.Order = false, order(nil, len(plain.Mirrors), len(plain.onlyShown(c.unused)))
			return &plain
		} else if len(c.colours)-len(c.unused) > mostUsed {
			return &plain
		}
		colours = c.colours
	}
	if !m.HasOnly(understood) || m.Size()-m.Variables() > mostSearchedSize {
		return &plain
	}
	search := func(narrow bool) (_ *Group, explained bool) {
		g, f := plain, newForm(m, scope)
		moved, explained := f.evenOut(rounding, narrow)
		g.search(f, colours)
		g.Rounded, g.MayHideMore = moved && len(g.Generators) > 0, hasRoundedConstraint(m)
		return &g, explained
	}
	wide, explained := search(false)
	if explained || !wide.Rounded {
		return wide
	}
	// The wide group has every symmetry that rounding can have hidden, and perhaps false ones. The narrow one has no false one.
	narrow, _ := search(true)
	narrow.CutShort = narrow.CutShort || wide.Order == nil || narrow.Order == nil || wide.Order.Cmp(narrow.Order) != 0
	return narrow
}

func (g *Group) search(f *form, colours []uint64) {
	drawn := newColouredGraph(f, g.shown, colours)
	if drawn == nil {
		return
	}
	s := newSearch(drawn, newVerifier(f))
	s.run()
	generators := mergeSwaps(s.generators, s.verifier)
	index, unused := newMirrorIndex(g.Mirrors, g.variables), g.onlyShown(drawn.unused)
	for _, v := range unused {
		if mirror := index.of[v]; mirror == 0 || len(g.Mirrors[mirror-1]) > 1 { // its terms cancel
			generators = append(generators, flipOf([]int32{v}))
		}
	}
	g.setGenerators(generators, index)
	if g.CutShort, g.Scope = s.cutShort, f.scope; !g.CutShort {
		g.Order = order(s.shownOrbits(), len(unused), len(unused))
	}
}

func (g *Group) onlyShown(variables []int32) []int32 {
	return slices.DeleteFunc(variables, func(v int32) bool { return !g.shown.Shows(int(v)) })
}

// setGenerators leaves out what the mirrors generate. Where terms cancel, a generator may map a mirror
// to something else, and then the mirrors become generators like any other.
func (g *Group) setGenerators(generators []Generator, index mirrorIndex) {
	for _, generator := range generators {
		keepsMirrors, onlyMirrors := index.classify(generator)
		if !keepsMirrors {
			for _, mirror := range g.Mirrors {
				generators = append(generators, flipOf(mirror))
			}
			g.Mirrors, g.Generators = nil, generators
			return
		} else if !onlyMirrors {
			g.Generators = append(g.Generators, generator)
		}
	}
}

// order returns the product of the orbits' sizes, 2^flips and permuted!, or nil if that is too long.
func order(orbits []int32, flips, permuted int) *big.Int {
	if max(flips, permuted) > mostOrderBits {
		return nil
	}
	product := new(big.Int).MulRange(1, int64(permuted))
	product.Lsh(product, uint(flips))
	for _, size := range orbits {
		if product.BitLen() <= mostOrderBits {
			product.Mul(product, big.NewInt(int64(size)))
		}
	}
	if product.BitLen() > mostOrderBits {
		return nil
	}
	return product
}
