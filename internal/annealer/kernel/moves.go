package kernel

import (
	"cmp"
	"math"
	"slices"

	"fairenum/internal/model"
)

// move flips variable and partner together, in the lanes where they are equal or in those
// where they differ. A single flip is a variable paired with itself.
type move struct {
	variable, partner int32
	whenEqual         bool
}

func (m move) swapWord() int32 {
	switch {
	case m.partner == m.variable:
		return 0
	case m.whenEqual:
		return 2*(m.partner+1) + 1
	}
	return 2 * (m.partner + 1)
}

// flipped returns the one or two variables of the move.
func (m move) flipped() []int32 {
	if m.partner == m.variable {
		return []int32{m.variable}
	}
	return []int32{m.variable, m.partner}
}

// other returns the move's variable that is not the given one, or noVariable for a single flip.
func (m move) other(variable int32) int32 {
	if m.partner == m.variable {
		return noVariable
	}
	return m.variable + m.partner - variable
}

// sets reports whether the move sets one of its variables in the lanes where it sets the first.
func (m move) sets(variable int32) bool { return variable == m.variable || m.whenEqual }

// landscape turns a model into moves and their fields.
type landscape struct {
	*model.Model
	incidence *model.Incidence
	higher    *higherTerms
	Grain     float64 // divides every coefficient
	Factor    float64 // energy per unit of field: a spin's flip changes it by twice its field
}

func newLandscape(m *model.Model) *landscape {
	l := &landscape{Model: m, incidence: m.Incidence(), higher: newHigherTerms(m), Grain: 1, Factor: 1}
	if !m.HasOnly(Terms) {
		panic("the kernels were given a kind of term that they do not understand")
	}
	if m.Vartype == model.Spin && m.HasOnly(QuadraticTerms|model.ProductTerms) {
		l.Factor = 2
	}
	var divisor int64
	for _, column := range l.coefficients() {
		for i := range column.Len() {
			weight, fits := column.At(i).Abs().Int64()
			if !fits {
				return l
			}
			for weight != 0 && divisor != 1 {
				divisor, weight = weight, divisor%weight
			}
		}
	}
	l.Grain = float64(max(divisor, 1))
	return l
}

func (l *landscape) coefficients() []model.Weights { return append(l.Columns(), l.higher.costs) }

// smallestCoefficient returns the least magnitude that is not zero, or grain if all are.
func (l *landscape) smallestCoefficient() float64 {
	smallest := math.Inf(1)
	for _, column := range l.coefficients() {
		for i := range column.Len() {
			if weight := math.Abs(column.Float(i)); weight > 0 {
				smallest = min(smallest, weight)
			}
		}
	}
	if math.IsInf(smallest, 1) {
		return l.Grain
	}
	return smallest
}

// flipField sets p to the cost of setting a variable. Coefficients are rounded to whole units
// one by one, so all fields still belong to one energy function, with the model's symmetries.
func (l *landscape) flipField(p *polynomial, variable int, unit float64) {
	l.quadraticField(p, variable, unit)
	l.addHigherField(p, move{int32(variable), int32(variable), true}, unit)
}

// quadraticField is flipField for the linear term and the couplings alone. Its edges ascend.
func (l *landscape) quadraticField(p *polynomial, variable int, unit float64) {
	p.reset()
	values := l.Values()
	unset, step := float64(values[0]), float64(values[1]-values[0])
	scale := step / l.Factor
	p.base = scale * math.Round(l.Linear.Float(variable)/unit)
	for _, k := range l.incidence.Pairs(variable) {
		coupling := scale * math.Round(l.Couplings.Float(int(k))/unit)
		p.base += unset * coupling
		p.edges = append(p.edges, edge{int32(l.Pairs[k].Other(variable)), step * coupling})
	}
}

// fieldMaker computes the fields of moves, reusing its memory.
type fieldMaker struct {
	*landscape
	first, second, both polynomial
}

// field returns what the move costs where it sets its variable. The result is valid until the next call.
func (f *fieldMaker) field(m move, unit float64) *polynomial {
	if m.partner == m.variable {
		f.flipField(&f.first, int(m.variable), unit)
		if unit > f.Grain {
			f.first.edges = slices.DeleteFunc(f.first.edges, func(e edge) bool { return e.weight == 0 })
		}
		return &f.first
	}
	f.quadraticField(&f.first, int(m.variable), unit)
	f.quadraticField(&f.second, int(m.partner), unit)
	sign := -1.0
	if m.whenEqual {
		sign = 1
	}
	f.both.reset()
	f.both.base = f.first.base + sign*f.second.base
	for a, b := f.first.edges, f.second.edges; len(a)+len(b) > 0; {
		var merged edge
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].variable < b[0].variable:
			merged, a = a[0], a[1:]
		case len(a) == 0 || b[0].variable < a[0].variable:
			merged, b = edge{b[0].variable, sign * b[0].weight}, b[1:]
		default:
			merged, a, b = edge{a[0].variable, a[0].weight + sign*b[0].weight}, a[1:], b[1:]
		}
		if merged.variable == m.partner && m.whenEqual {
			f.both.base += merged.weight
		}
		if merged.variable != m.partner && merged.variable != m.variable && merged.weight != 0 {
			f.both.edges = append(f.both.edges, merged)
		}
	}
	f.addHigherField(&f.both, m, unit)
	return &f.both
}

// higherDegree returns the number of a variable's clauses, products and parities.
func (l *landscape) higherDegree(variable int) int {
	return len(l.incidence.Clauses(variable)) + len(l.incidence.Products(variable)) + len(l.incidence.Constraints(variable))
}

// singleFlips returns one move per variable. They go colour by colour, so that a move need not
// wait for the one before, and by number of terms, so that loop ends are easy to predict.
func (l *landscape) singleFlips() []move {
	n := l.Variables()
	moves, colours, takenBy := make([]move, n), make([]int32, n), make([]int32, n+1)
	for v := range n {
		l.incidence.Neighbours(l.Model, v, func(neighbour int) {
			if neighbour < v {
				takenBy[colours[neighbour]] = int32(v + 1)
			}
		})
		for takenBy[colours[v]] == int32(v+1) {
			colours[v]++
		}
		moves[v] = move{int32(v), int32(v), true}
	}
	terms := func(m move) int {
		return (len(l.incidence.Pairs(int(m.variable)))+1)/2 + l.higherDegree(int(m.variable))
	}
	slices.SortStableFunc(moves, func(a, b move) int {
		return cmp.Or(cmp.Compare(colours[a.variable], colours[b.variable]), cmp.Compare(terms(a), terms(b)))
	})
	return moves
}
