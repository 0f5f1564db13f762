package store

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// A connection is looked into once no byte has moved for this long. After a cut the time
	// doubles for a while, so that a link which is only very slow gets through in the end.
	shortestSilence = 4 * time.Second
	longestSilence  = 4 * time.Minute
	cutMemory       = 5 // in units of the doubled time

	replyTime  = 500 * time.Millisecond // for a reply that left the server just as we asked
	writeChunk = 64 << 10

	// backendName tells a row of pg_stat_activity from a later one with the same process id.
	backendName = `pid || ' ' || extract(epoch FROM backend_start)`
)

var errSilent = errors.New("the connection went silent while the server was waiting for it")

// silenceWatcher cuts connections that a firewall or a proxy has dropped without a word. A deadline
// cannot tell them from a long statement, so it asks the server, over a new connection, whether
// the backend is at work. If both ends are waiting, it ends the backend, which frees its locks.
type silenceWatcher struct {
	config *pgconn.Config // of connections that are not watched
	onCut  func()

	mutex   sync.Mutex
	doubled time.Duration
	lastCut time.Time
}

func (w *silenceWatcher) dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := w.config.DialFunc(ctx, network, address)
	if err != nil {
		return nil, err
	}
	return &watchedConn{Conn: conn, watcher: w, opened: time.Now()}, nil
}

func (w *silenceWatcher) patience() time.Duration {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if time.Since(w.lastCut) < cutMemory*w.doubled {
		return w.doubled
	}
	return shortestSilence
}

func (w *silenceWatcher) noteCut(patience time.Duration) {
	w.mutex.Lock()
	w.doubled, w.lastCut = min(2*patience, longestSilence), time.Now()
	w.mutex.Unlock()
	w.onCut()
}

// watchedConn is a connection whose reads and writes do not wait for ever.
type watchedConn struct {
	net.Conn
	watcher  *silenceWatcher
	backend  atomic.Pointer[string] // nil until the session is set up
	opened   time.Time
	lastMove atomic.Int64 // when a read or write last returned, counted from opened
	cut      atomic.Bool
}

func startWatching(conn net.Conn, backend string) {
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn()
	}
	if watched, ok := conn.(*watchedConn); ok {
		watched.backend.Store(&backend)
	}
}

func (c *watchedConn) Read(data []byte) (int, error) { return c.transfer(c.Conn.Read, data) }

func (c *watchedConn) Write(data []byte) (written int, err error) {
	for written < len(data) && err == nil {
		var size int
		size, err = c.transfer(c.Conn.Write, data[written:min(written+writeChunk, len(data))])
		written += size
	}
	return written, err
}

func (c *watchedConn) transfer(move func([]byte) (int, error), data []byte) (int, error) {
	if c.backend.Load() == nil {
		return move(data)
	}
	ctx, returned := context.WithCancel(context.Background())
	defer returned()
	patience := c.watcher.patience()
	defer time.AfterFunc(patience, func() { c.watch(ctx, patience) }).Stop()
	size, err := move(data)
	c.lastMove.Store(int64(time.Since(c.opened)))
	if err != nil && c.cut.Load() {
		err = &net.OpError{Op: "wait", Net: "postgres", Err: errSilent}
	}
	return size, err
}

// watch looks into a read or write that has waited for long, until it returns and ctx ends.
func (c *watchedConn) watch(ctx context.Context, patience time.Duration) {
	for {
		// During a COPY a read waits throughout, while writes go on.
		if c.silence() >= patience && c.cutIfAbandoned(ctx, patience) {
			c.watcher.noteCut(patience)
			return
		}
		if !pause(ctx, patience/2) {
			return
		}
	}
}

func (c *watchedConn) silence() time.Duration {
	return time.Since(c.opened) - time.Duration(c.lastMove.Load())
}

// cutIfAbandoned leaves the connection alone if it cannot ask: TCP's keepalives notice a host that has gone.
func (c *watchedConn) cutIfAbandoned(ctx context.Context, patience time.Duration) bool {
	ctx, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	conn, err := pgconn.ConnectConfig(ctx, c.watcher.config)
	if err != nil {
		return false
	}
	defer conn.Close(context.WithoutCancel(ctx))
	const backend = ` FROM pg_stat_activity WHERE ` + backendName + ` = $1`
	name := [][]byte{[]byte(*c.backend.Load())}
	working := conn.ExecParams(ctx, `SELECT pid`+backend+` AND wait_event_type IS DISTINCT FROM 'Client'`, name, nil, nil, nil).Read()
	if working.Err != nil || len(working.Rows) > 0 || !pause(ctx, replyTime) || c.silence() < patience {
		return false
	}
	c.cut.Store(true)
	ending, cancelEnding := context.WithTimeout(context.WithoutCancel(ctx), setupTimeout)
	defer cancelEnding()
	conn.ExecParams(ending, `SELECT pg_terminate_backend(pid)`+backend, name, nil, nil, nil).Read() // if this fails, so does the network
	_ = c.Close()
	return true
}

// pause waits for the duration, and reports whether ctx is still live.
func pause(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}
