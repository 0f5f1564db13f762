package intake

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"

	"fairenum/internal/engine"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/format/scan"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

const (
	// keptBytes is how much of the checked models stays in memory. The rest is read a second time.
	keptBytes = 128 << 20

	// randomSeeds keeps a seed short enough to type, and exact in a JSON reader that has only floats.
	randomSeeds = 1e12
)

// Order is what a command line asks for.
type Order struct {
	Paths    []string // files, folders and patterns; "-" is standard input
	Manifest string
	Options  Options // for the paths, and where a line of the manifest is silent
}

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

// Plan is an order whose files have all been read.
type Plan struct {
	Readings  []Reading
	Bad       []error  // one for each file or manifest line that cannot be used
	Documents []string // the READMEs and such that were passed over in folders

	files     []file
	kept      int
	usedStdin bool
}

type file struct {
	path    string
	options Options
	inputs  []input // nil if they must be read again
}

type input struct {
	Reading
	model     *model.Model
	recording *model.Recording
}

// Check reads every file of the order. It returns as soon as ctx ends, even from a read that blocks.
func Check(ctx context.Context, order Order) (*Plan, error) {
	return Interruptibly(ctx, func() (*Plan, error) {
		plan := new(Plan)
		return plan, plan.check(ctx, order)
	})
}

// Interruptibly returns the result of read, or leaves it behind when ctx ends, since a read of a
// pipe or a terminal cannot be stopped.
func Interruptibly[T any](ctx context.Context, read func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

func (p *Plan) check(ctx context.Context, order Order) error {
	if err := order.Options.Validate(); err != nil {
		return err
	}
	requests, err := p.requests(order)
	for _, request := range requests {
		var found finder
		found.add(request.folder, request.path)
		for _, path := range found.files {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := p.add(file{path: path, options: request.options}); err != nil {
				found.bad = append(found.bad, err)
			}
		}
		for _, err := range found.bad {
			p.Bad = append(p.Bad, request.locate(err))
		}
		p.Documents = append(p.Documents, found.documents...)
	}
	return err
}

func (p *Plan) requests(order Order) (requests []request, err error) {
	for _, path := range order.Paths {
		if path == "" {
			return nil, errors.New("the name of a file is empty")
		}
		requests = append(requests, request{path: path, options: order.Options})
	}
	if order.Manifest == "" {
		return requests, nil
	}
	name, manifest := "stdin", os.Stdin
	if p.usedStdin = order.Manifest == standardInput; !p.usedStdin {
		name = order.Manifest
		if manifest, err = os.Open(name); err != nil {
			return nil, fmt.Errorf("cannot read the manifest: %w", err)
		}
		defer manifest.Close()
	}
	listed, bad, err := readManifest(name, filepath.Dir(order.Manifest), manifest, order.Options)
	if err == nil && len(listed)+len(bad) == 0 {
		err = fmt.Errorf("%s: the manifest is empty", name)
	}
	if err != nil {
		return nil, err
	}
	p.Bad = bad
	return append(requests, listed...), nil
}

func (p *Plan) add(f file) error {
	for _, path := range []string{f.path, f.options.Samples} {
		if path == standardInput && p.usedStdin {
			return errors.New("stdin: standard input can be read only once")
		}
		p.usedStdin = p.usedStdin || path == standardInput
	}
	inputs, err := f.read()
	if err != nil {
		return err
	}
	if p.kept < keptBytes || !rereadable(f.path) || f.options.Samples != "" && !rereadable(f.options.Samples) {
		f.inputs = inputs
	}
	for _, in := range inputs {
		p.Readings = append(p.Readings, in.Reading)
		p.kept += in.size()
	}
	p.files = append(p.files, f)
	return nil
}

func rereadable(path string) bool {
	info, err := os.Stat(path)
	return path != standardInput && err == nil && info.Mode().IsRegular()
}

// Runs yields the plan's runs. It fails only if ctx ends or a file has gone bad since the check.
func (p *Plan) Runs(ctx context.Context) iter.Seq2[store.NewRun, error] {
	return func(yield func(store.NewRun, error) bool) {
		for _, f := range p.files {
			if f.inputs == nil {
				var err error
				if f.inputs, err = Interruptibly(ctx, f.read); err != nil {
					yield(store.NewRun{}, err)
					return
				}
			}
			for _, in := range f.inputs {
				for repeat := range in.Runs {
					if !yield(in.run(repeat), nil) {
						return
					}
				}
			}
		}
	}
}

func (f *file) read() ([]input, error) {
	problems, err := modelfile.ReadFile(f.path, f.options.Read)
	if err != nil {
		return nil, err
	}
	inputs := make([]input, len(problems))
	for i, problem := range problems {
		in := &inputs[i]
		problem.Model = withMargin(problem.Model, f.options.Settings.Question)
		in.Reading, in.model = newReading(problem, f.options), problem.Model
		if in.Shown, err = shownPositions(in.Project, problem); err != nil {
			return nil, err
		} else if err := in.Settings.Validate(); err != nil {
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

// withMargin keeps the states that break a model's rules out of the answer.
func withMargin(m *model.Model, q engine.Question) *model.Model {
	switch {
	case q.Lowest > 1:
		return m.WithWholeMargin()
	case q.Tolerance != nil:
		return m.WithMargin(m.Units(*q.Tolerance))
	}
	return m
}

func newReading(problem modelfile.Problem, options Options) Reading {
	m := problem.Model
	reading := Reading{
		Source: problem.Name, Format: problem.Format, Kind: m.Kind, Vartype: m.Vartype, Maximize: m.Maximize,
		Variables: m.Variables(), Couplings: len(m.Pairs), Clauses: len(m.ClauseEnds), Products: len(m.ProductEnds), Constraints: len(m.Constraints),
		Account:  problem.Account,
		Warnings: []engine.Note{}, Runs: options.Repeat, Tags: append([]string{}, options.Tags...), Priority: options.Priority,
		Settings: options.settings(), Budget: options.Budget, autoProve: options.Settings.Prove == "",
	}
	if reading.Tolerance == nil {
		reading.Rounding = problem.Rounding
	}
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
	if run.Settings.Seed += int64(repeat); run.RandomSeed {
		run.Settings.Seed = rand.Int64N(randomSeeds)
	}
	return run
}
