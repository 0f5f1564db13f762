// Package external draws reads from another program, over the JSON-lines protocol of docs/samplers.md.
package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"fairenum/internal/model"
)

// DefaultTimeout leaves room for a queue in front of real hardware.
const DefaultTimeout = 10 * time.Minute

// Children without work are ended after idleTime, or at once when there are more than maxIdle.
const (
	idleTime = time.Minute
	maxIdle  = 8
)

// ErrClosed reports a Draw that Close came before or cut short.
var ErrClosed = errors.New("the external sampler is closed")

// Config describes a program that a worker offers.
type Config struct {
	Name    string
	Command string        // run by /bin/sh
	Timeout time.Duration // for one request, with the start of the program; 0 means DefaultTimeout
}

// Error is a failure of the program: it crashed, hung, gave up or broke the protocol.
// It never shows the command, which may hold a secret.
type Error struct {
	Name   string
	Err    error
	Stderr string // the end of what the program wrote there
}

func (e *Error) Error() string {
	text := fmt.Sprintf("the external sampler %s %v", e.Name, e.Err)
	if e.Stderr != "" {
		text += fmt.Sprintf("; its last words on stderr: %q", e.Stderr)
	}
	return text
}

func (e *Error) Unwrap() error { return e.Err }

// Sampler runs copies of one program. Each copy serves one model and one request at a time.
// It is safe for concurrent use.
type Sampler struct {
	config  Config
	closing chan struct{}
	alive   sync.WaitGroup // one for each child

	mutex  sync.Mutex
	idle   []idleChild
	closed bool
}

type idleChild struct {
	*child
	expiry *time.Timer
}

// New returns a sampler that starts its program when it is first needed.
func New(config Config) *Sampler {
	config.Timeout = cmp.Or(config.Timeout, DefaultTimeout)
	return &Sampler{config: config, closing: make(chan struct{})}
}

// Draw returns exactly the given number of reads, in the order they were made. A program that
// already holds m, by pointer, is used again. The error is an [*Error] if the program is to blame.
func (s *Sampler) Draw(ctx context.Context, m *model.Model, reads int, seed int64) ([]model.State, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c, err := s.acquire(m)
	if err != nil {
		return nil, err
	}
	var states []model.State
	answered := make(chan error, 1)
	go func() {
		var err error
		states, err = c.exchange(reads, seed)
		answered <- err
	}()

	var fault error
	explain := func(fault error) error { return fault }
	select {
	case fault = <-answered:
		if fault == nil {
			s.release(c)
			return states, nil
		}
		explain = c.explain // only now has the exchange let go of the child
	case <-time.After(s.config.Timeout):
		fault = fmt.Errorf("gave no answer in %s", s.config.Timeout)
	case <-ctx.Done():
	case <-s.closing:
	}
	s.end(c)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case fault == nil:
		return nil, ErrClosed
	case errors.Is(fault, errHungUp):
		fault = c.exitReason()
	}
	return nil, &Error{Name: s.config.Name, Err: explain(fault), Stderr: c.stderr.String()}
}

// Close ends every copy of the program, and returns once they are gone.
func (s *Sampler) Close() {
	s.mutex.Lock()
	if !s.closed {
		close(s.closing)
	}
	s.closed = true
	for len(s.idle) > 0 {
		go s.end(s.takeIdle(0))
	}
	s.mutex.Unlock()
	s.alive.Wait()
}

func (s *Sampler) acquire(m *model.Model) (*child, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return nil, ErrClosed
	}
	if i := slices.IndexFunc(s.idle, func(c idleChild) bool { return c.model == m }); i >= 0 {
		return s.takeIdle(i), nil
	}
	p, err := startProcess(s.config.Command)
	if err != nil {
		return nil, fmt.Errorf("start the external sampler %s: %w", s.config.Name, err)
	}
	s.alive.Add(1)
	return newChild(p, m), nil
}

func (s *Sampler) release(c *child) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		go s.end(c)
		return
	}
	if len(s.idle) == maxIdle {
		go s.end(s.takeIdle(0))
	}
	s.idle = append(s.idle, idleChild{c, time.AfterFunc(idleTime, func() { s.expire(c) })})
}

func (s *Sampler) expire(c *child) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if i := slices.IndexFunc(s.idle, func(idle idleChild) bool { return idle.child == c }); i >= 0 {
		go s.end(s.takeIdle(i))
	}
}

// takeIdle needs the mutex.
func (s *Sampler) takeIdle(i int) *child {
	c := s.idle[i]
	c.expiry.Stop()
	s.idle = slices.Delete(s.idle, i, i+1)
	return c.child
}

func (s *Sampler) end(c *child) {
	c.stop()
	s.alive.Done()
}
