// Package await gets queued runs done and reports on them, for every command that has --wait.
package await

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render"
	"fairenum/cmd/internal/watch"
	"fairenum/internal/store"
	"fairenum/internal/tasks"
)

// Session is a command's database, queue and output.
type Session struct {
	*app.Services
	queue    *app.Queue
	out      io.Writer
	progress *render.Progress
	asJSON   bool
}

// Open connects to the queue and the database.
func Open(cmd *cobra.Command, asJSON bool) (*Session, error) {
	queue, err := app.OpenQueue(cmd.Context()) // first, so that a bad URL starts no server
	if err != nil {
		return nil, err
	}
	services, err := app.Open(cmd.Context())
	if err != nil {
		return nil, errors.Join(err, queue.Close())
	}
	return &Session{Services: services, queue: queue, out: cmd.OutOrStdout(), progress: render.NewProgress(cmd.ErrOrStderr()), asJSON: asJSON}, nil
}

// Close disconnects from both.
func (s *Session) Close() error { return errors.Join(s.queue.Close(), s.Services.Close()) }

// Print writes each run's id, or its run object, on a line.
func (s *Session) Print(ctx context.Context, ids []int64) error {
	if !s.asJSON || len(ids) == 0 {
		return render.JSONLines(s.out, ids...)
	}
	runs, err := s.Store.Runs(ctx, store.RunFilter{RunIDs: ids})
	if err != nil {
		return err
	}
	return render.JSONLines(s.out, render.RunObjects(runs)...)
}

// Advise says how to get those of the runs done that no live worker can take.
func (s *Session) Advise(ctx context.Context, ids []int64) error {
	unserved, err := watch.Unserved(ctx, s.Store, ids)
	s.progress.Interject(func(screen *render.Screen) { screen.Unserved(unserved, s.queue.InProcess()) })
	return err
}

// Dispatch tells the workers that runs are queued.
func (s *Session) Dispatch(ctx context.Context) {
	if s.queue.InProcess() {
		return
	}
	if err := tasks.Dispatch(ctx, s.Store, s.queue.Client); err != nil && ctx.Err() == nil {
		s.progress.Interject(func(screen *render.Screen) {
			screen.Warn("Redis did not answer (%s). The runs are stored, and workers find them by themselves.", app.Printable(err))
		})
	}
}

// Wait follows the runs to their end and prints the results. With the in-process queue it also works on them.
func (s *Session) Wait(ctx context.Context, ids []int64) (store.RunCounts, error) {
	if len(ids) == 0 {
		return store.RunCounts{}, nil
	}
	f := follower{Session: s}
	err := s.whileWorking(ctx, ids, func(ctx context.Context) error { return watch.Follow(ctx, s.Store, ids, f.report) })
	s.progress.Clear()
	switch {
	case err != nil && ctx.Err() != nil:
		s.progress.Interject(func(screen *render.Screen) { screen.Interrupted(ids, s.queue.InProcess()) })
		return f.counts, app.ErrFailed
	case err != nil:
		return f.counts, err
	case !s.asJSON && len(f.ended) > 0:
		screen := render.NewScreen(s.out)
		screen.Results(f.ended, f.counts)
		err = screen.Err()
	}
	if deleted := int64(len(ids)) - f.counts.Runs; err == nil && deleted > 0 {
		err = fmt.Errorf("another command deleted %s while this one waited", render.Plural(deleted, "run"))
	}
	return f.counts, err
}

// Exit returns the error that sets the exit code for runs that have ended.
func Exit(counts store.RunCounts) error {
	switch {
	case counts.Failed+counts.Cancelled > 0:
		return app.ErrFailed
	case counts.Suspect+counts.Truncated > 0:
		return app.ErrDoubt
	}
	return nil
}

// whileWorking calls follow beside a worker for the runs, if the queue is this process's own.
func (s *Session) whileWorking(ctx context.Context, ids []int64, follow func(context.Context) error) error {
	if !s.queue.InProcess() {
		return follow(ctx)
	}
	log := slog.New(slog.NewTextHandler(s.progress, &slog.HandlerOptions{Level: slog.LevelError}))
	worker := tasks.NewWorker(s.Store, s.queue.Client, tasks.Config{RunIDs: ids, Version: app.Version(), Log: log})
	ctx, cancel := context.WithCancelCause(ctx)
	var working sync.WaitGroup
	defer working.Wait()
	defer cancel(nil)
	working.Go(func() { cancel(worker.Run(ctx)) })
	err := follow(ctx)
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// follower shows each snapshot of the awaited runs, and keeps what the results need.
type follower struct {
	*Session
	counts store.RunCounts
	ended  []store.RunSummary // unless they were printed as JSON

	toldOutage, toldUnserved bool
}

func (f *follower) report(now watch.Snapshot) (err error) {
	if now.Outage != nil {
		f.tellOnce(&f.toldOutage, func(screen *render.Screen) {
			screen.Warn("The database does not answer (%s). Nothing is lost; waiting for it.", app.Printable(now.Outage))
		})
		return nil
	}
	f.counts, f.toldOutage = now.RunCounts, false
	if !f.asJSON {
		f.ended = append(f.ended, now.Ended...)
	} else if len(now.Ended) > 0 {
		f.progress.Interject(func(screen *render.Screen) {
			err = render.JSONLines(f.out, render.RunObjects(now.Ended)...)
			screen.Failures(now.Ended)
		})
	}
	if err != nil || now.Unfinished() == 0 {
		return err
	}
	// Whatever this process's own worker can take is only late, not unserved.
	late := f.queue.InProcess() && slices.ContainsFunc(now.Unserved, watch.Ordinary)
	if len(now.Unserved) > 0 && !late {
		f.tellOnce(&f.toldUnserved, func(screen *render.Screen) { screen.Unserved(now.Unserved, false) })
		if f.queue.InProcess() {
			return app.ErrFailed
		}
	}
	f.progress.Show(now)
	return nil
}

func (f *follower) tellOnce(told *bool, say func(*render.Screen)) {
	if !*told {
		f.progress.Interject(say)
	}
	*told = true
}
