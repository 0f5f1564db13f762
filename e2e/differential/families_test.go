package differential

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// family is a kind of model, with the format that it is written in.
type family struct {
	format string
	flags  []string
	name   func(place int) string
	write  func(m *model, terms []term) string

	terms, overall, styles, goals []string // rows of those dimensions; no styles or goals stand for all

	spins, cuts       bool
	negations, ranges bool // whether the format can write them
	takesMaximize     bool // the goal is a flag, and not in the file
	hardMeansExact    bool // rounded weights are taken as exact beside anything hard
	countsBroken      bool // the objective is the number of broken clauses

	eachVariable  func(*drawing, []int) term
	contradiction func(*drawing, literal) []term
}

var (
	pairTerms          = []string{"field", "pair"}
	productTerms       = []string{"field", "pair", "higher order"}
	minimise, maximise = []string{"minimise"}, []string{"maximise"}
)

var families = dimension[family]{"family", []row[family]{
	{"Ising", 4, family{format: "coo", flags: []string{"--vartype=spin"}, name: withGaps, write: writeCOO,
		terms: pairTerms, overall: []string{"all pairs"}, spins: true, takesMaximize: true}},
	{"QUBO", 3, family{format: "coo", flags: []string{"--vartype=binary"}, name: withGaps, write: writeCOO,
		terms: pairTerms, overall: []string{"all pairs"}, takesMaximize: true}},
	{"products of spins", 2, family{format: "dict", flags: []string{"--vartype=spin"}, name: lettered, write: writeDict,
		terms: productTerms, spins: true, takesMaximize: true}},
	{"products of bits", 1, family{format: "dict", flags: []string{"--vartype=binary"}, name: lettered, write: writeDict,
		terms: productTerms, takesMaximize: true}},
	{"cut", 2, family{format: "maxcut", name: fromOne, write: writeCut,
		terms: []string{"cut edge"}, overall: []string{"all pairs"}, goals: maximise, spins: true, cuts: true}},
	{"clique", 1, family{format: "clique", name: fromOne, write: writeGraph(false),
		terms: []string{"conflict"}, goals: maximise, eachVariable: soft(product)}},
	{"independent set", 1, family{format: "clique", flags: []string{"--independent=true"}, name: fromOne, write: writeGraph(true),
		terms: []string{"conflict"}, goals: maximise, eachVariable: soft(product)}},
	{"CNF", 2, family{format: "cnf", name: fromOne, write: writeCNF,
		terms: []string{"hard clause", "hard XOR"}, overall: []string{"long XOR"}, styles: []string{"ones"}, goals: minimise,
		negations: true, countsBroken: true, contradiction: opposedClauses}},
	{"WCNF", 3, family{format: "wcnf", name: fromOne, write: writeWCNF,
		terms: []string{"soft clause", "soft XOR", "hard clause", "hard XOR"}, overall: []string{"long XOR"}, goals: minimise,
		negations: true, hardMeansExact: true, contradiction: opposedClauses}},
	{"LP", 4, family{format: "lp", name: lettered, write: writeLP,
		terms: []string{"field", "pair", "linear constraint", "quadratic constraint", "one-hot row"}, overall: []string{"long constraint", "all pairs"},
		ranges: true, contradiction: opposedConstraints}},
	{"OPB", 2, family{format: "opb", name: numberedX, write: writeOPB,
		terms: []string{"field", "product of literals", "linear constraint", "product constraint", "one-hot row", "gate"}, overall: []string{"long constraint"},
		styles: wholeStyles, negations: true, contradiction: opposedConstraints}},
	{"WBO", 2, family{format: "opb", name: numberedX, write: writeWBO,
		terms: []string{"soft constraint", "linear constraint", "product constraint", "one-hot row", "gate"}, overall: []string{"long constraint"},
		styles: wholeStyles, goals: minimise, negations: true, contradiction: opposedConstraints}},
}}

func fromOne(place int) string   { return strconv.Itoa(place + 1) }
func withGaps(place int) string  { return strconv.Itoa(place * 3 / 2) }
func numberedX(place int) string { return "x" + fromOne(place) }
func lettered(place int) string  { return fmt.Sprintf("%c_%d", "azQk"[place%4], place) }

// spell writes literals with a separator, and a prefix for those that are negated.
func (m *model) spell(literals []literal, not, separator string) string {
	var words []string
	for _, l := range literals {
		if words = append(words, m.names[l.variable]); l.negated {
			words[len(words)-1] = not + m.names[l.variable]
		}
	}
	return strings.Join(words, separator)
}

// withUnused adds a field of 0 for each variable that no term has, for formats that have no list of variables.
func (m *model) withUnused(terms []term) []term {
	used := make([]bool, len(m.names))
	for _, t := range terms {
		for _, v := range t.variables() {
			used[v] = true
		}
	}
	for v := range used {
		if !used[v] {
			terms = append(terms, term{shape: product, weight: new(big.Int), literals: plain([]int{v})})
		}
	}
	return terms
}

func lines(terms []term, line func(term) string) string {
	var text strings.Builder
	for _, t := range terms {
		text.WriteString(line(t) + "\n")
	}
	return text.String()
}

func only(terms []term, wanted func(term) bool) []term {
	return slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return !wanted(t) })
}

func isHard(t term) bool       { return t.weight == nil }
func isProduct(t term) bool    { return t.shape == product }
func isConstraint(t term) bool { return t.shape == constraint }

func (m *model) edge(t term) string {
	return m.spell([]literal{t.literals[0], t.literals[len(t.literals)-1]}, "", " ") + " " + m.decimal(t.weight)
}

func writeCOO(m *model, terms []term) string { return lines(m.withUnused(terms), m.edge) }

func writeCut(m *model, terms []term) string {
	return fmt.Sprintln(len(m.names), len(terms)) + lines(terms, m.edge)
}

func writeDict(m *model, terms []term) string {
	return "{\n" + lines(m.withUnused(terms), func(t term) string {
		return fmt.Sprintf("('%s',): %s,", m.spell(t.literals, "", "', '"), m.decimal(t.weight))
	}) + "}\n"
}

func writeGraph(edgesConflict bool) func(*model, []term) string {
	return func(m *model, terms []term) string {
		conflicts := map[[2]int]bool{}
		for _, t := range only(terms, isHard) {
			conflicts[[2]int{slices.Max(t.variables()), slices.Min(t.variables())}] = true
		}
		var edges []term
		for v := range m.names {
			for w := range v {
				if conflicts[[2]int{v, w}] == edgesConflict {
					edges = append(edges, term{literals: plain([]int{v, w})})
				}
			}
		}
		return fmt.Sprintln("p edge", len(m.names), len(edges)) +
			lines(only(terms, func(t term) bool { return !isHard(t) }), func(t term) string {
				return "n " + m.spell(t.literals, "", "") + " " + m.decimal(t.weight)
			}) + lines(edges, func(t term) string { return "e " + m.spell(t.literals, "", " ") })
	}
}

func (m *model) clause(t term) string {
	if t.shape == parity {
		return "x " + m.spell(t.literals, "-", " ") + " 0"
	}
	return m.spell(t.literals, "-", " ") + " 0"
}

func writeCNF(m *model, terms []term) string {
	return fmt.Sprintln("p cnf", len(m.names), len(terms)) + lines(terms, m.clause)
}

func writeWCNF(m *model, terms []term) string {
	top := power(10, m.style.places)
	for _, t := range terms {
		if !isHard(t) {
			top = plus(top, times(t.weight, 2))
		}
	}
	top.Sub(top, new(big.Int).Mod(top, power(10, m.style.places)))
	return fmt.Sprintln("p wcnf", len(m.names), len(terms), m.decimal(top)) + lines(terms, func(t term) string {
		if isHard(t) {
			return m.decimal(top) + " " + m.clause(t)
		}
		return m.decimal(t.weight) + " " + m.clause(t)
	})
}

// addends writes a sum of products, each with its sign.
func (m *model) addends(sum []term, coefficient func(*big.Int) string, separator string) (text string) {
	words := []string{""}
	for _, t := range sum {
		sign := "+"
		if t.weight.Sign() < 0 {
			sign = ""
		}
		words = append(words, sign+coefficient(t.weight), m.spell(t.literals, "~", separator))
	}
	return strings.Join(words, " ")
}

// relation writes a constraint around its sum.
func relation(t term, sum string) string {
	switch {
	case t.low == nil:
		return fmt.Sprint(sum, " <= ", t.high)
	case t.high == nil:
		return fmt.Sprint(sum, " >= ", t.low)
	case t.low.Cmp(t.high) == 0:
		return fmt.Sprint(sum, " = ", t.low)
	}
	return fmt.Sprint(t.low, " <=", sum, " <= ", t.high)
}

func writeLP(m *model, terms []term) string {
	sumOf := func(sum []term, coefficient func(*big.Int) string, open, end string) string {
		text := m.addends(only(sum, func(t term) bool { return len(t.literals) == 1 }), coefficient, "")
		pairs := only(sum, func(t term) bool { return len(t.literals) == 2 })
		if len(pairs) > 0 {
			text += open + m.addends(pairs, coefficient, " * ") + end
		}
		return text
	}
	objective := only(terms, isProduct)
	for i, t := range objective {
		if len(t.literals) == 2 {
			objective[i].weight = times(t.weight, 2)
		}
	}
	goal := "Minimize"
	if m.maximize {
		goal = "Maximize"
	}
	return goal + "\n cost:" + sumOf(objective, m.decimal, " + [", " ] / 2") + "\nSubject To\n" +
		lines(only(terms, isConstraint), func(t term) string { return " " + relation(t, sumOf(t.sum, (*big.Int).String, " + [", " ]")) }) +
		"Binaries\n " + strings.Join(slices.Sorted(slices.Values(m.names)), " ") + "\nEnd\n"
}

func (m *model) pseudoBoolean(goal string, terms []term) string {
	constraints := only(terms, isConstraint)
	return fmt.Sprintf("* #variable= %d #constraint= %d\n", len(m.names), len(constraints)) + goal + lines(constraints, func(t term) string {
		line := relation(t, m.addends(t.sum, (*big.Int).String, " ")) + " ;"
		if !isHard(t) {
			line = "[" + m.decimal(t.weight) + "]" + line
		}
		return line
	})
}

func writeOPB(m *model, terms []term) string {
	goal := "min:"
	if m.maximize {
		goal = "max:"
	}
	return m.pseudoBoolean(goal+m.addends(only(terms, isProduct), m.decimal, " ")+" ;\n", terms)
}

func writeWBO(m *model, terms []term) string { return m.pseudoBoolean("soft: ;\n", terms) }
