package exhaustive

import (
	"context"
	"errors"
	"fmt"
	"math/bits"

	"fairenum/internal/exact/kernel"
	"fairenum/internal/exact/method"
	"fairenum/internal/exact/settings"
	"fairenum/internal/model"
	"fairenum/internal/tunable"
)

var maxVariables = tunable.Limit("exhaustive-variables", 60)

const (
	mostCost = 1e15

	mostWaveVectors = 1 << 17 // of up to two kilobytes
)

// limits shape a search.
type limits struct {
	columnBits, rowBits int
	roundedFrom         int   // the fewest outer variables for which rounding weights pays
	patience            int64 // the work of checks in vain that is borne before lanes are widened
}

var defaultLimits = limits{columnBits: 8, rowBits: 6, roundedFrom: 10, patience: 500_000}

// search is exhaustive search, planned for one problem.
type search struct {
	limits
	problem     *method.Problem
	kernel      *kernel.Kernel
	variables   []int // by bit
	terms       []term
	parities    []parity
	constraints []constraint
	weights     []int64 // of all those
	outerBits   int
	mirrored    bool
	laneBytes   int // to begin with
}

// Plan prepares a visit to every state. Its error says why that is out of reach.
func Plan(_ context.Context, p *method.Problem) (method.Method, error) {
	s, err := plan(p, defaultLimits)
	if err != nil {
		return nil, err
	}
	return s, nil
}

func plan(p *method.Problem, l limits) (*search, error) {
	if !p.Model.HasOnly(model.LinearTerms | model.CouplingTerms | model.ClauseTerms | model.ProductTerms | model.ParityTerms | model.ConstraintTerms) {
		return nil, errors.New("it has a kind of term that exhaustive search does not understand")
	}
	n := p.Variables
	if n > maxVariables {
		return nil, tooManyVariables(n)
	}
	k, err := kernel.Choose()
	if err != nil {
		return nil, err
	}
	l.columnBits = min(l.columnBits, n)
	l.rowBits = min(l.rowBits, n-l.columnBits)
	s := &search{limits: l, problem: p, kernel: k, outerBits: n - l.columnBits - l.rowBits, laneBytes: 2}
	s.mirrored = s.outerBits > 0 && settings.Symmetric(p)
	s.translate(s.placeVariables())
	if s.waveVectors() > mostWaveVectors {
		return nil, errors.New("it has too many products for exhaustive search")
	}
	for !s.suits(s.laneBytes) {
		s.laneBytes *= 2
	}
	if s.Cost() > mostCost {
		return nil, tooManyVariables(n)
	}
	return s, nil
}

func tooManyVariables(n int) error {
	return fmt.Errorf("its %d variables are too many for exhaustive search", n)
}

// shift returns how many bits the weights must lose so that any sum of them, and one more, fits
// a lane. No shift will do if the terms are too many.
func (s *search) shift(laneBytes int) (shift int, possible bool) {
	var gains, losses int64
	for _, weight := range s.weights {
		gains, losses = gains-min(weight, 0), losses+max(weight, 0)
	}
	extreme, room := max(gains, losses), int64(1)<<(8*laneBytes-1)-2
	if extreme <= room {
		return 0, true
	}
	if room -= int64(len(s.terms)); room <= 0 { // each negative weight can fall by almost one
		return 0, false
	}
	return bits.Len64(uint64(extreme / room)), true
}

// suits reports whether lanes are exact, or else worth trying since most weights keep a few bits.
func (s *search) suits(laneBytes int) bool {
	shift, possible := s.shift(laneBytes)
	if !possible || shift == 0 {
		return possible
	}
	blurred := 0
	for _, weight := range s.weights {
		if max(weight, -weight)>>shift < 2 {
			blurred++
		}
	}
	return s.outerBits >= s.roundedFrom && 2*blurred < len(s.weights)
}

func (s *search) innerBits() int { return s.columnBits + s.rowBits }

// grids returns the number of steps of the Gray code.
func (s *search) grids() uint64 {
	if s.mirrored {
		return 1 << (s.outerBits - 1)
	}
	return 1 << s.outerBits
}

// Name says what the method is.
func (s *search) Name() string { return "exhaustive search" }

// Cost returns the work of the whole problem, if it has few ground states.
func (s *search) Cost() float64 {
	return float64(s.setupWork(s.laneBytes)) + float64(float64(s.grids())*s.meanGridWork(s.laneBytes))
}
