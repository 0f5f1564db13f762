package html

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"fairenum/cmd/internal/render"
	"fairenum/internal/engine"
	"fairenum/internal/store"
)

type runPage struct {
	Title                      string
	Answer, Standing, Trust    string
	Doubts, Warnings, Evidence []engine.Note
	Remedies                   []render.Step
	Tiles                      []tile
	Figures                    []figure
	Classes                    string
	Spectrum                   *spectrumView
	SpectrumCaveat             string
	Map                        *mapView
	Groups                     *groupsView
	Facts                      []render.Field
	Decisions                  render.Table
	AllDecisions               int64
}

// WriteRun writes the page of one run. Its size does not grow with the states or the reads.
func WriteRun(w io.Writer, trace store.Trace) error {
	run := trace.Run
	s := survey{states: stateMap{variables: run.Variables, total: run.Count}}
	if err := s.addStates(trace); err != nil {
		return err
	}
	if err := s.addReads(trace); err != nil {
		return err
	}
	states, groups, err := s.wholeSet(trace)
	if err != nil {
		return err
	}
	view, err := states.view(trace)
	if err != nil {
		return err
	}
	page := runPage{
		Title:  fmt.Sprintf("Run %d · %s", run.ID, shorten(run.Source, longestPath)),
		Answer: render.Answer(run), Standing: render.Standing(&run.RunLine), Trust: render.Trust(run),
		Doubts: render.Doubts(run), Warnings: slices.Concat(run.FileWarnings, run.Outcome.Warnings), Evidence: run.Outcome.Evidence,
		Remedies: render.Remedies(run), Map: view, Groups: groups, Facts: render.SummaryFields(run),
		Figures: s.figures(trace), Classes: render.ClassesText(run), Spectrum: newSpectrumView(run), SpectrumCaveat: render.SpectrumCaveat(run),
		Decisions: render.DecisionTable(trace.Decisions), AllDecisions: int64(len(trace.Decisions)),
		Tiles: []tile{
			{"states", render.Total(&run.RunLine)},
			{"entropy per variable", entropy(&run)},
			{"variables", render.Count(int64(run.Variables))},
			{"in the backbone", render.Count(int64(len(states.backbone())))},
			{"samples", render.Count(run.Samples)},
			{"reads", render.Count(run.Reads)},
			{"of computing", render.Seconds(run.SamplerSeconds)},
		},
	}
	if run.Proof != nil && run.Proof.Confirmed {
		page.Evidence = slices.Concat([]engine.Note{run.Proof.Note}, page.Evidence)
	}
	return writePage(w, "run.html", page)
}

// entropy writes ln(total)/n, rounded down like the total, if that is of ground states.
func entropy(run *store.RunSummary) string {
	const digits = 4
	if run.Count == 0 || run.Variables == 0 || run.Infeasible || run.Settings.Shown != nil || len(run.Outcome.Spectrum) > 1 {
		return "–"
	}
	value := render.Log(run.Known()) / float64(run.Variables)
	if value == 0 {
		return "0"
	}
	decimals := digits - 1 - int(math.Floor(math.Log10(value)))
	return strconv.FormatFloat(math.Floor(value*math.Pow10(decimals))/math.Pow10(decimals), 'f', decimals, 64)
}

// figures leaves out those that take the listed states for all, if they are not.
func (s *survey) figures(trace store.Trace) (figures []figure) {
	run := &trace.Run
	if run.Settings.Counting() {
		figures = append(figures, totalFigure(trace))
	}
	if !run.HasSet() || !run.Settings.Counting() {
		figures = append(figures, s.discovery.figure(trace))
	}
	if !run.HasSet() && run.Outcome.Fairness.Objectives < 2 && run.Settings.Shown == nil { // even a fair sampler gives those unequal shares
		figures = append(figures, hitsFigure(trace, s.states.added))
	}
	return append(figures, readsFigure(*run, &s.others, &s.samples))
}

// survey boils one pass over the states and one over the reads down to what the pictures need.
type survey struct {
	objectives      []float64 // of the states of all levels
	earlier         int       // states before the last level
	states          stateMap
	discovery       discovery
	others, samples histogram
}

func (s *survey) addStates(trace store.Trace) error {
	for state, err := range trace.States {
		if err != nil {
			return err
		}
		s.objectives = append(s.objectives, state.Objective.Float())
		if state.Level < trace.Run.Level {
			s.earlier++
		} else {
			s.states.add(state.Bits)
		}
	}
	if int64(s.states.added) != trace.Run.Count {
		return &store.DamageError{RunID: trace.Run.ID, Cause: fmt.Sprintf("its count is %d, but %d states are stored", trace.Run.Count, s.states.added)}
	}
	s.discovery.hits = make([]int64, s.states.added)
	return nil
}

func (s *survey) addReads(trace store.Trace) error {
	for batch, err := range trace.Batches {
		if err != nil {
			return err
		}
		others := make([]int64, len(batch.Objectives))
		for _, code := range batch.Entries {
			switch number := int(code); {
			case number == 0 || number < -len(others) || number > len(s.objectives):
				return &store.DamageError{RunID: trace.Run.ID, Cause: "a read names a state or an objective that is not stored"}
			case number < 0:
				others[-number-1]++
			case number <= s.earlier:
				s.others.add(s.objectives[number-1], 1)
			default:
				s.discovery.sample(number - 1 - s.earlier)
			}
		}
		for i, reads := range others {
			s.others.add(batch.Objectives[i].Float(), reads)
		}
	}
	for state, hits := range s.discovery.hits {
		s.samples.add(s.objectives[s.earlier+state], hits)
	}
	return nil
}
