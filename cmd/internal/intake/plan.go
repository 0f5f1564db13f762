package intake

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"

	"fairenum/internal/store"
)

// keptBytes is how much of the checked models stays in memory. The rest is read a second time.
const keptBytes = 128 << 20

// Order is what a command line asks for.
type Order struct {
	Paths    []string // files, folders and patterns; "-" is standard input
	Manifest string
	Options  Options // for the paths, and where a line of the manifest is silent

	Reduce bool // each reading is to say what its model reduces to
}

// Plan is an order whose files have all been read.
type Plan struct {
	Readings  []Reading
	Bad       []error  // one for each file or manifest line that cannot be used
	Documents []string // the READMEs and such that were passed over in folders

	files     []file
	kept      int
	usedStdin bool
	reduce    bool
}

type file struct {
	path    string
	options Options
	inputs  []input // nil if they must be read again
}

// Check reads every file of the order. It returns as soon as ctx ends, even from a read that blocks.
func Check(ctx context.Context, order Order) (*Plan, error) {
	return Interruptibly(ctx, func() (*Plan, error) {
		plan := &Plan{reduce: order.Reduce}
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
			if err := p.add(ctx, file{path: path, options: request.options}); err != nil {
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
	p.usedStdin = order.Manifest == standardInput
	if !p.usedStdin {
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

func (p *Plan) add(ctx context.Context, f file) error {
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
		if p.reduce {
			reduction, err := in.Reduce(ctx, in.model)
			if err != nil {
				return err
			}
			in.Reduction = reduction.Summary
		}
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
