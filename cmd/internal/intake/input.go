package intake

import (
	"fmt"
	"math/rand/v2"

	"fairenum/internal/engine"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/format/scan"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// randomSeeds keeps a seed short enough to type, and exact in a JSON reader that has only floats.
const randomSeeds = 1e12

// Reading says how one model was understood, and what would be done with it.
type Reading struct {
	Source        string           `json:"source"`
	Format        modelfile.Format `json:"format"`
	Kind          model.Kind       `json:"kind"`
	Vartype       model.Vartype    `json:"vartype"`
	Maximize      bool             `json:"maximize"`
	Variables     int              `json:"variables"`
	Couplings     int              `json:"couplings"`
	Clauses       int              `json:"clauses"`
	Products      int              `json:"products"`
	Constraints   int              `json:"constraints"`
	Account       string           `json:"account"`
	Reduction     string           `json:"reduction,omitempty"` // only if the order asks for it
	Warnings      []engine.Note    `json:"warnings"`
	RecordedReads int64            `json:"recorded_reads,omitempty"`
	Runs          int              `json:"runs"`
	Seed          *int64           `json:"seed"` // of the first run; nil if random
	Tags          []string         `json:"tags"`
	Priority      int32            `json:"priority"`
	engine.Settings
	engine.Budget

	autoProve bool
}

// input is one model of a file, ready to become runs.
type input struct {
	Reading
	model     *model.Model
	recording *model.Recording
}

func (f *file) read() ([]input, error) {
	problems, err := modelfile.ReadFile(f.path, f.options.Read)
	if err != nil {
		return nil, err
	}
	inputs := make([]input, len(problems))
	for i, problem := range problems {
		in := &inputs[i]
		problem.Model = f.options.Settings.WithMargin(problem.Model)
		in.Reading, in.model = newReading(problem, f.options), problem.Model
		if in.Shown, err = shownPositions(in.Project, problem); err != nil {
			return nil, err
		} else if err := in.Validate(); err != nil {
			return nil, fmt.Errorf("%s: %w", problem.Name, err)
		}
		warnings := problem.Warnings
		if f.options.Samples != "" {
			var more []scan.Warning
			if in.recording, more, err = statefile.ReadRecordingFile(f.options.Samples, in.model); err != nil {
				return nil, fmt.Errorf("the reads for %s: %w", problem.Name, err)
			}
			in.RecordedReads, warnings = in.recording.Reads(), append(warnings, more...)
		}
		for _, warning := range warnings {
			if warning.Code != scan.Rounded || in.Tolerance == nil {
				in.Warnings = append(in.Warnings, engine.Note(warning))
			}
		}
	}
	return inputs, nil
}

func newReading(problem modelfile.Parsed, options Options) Reading {
	m := problem.Model
	reading := Reading{
		Source: problem.Name, Format: problem.Format, Kind: m.Kind, Vartype: m.Vartype, Maximize: m.Maximize,
		Variables: m.Variables(), Couplings: len(m.Pairs), Clauses: len(m.ClauseEnds), Products: len(m.ProductEnds), Constraints: len(m.Constraints),
		Account:  problem.Account,
		Warnings: []engine.Note{}, Runs: options.Repeat, Tags: append([]string{}, options.Tags...), Priority: options.Priority,
		Settings: options.settings(), Budget: options.Budget, autoProve: options.Settings.Prove == "",
	}
	reading.Rounding = problem.Rounding
	if options.Seeded {
		reading.Seed = new(options.Settings.Seed)
	}
	return reading
}

// size estimates the bytes that the input holds.
func (in *input) size() int {
	size := 32*in.Variables + 16*(in.Couplings+in.Clauses) + 16*(in.model.Size()-in.Variables-in.Couplings)
	if in.recording != nil {
		size += len(in.recording.States) + 8*len(in.recording.Counts)
	}
	return size
}

func (in *input) run(repeat int) store.NewRun {
	run := store.NewRun{
		Model: in.model, Recording: in.recording, Settings: in.Settings, Budget: in.Budget, RandomSeed: in.Seed == nil, AutoProve: in.autoProve,
		Source: in.Source, Format: string(in.Format), Warnings: in.Warnings, Tags: in.Tags, Priority: in.Priority, Repeat: repeat,
	}
	run.Settings.Seed += int64(repeat)
	if run.RandomSeed {
		run.Settings.Seed = rand.Int64N(randomSeeds)
	}
	return run
}
