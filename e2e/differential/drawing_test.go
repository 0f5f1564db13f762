package differential

import (
	"math/big"
	"math/rand/v2"
	"slices"
)

// dimension is one way in which cases differ. To add to it, add a row.
type dimension[T any] struct {
	name string
	rows []row[T]
}

type row[T any] struct {
	name  string
	often int // relative to the other rows
	value T
}

func (d dimension[T]) labels() (labels []string) {
	for _, r := range d.rows {
		labels = append(labels, d.name+": "+r.name)
	}
	return labels
}

// drawing is a case in the making.
type drawing struct {
	*rand.Rand
	*testCase
	pinned map[string][]string // for some dimensions, the only rows to draw from

	planted     state    // keeps all that must hold, unless the model is meant to be infeasible
	scale       *big.Int // a typical weight
	coefficient func(*drawing) *big.Int
	drawn       int // weights so far
}

// pick draws a row, among the named ones if any are, and notes it for the tally.
func pick[T any](d *drawing, from dimension[T], names ...string) T {
	var urn []row[T]
	for _, pinned := range [][]string{d.pinned[from.name], nil} { // the names go before what is pinned
		for _, r := range from.rows {
			if (names == nil || slices.Contains(names, r.name)) && (pinned == nil || slices.Contains(pinned, r.name)) {
				urn = append(urn, slices.Repeat([]row[T]{r}, r.often)...)
			}
		}
		if urn != nil {
			break
		}
	}
	r := oneOf(d, urn...)
	d.labels[from.name+": "+r.name] = true
	return r.value
}

func oneOf[T any](d *drawing, choices ...T) T { return choices[d.IntN(len(choices))] }
func (d *drawing) between(low, high int) int  { return low + d.IntN(high-low+1) }
func (d *drawing) oneIn(n int) bool           { return d.IntN(n) == 0 }

// sizes are ranges for the number of variables.
var sizes = dimension[[2]int]{"size", []row[[2]int]{
	{"tiny", 3, [2]int{1, 9}},
	{"small", 4, [2]int{10, 16}},
	{"medium", 4, [2]int{17, 48}},
	{"large", 1, [2]int{49, 140}},
}}

// joints are the most variables of an earlier block that a block's terms use.
var joints = dimension[int]{"blocks", []row[int]{{"apart", 1, 0}, {"joined by one variable", 1, 1}, {"joined by three", 1, 3}}}

func (d *drawing) drawModel() {
	d.family = pick(d, families)
	d.style = pick(d, styles, d.family.styles...)
	d.scale = d.style.scale(d)
	d.coefficient = pick(d, coefficients)
	d.maximize = pick(d, goals, d.family.goals...)
	size, joint, repeats := pick(d, sizes), pick(d, joints), pick(d, repetition)
	variables := d.between(size[0], size[1])
	var kinds []termKind
	for range d.between(1, 4) {
		kinds = append(kinds, pick(d, termKinds, d.family.terms...))
	}
	var shared []int
	for len(d.roles) < variables {
		if d.family.eachVariable == nil && d.oneIn(12) {
			d.addFreeVariable()
			continue
		}
		room := variables - len(d.roles)
		b := d.drawBlock(min(room, d.between(1, 6)), shared, kinds)
		copies := min(room/b.size-1, repeats*oneOf(d, 0, 0, 1, 2, variables/10))
		for range copies {
			d.addCopy(b)
		}
		if copies == 0 && !d.oneIn(4) {
			shared = nil
			for k := range min(joint, b.size) {
				shared = append(shared, b.first+k)
			}
		}
	}
	d.shares = make([]int, variables)
	if variables <= 64 && d.family.overall != nil {
		pick(d, overallKinds, append([]string{"none"}, d.family.overall...)...)(d)
	}
	if d.family.contradiction != nil && pick(d, contradictions) {
		b := &d.blocks[len(d.blocks)-1]
		b.terms, d.symmetries = append(b.terms, d.family.contradiction(d, literal{variable: b.first})...), nil
	}
	d.terms = d.allTerms()
	odd := func(t term) bool { return len(t.literals)%2 == 1 }
	if d.family.spins && !slices.ContainsFunc(d.terms, odd) {
		d.symmetries = append(d.symmetries, symmetry{flipped: d.Perm(variables)})
	}
	for _, place := range d.Perm(variables) {
		d.names = append(d.names, d.family.name(place))
	}
}

var (
	repetition     = dimension[int]{"copies", []row[int]{{"none", 1, 0}, {"some", 3, 1}}}
	goals          = dimension[bool]{"goal", []row[bool]{{"minimise", 2, false}, {"maximise", 1, true}}}
	contradictions = dimension[bool]{"contradiction", []row[bool]{{"none", 4, false}, {"added", 1, true}}}
)

func (d *drawing) addFreeVariable() {
	v := len(d.roles)
	d.blocks, d.roles, d.planted = append(d.blocks, block{first: v, size: 1}), append(d.roles, v), append(d.planted, 0)
	d.symmetries = append(d.symmetries, symmetry{flipped: []int{v}})
}

// drawBlock adds a block whose terms may use the shared variables. Each has one of the block's own.
func (d *drawing) drawBlock(size int, shared []int, kinds []termKind) block {
	b, pool := block{first: len(d.roles), size: size}, slices.Clone(shared)
	for v := b.first; v < b.first+size; v++ {
		pool, d.roles, d.planted = append(pool, v), append(d.roles, v), append(d.planted, byte(d.IntN(2)))
		if d.family.eachVariable != nil {
			b.terms = append(b.terms, d.family.eachVariable(d, []int{v}))
		}
	}
	for range d.between(size, 2*size+1) {
		d.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
		own := slices.IndexFunc(pool, func(v int) bool { return v >= b.first })
		pool[0], pool[own] = pool[own], pool[0]
		kind := oneOf(d, kinds...)
		if len(pool) < kind.fewest {
			continue
		}
		t := kind.draw(d, pool[:d.between(kind.fewest, min(kind.most, len(pool)))])
		repeats := func(u term) bool {
			return u.shape == t.shape && slices.Equal(slices.Sorted(slices.Values(u.variables())), slices.Sorted(slices.Values(t.variables())))
		}
		if t.shape != product && t.shape != cut || !slices.ContainsFunc(b.terms, repeats) {
			b.terms = append(b.terms, t)
		}
	}
	d.blocks = append(d.blocks, b)
	return b
}

func (d *drawing) addCopy(original block) {
	b := block{first: len(d.roles), size: original.size}
	for _, t := range original.terms {
		if t = t.moved(original.first, b.first-original.first); t.weight != nil && d.style.again != nil {
			t.weight = d.style.again(d, t.weight)
		}
		b.terms = append(b.terms, t)
	}
	for v := original.first; v < original.first+b.size; v++ {
		d.roles, d.planted = append(d.roles, v), append(d.planted, d.planted[v])
	}
	d.blocks, d.symmetries = append(d.blocks, b), append(d.symmetries, symmetry{one: original, other: b})
}
