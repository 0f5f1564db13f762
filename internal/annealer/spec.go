package annealer

import (
	"encoding/json"
	"slices"

	"fairenum/internal/annealer/sampler"
	"fairenum/internal/model"
)

// Spec describes a sampler completely. In JSON, its family's settings stand beside its own fields.
type Spec sampler.Spec

// Method is a name by which a user can ask for a sampler.
type Method = sampler.Method

// Reads is a list of states with their exact energies.
type Reads = sampler.Reads

// The methods that every model has.
const (
	Annealing = sampler.Annealing
	Tempering = sampler.Tempering
)

// Evaluate returns states that came from outside as reads, computing each energy itself.
func Evaluate(m *model.Model, states []model.State) Reads {
	return sampler.Evaluate(m, slices.Concat(states...), len(states))
}

// Traits returns those of the spec's settings. Anneals is at least 1.
func (s Spec) Traits() (traits sampler.Traits) {
	if s.Settings != nil {
		traits = s.Settings.Traits()
	}
	traits.Anneals = max(traits.Anneals, 1)
	return traits
}

// MarshalJSON implements json.Marshaler.
func (s Spec) MarshalJSON() ([]byte, error) {
	common, err := json.Marshal(sampler.Spec(s))
	if err != nil || s.Settings == nil {
		return common, err
	}
	settings, err := json.Marshal(s.Settings)
	if err != nil || len(settings) == len("{}") {
		return common, err
	}
	return slices.Concat(common[:len(common)-1], []byte(","), settings[1:]), nil
}

// UnmarshalJSON implements json.Unmarshaler. Earlier engines could store the settings of two families, and the later row's counted.
func (s *Spec) UnmarshalJSON(text []byte) error {
	s.Settings = nil
	for _, f := range families {
		settings, err := f.decode(text)
		if err != nil {
			return err
		}
		if settings != nil {
			s.Settings = settings
		}
	}
	return json.Unmarshal(text, (*sampler.Spec)(s))
}
