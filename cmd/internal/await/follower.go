package await

import (
	"slices"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render"
	"fairenum/cmd/internal/watch"
	"fairenum/internal/store"
)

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
