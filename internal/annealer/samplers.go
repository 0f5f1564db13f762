package annealer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"fairenum/internal/annealer/constrained"
	"fairenum/internal/annealer/kernel"
	"fairenum/internal/annealer/sampler"
	"fairenum/internal/annealer/vector"
	"fairenum/internal/model"
)

// Samplers are the families that serve one model. Its methods are those of sampler.Sampler: a spec is
// drawn by its own family, and all families may propose specs that some family draws. It is safe for concurrent use.
type Samplers struct {
	sampler.Annealer // the last family that is one

	members []member
	mutex   sync.Mutex
	works   map[Spec]int64
}

type member struct {
	family
	sampler.Sampler
}

// New prepares a model, or refuses one that no family understands.
func New(ctx context.Context, r sampler.Request) (*Samplers, error) {
	k, err := kernel.Choose()
	if err != nil {
		return nil, err
	}
	return prepare(ctx, r, families, k)
}

func prepare(ctx context.Context, r sampler.Request, table []family, k *kernel.Kernel) (*Samplers, error) {
	s, terms := &Samplers{works: map[Spec]int64{}}, r.Model.Terms()
	var base *vector.Sampler
	if terms&^kernel.Terms == 0 && !r.Model.HasLongTerms() {
		base = vector.New(r.Model, r.Ties, k)
	}
	for _, f := range table {
		if terms&^f.terms != 0 {
			continue
		}
		prepared, err := f.prepare(ctx, r, base)
		if err != nil {
			return nil, err
		}
		if prepared != nil {
			s.members = append(s.members, member{f, prepared})
		}
		if a, ok := prepared.(sampler.Annealer); ok {
			s.Annealer = a
		}
	}
	if !s.Draws(Spec{Method: Annealing}) {
		return nil, errors.New("the model has a kind of term that no built-in sampler understands")
	}
	return s, nil
}

// drawer returns nil if no family draws the spec.
func (s *Samplers) drawer(spec Spec) sampler.Sampler {
	for _, m := range s.members {
		if slices.Contains(m.methods, spec.Method) && (spec.Settings == nil || m.owns(spec.Settings)) {
			return m.Sampler
		}
	}
	return nil
}

// Draws reports whether the model has such a sampler. Only then may its Bundle and Work be asked for.
func (s *Samplers) Draws(spec Spec) bool { return s.drawer(spec) != nil }

// Bundle returns how many reads are made at once.
func (s *Samplers) Bundle(spec Spec) int { return s.drawer(spec).Bundle(sampler.Spec(spec)) }

// Work returns the counted cost of one bundle.
func (s *Samplers) Work(spec Spec) int64 {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if _, known := s.works[spec]; !known {
		s.works[spec] = s.drawer(spec).Work(sampler.Spec(spec))
	}
	return s.works[spec]
}

// Draw returns count reads.
func (s *Samplers) Draw(ctx context.Context, spec Spec, seed int64, count int) (Reads, error) {
	if !s.Draws(spec) {
		return Reads{}, fmt.Errorf("the model has no built-in sampler %q with these settings", spec.Method)
	}
	return s.drawer(spec).Draw(ctx, sampler.Spec(spec), seed, count)
}

// First returns the sampler that a run starts with.
func (s *Samplers) First(spec Spec) Spec {
	for _, m := range s.members {
		if proposed := Spec(m.First(sampler.Spec(spec))); s.Draws(proposed) {
			spec = proposed
		}
	}
	return spec
}

// Rivals returns the samplers that the pilot should try beside its best one.
func (s *Samplers) Rivals(best Spec, occasion sampler.Occasion) (specs []Spec) {
	for _, m := range s.members {
		for _, rival := range m.Rivals(sampler.Spec(best), occasion) {
			specs = append(specs, Spec(rival))
		}
	}
	return slices.DeleteFunc(specs, func(spec Spec) bool { return !s.Draws(spec) })
}

// ForCheck returns the sampler of a turn of the cross-check, given the run's own.
func (s *Samplers) ForCheck(spec, own Spec, turn int) Spec {
	for _, m := range s.members {
		spec = Spec(m.ForCheck(sampler.Spec(spec), sampler.Spec(own), turn))
	}
	return spec
}

// ForSlowCheck comes after ForCheck in the turns that have slow anneals.
func (s *Samplers) ForSlowCheck(spec, own Spec, turn int) Spec {
	if spec.Settings == nil && own.Traits().InSlowChecks {
		spec.Settings = own.Settings
	}
	for _, m := range s.members {
		spec = Spec(m.ForSlowCheck(sampler.Spec(spec), turn))
	}
	return spec
}

// WeakPenalty returns a warning if a state of the answer breaks what the model seems to ask for.
func (s *Samplers) WeakPenalty(answer *model.StateSet) (warning string, found bool) {
	for _, m := range s.members {
		if warning, found := constrained.WeakPenalty(m.Sampler, answer); found {
			return warning, true
		}
	}
	return "", false
}
