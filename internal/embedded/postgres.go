// Package embedded provides the private Postgres and the in-process queue that the commands use
// when no servers are configured.
//
// Commands share the server through two file locks, which the kernel releases however a process ends:
//
//   - Every command holds users.lock, shared. One that leaves and can take it alone was the
//     last, and stops the server.
//   - Whoever takes server.lock starts the server and hands the lock down to it and its children.
//     The lock is therefore free exactly when none of them is alive, whatever a pid file says.
package embedded

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"fairenum/internal/embedded/pgbin"
)

const (
	pollInterval  = 4 * time.Millisecond
	watchInterval = 500 * time.Millisecond
	retryInterval = 5 * time.Second // after a restart failed

	// startTimeout leaves room to replay a full write-ahead log from a slow disk.
	startTimeout = 5 * time.Minute
	// stopTimeout keeps Ctrl-C quick. A server that needs longer to write its buffers finishes by itself.
	stopTimeout = 2 * time.Second
	// patience is how long a command waits before it says what for.
	patience = 5 * time.Second
)

// Postgres is one command's share of the private server.
type Postgres struct {
	home    home
	address address
	probe   *pgconn.Config
	users   *os.File
	log     *slog.Logger

	stopWatching context.CancelFunc
	watched      chan struct{}
}

// StartPostgres joins the server that keeps its data under folder, first creating and starting it
// if need be. Until Close, a server that dies is started again; ctx bounds only the first start.
func StartPostgres(ctx context.Context, folder string, log *slog.Logger) (*Postgres, error) {
	home, err := openHome(folder)
	if err != nil {
		return nil, err
	}
	p := &Postgres{home: home, log: log}
	if err := p.join(ctx); err != nil {
		return nil, errors.Join(err, p.leave())
	}
	ctx, p.stopWatching = context.WithCancel(context.WithoutCancel(ctx))
	p.watched = make(chan struct{})
	go p.watch(ctx)
	return p, nil
}

// URL returns the address of the database, which holds until Close. It has no password:
// only the owner of the folder can reach the socket.
func (p *Postgres) URL() string { return p.address.url() }

// Close gives up this share, and stops the server if it was the last.
func (p *Postgres) Close() error {
	p.stopWatching()
	<-p.watched
	return p.leave()
}

func (p *Postgres) join(ctx context.Context) (err error) {
	ctx, cancel := context.WithTimeoutCause(ctx, startTimeout, fmt.Errorf(
		"the embedded Postgres did not answer in %s; see %s, and check that no other host is using that folder",
		startTimeout, p.home.logFile()))
	defer cancel()
	defer time.AfterFunc(patience, func() { p.log.Info("waiting for the embedded Postgres", "log", p.home.logFile()) }).Stop()

	if p.address, err = newAddress(p.home.cluster()); err != nil {
		return err
	}
	restore := pgbin.HideVariables()
	p.probe, err = pgconn.ParseConfig(p.URL())
	restore()
	if err != nil {
		return err
	}
	err = poll(ctx, func() (bool, error) {
		p.users, err = tryLock(p.home.usersLock(), syscall.LOCK_SH)
		return p.users != nil, err
	})
	if err != nil {
		return err
	}
	return poll(ctx, func() (bool, error) {
		if p.answers(ctx) {
			return true, nil
		}
		return p.startIfDead(ctx)
	})
}

// answers asks the pid file first, because every connection that comes too early is logged.
func (p *Postgres) answers(ctx context.Context) bool {
	if !p.home.pidFile().ready {
		return false
	}
	conn, err := pgconn.ConnectConfig(ctx, p.probe)
	return err == nil && conn.Close(ctx) == nil
}

// startIfDead reports whether it has found the server ready, or started it.
func (p *Postgres) startIfDead(ctx context.Context) (ready bool, err error) {
	lock, err := tryLock(p.home.serverLock(), syscall.LOCK_EX)
	if lock == nil {
		return false, err
	}
	defer lock.Close()
	if p.answers(ctx) {
		return true, nil // someone started it by hand
	}
	err = launch(ctx, p.home, lock)
	return err == nil, err
}

func (p *Postgres) watch(ctx context.Context) {
	defer close(p.watched)
	for wait := watchInterval; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		wait = watchInterval
		if _, err := p.startIfDead(ctx); err != nil && ctx.Err() == nil {
			p.log.Error("the embedded Postgres has died, and does not start again", "error", err)
			wait = retryInterval
		}
	}
}

func (p *Postgres) leave() error {
	defer p.address.remove()
	if p.users == nil {
		return nil
	}
	// Closing alone would not do while a child, between fork and exec, shares the descriptor.
	if err := errors.Join(syscall.Flock(int(p.users.Fd()), syscall.LOCK_UN), p.users.Close()); err != nil {
		return err
	}
	alone, err := tryLock(p.home.usersLock(), syscall.LOCK_EX)
	if alone == nil {
		return err
	}
	defer alone.Close()
	return p.stop()
}

// stop asks for a fast shutdown, as soon as the server has written its pid.
func (p *Postgres) stop() error {
	ctx, cancel := context.WithTimeout(context.Background(), stopTimeout)
	defer cancel()
	asked := false
	err := poll(ctx, func() (bool, error) {
		lock, err := tryLock(p.home.serverLock(), syscall.LOCK_EX)
		if lock != nil {
			return true, lock.Close()
		}
		if server := p.home.pidFile(); err == nil && !asked && server.holdsSocket {
			asked = syscall.Kill(server.pid, syscall.SIGINT) == nil
		}
		return false, err
	})
	if errors.Is(err, context.DeadlineExceeded) {
		return nil
	}
	return err
}

// poll calls step until it is done or fails.
func poll(ctx context.Context, step func() (done bool, err error)) error {
	for {
		if done, err := step(); done || err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pollInterval):
		}
	}
}

// tryLock returns the locked file, or nil if another process is in the way.
func tryLock(path string, how int) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|syscall.O_NOFOLLOW, 0o600)
	if err != nil {
		return nil, unusable(err)
	}
	if err = syscall.Flock(int(file.Fd()), how|syscall.LOCK_NB); err == nil {
		return file, nil
	}
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, file.Close()
	}
	return nil, errors.Join(unusable(&os.PathError{Op: "lock", Path: path, Err: err}), file.Close())
}
