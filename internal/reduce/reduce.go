package reduce

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"fairenum/internal/exact"
	"fairenum/internal/model"
	"fairenum/internal/model/diagram"
	"fairenum/internal/question"
	"fairenum/internal/tunable"
)

const (
	mostRounds = 12

	// The rules may take so many steps, of a few nanoseconds each.
	leastSteps, stepsPerEntry = 2_000_000, 600

	// A smaller model is worth its lifting if it lacks one in so many variables, or of the entries of its terms.
	fewerVariablesOneIn, fewerEntriesOneIn = 16, 4
)

// Reduction is what is known of a model before any read. It is safe for concurrent use.
type Reduction struct {
	Model   *model.Model     // for samplers and exact methods
	Asked   question.Asked   // of that model
	Lifting *diagram.Lifting // nil if that is the whole model
	Summary string           // a sentence on what was found, if it is not

	// Feasibility is the result of a short search, which is made when it is first asked for.
	Feasibility func() Feasibility

	whole *model.Model
	asked question.Asked
}

// Reduce fails only if ctx ends.
func Reduce(ctx context.Context, m *model.Model, asked question.Asked) (*Reduction, error) {
	r := None(m, asked)
	if !promising(m, asked) || !reducing.On() {
		return r, nil
	}
	s := load(ctx, m, asked)
	if s == nil {
		return r, nil
	}
	s.applyRules()
	if s.contradicted {
		r.Feasibility = func() Feasibility { return Feasibility{Impossible: true} }
		return r, ctx.Err()
	}
	variables, terms := s.left()
	spelled := s.spell(variables, terms)
	if spelled == nil || !s.worthLifting(spelled, m) {
		return r, ctx.Err()
	}
	lifting := s.lifting(variables)
	found := s.seekFeasible(variables, terms, longSearchWork).lifted(lifting, m)
	if r.Feasibility = func() Feasibility { return found }; found.State != nil {
		r.Model, r.Lifting, r.Summary = spelled.Model, lifting, s.summary(spelled)
		r.Asked.Projection = s.projectionOn(variables)
	}
	return r, ctx.Err()
}

// None returns the reduction that keeps the model as it was given.
func None(m *model.Model, asked question.Asked) *Reduction {
	return &Reduction{Model: m, Asked: asked, whole: m, asked: asked, Feasibility: sync.OnceValue(func() Feasibility { return seekInWhole(m) })}
}

// Prover plans the exact methods for the smaller model. Its answers are those of the whole one.
func (r *Reduction) Prover(ctx context.Context) (*exact.Prover, error) {
	prover, err := exact.NewProver(ctx, r.Model, r.Asked)
	if r.Lifting != nil {
		prover.AnswerFor(r.whole, r.asked, r.Lifting)
	}
	return prover, err
}

// applyRules lets the rules take turns until each has had one that followed the last change.
func (s *system) applyRules() {
	rules := []func(){s.mergeTerms, s.defineVariables, s.applyRoofDuality}
	if s.simplify(); slices.ContainsFunc(s.terms, func(t *term) bool { return t.hard }) {
		s.dropUnusedGates()
		rules = slices.Insert(rules, 1, s.joinEquivalent, s.dropSubsumed, s.denyFailed, s.findGroups)
	}
	for turn, idle := 0, 0; turn < mostRounds*len(rules) && idle < len(rules) && s.going(); turn++ {
		before := s.changes
		rules[turn%len(rules)]()
		s.simplify()
		if idle++; s.changes > before {
			idle = 0
		}
	}
	s.mergeTerms()
	s.solveComponents()
}

func (s *system) worthLifting(spelled *spelling, whole *model.Model) bool {
	return spelled.form != "" || s.recognisedRows > 0 ||
		fewerVariablesOneIn*(whole.Variables()-spelled.Variables()) >= whole.Variables() ||
		fewerEntriesOneIn*(whole.Size()-spelled.Size()) >= whole.Size()
}

func (s *system) summary(spelled *spelling) string {
	var fixed, equal, defined, apart int
	for v := range int32(s.variables) {
		switch root := s.root(positive(v)); {
		case root.Variable() == s.variables:
			fixed++
		case root.Variable() != int(v):
			equal++
		case s.fates[v] == fateDefined:
			defined++
		case s.fates[v] == fateApart:
			apart++
		}
	}
	var found []string
	note := func(count int, what string) {
		if count > 0 {
			found = append(found, humanize.Comma(int64(count))+" "+what)
		}
	}
	note(fixed, "fixed")
	note(equal, "tied to another")
	note(defined, "defined by others")
	note(apart, "solved apart")
	text := fmt.Sprintf("%s of %s variables are left", humanize.Comma(int64(spelled.Variables())), humanize.Comma(int64(s.variables)))
	if len(found) > 0 {
		text += " (" + strings.Join(found, ", ") + ")"
	}
	if spelled.form != "" {
		text += ", as " + spelled.form
	}
	if s.recognisedRows > 0 {
		text += "; rows with products that are clauses or parities: " + humanize.Comma(int64(s.recognisedRows))
	}
	return text + "."
}

var (
	reducing       = tunable.Technique("reduction")
	propagation    = tunable.Technique("reduce-propagation")
	equivalences   = tunable.Technique("reduce-equivalences")
	failedLiterals = tunable.Technique("reduce-failed-literals")
	subsumption    = tunable.Technique("reduce-subsumption")
	rowRecognition = tunable.Technique("reduce-rows")
	definitions    = tunable.Technique("reduce-definitions")
	dominance      = tunable.Technique("reduce-dominance")
	roofDuality    = tunable.Technique("reduce-roof-duality")
	components     = tunable.Technique("reduce-components")
	respelling     = tunable.Technique("reduce-spelling")
)
