package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// Channels of notifications. They only save time: whoever listens also polls.
const (
	channelDue   = "fairenum_due"   // there may be work for a free slot
	channelEnded = "fairenum_ended" // a run has ended
)

const relistenDelay = 500 * time.Millisecond

func notify(ctx context.Context, tx pgx.Tx, channel string) error {
	_, err := tx.Exec(ctx, `SELECT pg_notify($1, '')`, channel)
	return err
}

// WatchEnds calls ended whenever a run may have ended, until ctx ends. It also calls it each time
// it begins to listen, at first and after an outage, so that no end is missed.
func (s *Store) WatchEnds(ctx context.Context, ended func()) {
	for {
		if conn, err := s.connectListener(ctx); err == nil {
			for _, err = conn.Exec(ctx, "LISTEN "+channelEnded); err == nil; _, err = conn.WaitForNotification(ctx) {
				ended()
			}
			disconnect(conn)
		}
		if !pause(ctx, relistenDelay) {
			return
		}
	}
}
