package sampler

import "strconv"

// Method is a name by which a user can ask for a sampler.
type Method string

// The methods that every model has.
const (
	Annealing Method = "sa"
	Tempering Method = "pt"
)

// Spec describes a sampler completely. Specs are comparable.
type Spec struct {
	Method Method `json:"method"`
	Sweeps int    `json:"sweeps,omitempty"` // of one anneal, or of each temperature of one tempering chain

	// Hot and Cold are inverse temperatures, per unit of the objective.
	Hot  float64 `json:"hot,omitempty"`
	Cold float64 `json:"cold,omitempty"`

	// Plain keeps to a geometric schedule from Hot to Cold. Otherwise a short lead-in
	// comes before that schedule and a quench after it.
	Plain bool `json:"plain,omitempty"`

	// Swaps adds moves that change two variables at once.
	Swaps bool `json:"swaps,omitempty"`

	// Narrow asks for few reads at a time, so that the same work can make longer ones.
	Narrow bool `json:"narrow,omitempty"`

	// Yield is how many reads a tempering chain gives along its way; 0 gives one, at its end.
	// Reads of one chain depend on each other, so with a yield they must not count as samples.
	Yield int `json:"yield,omitempty"`

	// Unreduced draws from the model as it was given, although the run has a reduced one.
	Unreduced bool `json:"unreduced,omitempty"`

	// Settings belong to one family, which then draws the reads. Without any, the first family that has the Method does.
	Settings Settings `json:"-"`
}

// Settings are what one family adds to a Spec: a comparable struct, whose fields are stored beside the Spec's own.
type Settings interface{ Traits() Traits }

// Traits are all that the pilot and the reports need to know of a family's settings.
type Traits struct {
	Anneals int    // that go into one read, if more than one does
	Text    string // for people

	Chill       float64 // the reads are as if the last β were higher by this share of it
	Dear        bool    // once its trials reach the level, further rounds of them do not repay their cost
	OnlyRivals  bool    // its trials are too dear for any change but its family's Rivals
	AlwaysSwaps bool    // whatever Spec.Swaps says

	InSlowChecks bool // the cross-check's slow anneals keep these settings of the run's own sampler
}

// SettingsOf returns the settings of a family, which are zero if spec has none. It is not ok if they are another family's.
func SettingsOf[T Settings](spec Spec) (settings T, ok bool) {
	settings, ok = spec.Settings.(T)
	return settings, ok || spec.Settings == nil
}

// With returns spec with other settings. Zero ones become none, as they would by being stored.
func With[T interface {
	comparable
	Settings
}](spec Spec, settings T) Spec {
	var zero T
	spec.Settings = nil
	if settings != zero {
		spec.Settings = settings
	}
	return spec
}

// WithSweeps returns the spec with another length.
func (s Spec) WithSweeps(sweeps int) Spec {
	s.Sweeps = sweeps
	return s
}

// Tidy keeps three digits of a β, which reads well and hides how another processor rounds the last bit.
func Tidy(beta float64) float64 {
	tidied, _ := strconv.ParseFloat(strconv.FormatFloat(beta, 'e', 2, 64), 64)
	return tidied
}
