package tuning

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"fairenum/internal/annealer"
	"fairenum/internal/annealer/constrained"
	"fairenum/internal/model"
	"fairenum/internal/model/structure"
	"fairenum/internal/tunable"
)

const (
	mostInspectedStates = 20_000 // of an answer, for a broken penalty
	namedMembers        = 3
)

var recognising = tunable.Technique("recognised-structures")

// samplers are the built-in samplers of one model. All that the engine asks of them passes through here.
type samplers struct {
	// Problem makes free moves on the vector kernels. It cannot take constraints or long terms, so
	// for a model that has some it is that of an empty model, and offers nothing.
	*annealer.Problem

	structured  *constrained.Problem // nil unless the model states constraints, or has a recognised structure
	stated      bool
	recognised  *structure.Structure // or nil
	labels      []model.Label
	wantsHigher bool // the answer holds states above the lowest energy
}

func newSamplers(ctx context.Context, m *model.Model, ties float64, wantsHigher bool) (_ *samplers, err error) {
	s, free := &samplers{stated: m.Terms()&model.ConstraintTerms != 0 || m.HasLongTerms(), labels: m.Labels, wantsHigher: wantsHigher}, m
	if s.stated {
		if s.structured, err = constrained.NewProblem(ctx, m, structure.FromConstraints(m), ties); err != nil {
			return nil, err
		}
		if free, err = new(model.Builder).Build(model.Shape{Kind: model.Quadratic, Vartype: model.Binary}); err != nil {
			return nil, err
		}
	}
	if s.Problem, err = annealer.NewProblem(free, ties); err != nil {
		return nil, err
	}
	if s.stated || s.NeedsSwaps() { // independent sets are full of at-most-one groups, but have a faster sampler
		return s, nil
	}
	if found := structure.Recognise(m); !found.Empty() && recognising.On() {
		s.recognised = found
		s.structured, err = constrained.NewProblem(ctx, m, found, ties)
	}
	return s, err
}

// drawer is what draws the reads of a spec, and knows their cost.
type drawer interface {
	Block(spec annealer.Spec) int
	Work(spec annealer.Spec) int64
	Draw(ctx context.Context, spec annealer.Spec, seed int64, count int) (annealer.Reads, error)
}

func (s *samplers) drawer(spec annealer.Spec) drawer {
	if s.stated || s.structured != nil && spec.Structure.Moves != "" {
		return s.structured
	}
	return s.Problem
}

func (s *samplers) Block(spec annealer.Spec) int  { return s.drawer(spec).Block(spec) }
func (s *samplers) Work(spec annealer.Spec) int64 { return s.drawer(spec).Work(spec) }

func (s *samplers) Draw(ctx context.Context, spec annealer.Spec, seed int64, count int) (annealer.Reads, error) {
	return s.drawer(spec).Draw(ctx, spec, seed, count)
}

func (s *samplers) Range() (molten, frozen float64) {
	if s.structured != nil {
		return s.structured.Range()
	}
	return s.Problem.Range()
}

func (s *samplers) HasSwaps() bool {
	return s.stated && (s.structured.HasSwaps() || s.structured.Lowerable()) || s.Problem.HasSwaps()
}

// MergeStart and the variations below offer nothing to a sampler whose moves follow the structure, since that has no such settings.
func (s *samplers) MergeStart(spec annealer.Spec) (annealer.Spec, bool) {
	if spec.Structure.Moves != "" {
		return spec, false
	}
	return s.Problem.MergeStart(spec, s.wantsHigher)
}

func (s *samplers) MergeVariations(spec annealer.Spec, sweepsStep int) []annealer.Spec {
	if spec.Structure.Moves != "" {
		return nil
	}
	return s.Problem.MergeVariations(spec, sweepsStep, s.wantsHigher)
}

func (s *samplers) CoarseVariations(spec annealer.Spec, more bool) []annealer.Spec {
	if spec.Structure.Moves != "" {
		return nil
	}
	return s.Problem.CoarseVariations(spec, more)
}

func (s *samplers) LenienceVariations(spec annealer.Spec) []annealer.Spec {
	if spec.Structure.Moves != "" {
		return nil
	}
	return s.Problem.LenienceVariations(spec)
}

// WeakPenalty returns a warning if a state of the answer breaks a group that was recognised in the model.
func (s *samplers) WeakPenalty(answer *model.StateSet) (warning string, found bool) {
	if s.recognised == nil {
		return "", false
	}
	for place := 0; place < answer.Len(); place += 1 + answer.Len()/mostInspectedStates {
		if g := s.recognised.Broken(answer.At(place)); g != nil {
			return s.describeBroken(g, answer.At(place)), true
		}
	}
	return "", false
}

func (s *samplers) describeBroken(g *structure.Group, state model.State) string {
	var names []string
	for _, member := range g.Members[:min(len(g.Members), namedMembers)] {
		names = append(names, string(s.labels[member.Variable()]))
	}
	if len(g.Members) > namedMembers {
		names = append(names, "…")
	}
	meant, value := "exactly "+strconv.Itoa(g.High), "set"
	if !g.Exact() {
		meant = fmt.Sprintf("from %d to %d", g.Low, g.High)
	}
	if !g.Members[0].Value() {
		value = "clear"
	}
	return fmt.Sprintf("A penalty seems to ask that %s of %d variables (%s) be %s, but a listed state has %d. "+
		"The answer is that of the model as given. If a constraint was meant, raise its penalty, or state it in an LP or OPB file.",
		meant, len(g.Members), strings.Join(names, ", "), value, g.Count(state))
}
