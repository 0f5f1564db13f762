// Package testserver starts real Postgres and Redis servers on loopback for tests.
//
// A missing server fails the test. No server outlives the test binary, even one that is killed.
package testserver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"
)

const startTimeout = time.Minute

// janitorScript is told the server's pid on standard input, and cleans up when that input
// closes, which the kernel does however the test binary ends. Its arguments are a signal and a folder.
const janitorScript = `
while read -r line; do pid=$line; done
if [ -n "$pid" ]; then kill -s "$1" "$pid"; sleep 1; fi
rm -rf "$2"`

// process is a server that can be stopped and started again on one address and folder.
type process struct {
	folder  string
	addr    string
	command func() *exec.Cmd
	ready   func(context.Context) error
	halt    syscall.Signal // ends the server and its children at once

	janitor   *exec.Cmd
	toJanitor io.WriteCloser
	running   *exec.Cmd
	exited    chan struct{}
}

// newProcess reserves a folder and an address. The signal is given as the shell names it too.
func newProcess(halt syscall.Signal, haltName string) (*process, error) {
	port, err := freePort()
	if err != nil {
		return nil, err
	}
	// Not TMPDIR: under root, the server's account must be able to reach the folder.
	folder, err := os.MkdirTemp("/tmp", "fairenum-test-")
	if err != nil {
		return nil, err
	}
	p := &process{folder: folder, addr: loopback(port), halt: halt}
	p.janitor = exec.CommandContext(context.Background(), "/bin/sh", "-c", janitorScript, "janitor", haltName, folder)
	p.janitor.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if p.toJanitor, err = p.janitor.StdinPipe(); err != nil {
		return nil, err
	}
	return p, p.janitor.Start()
}

func (p *process) port() string {
	_, port, _ := net.SplitHostPort(p.addr) // loopback made the address
	return port
}

func (p *process) start() error {
	if p.running != nil {
		return errors.New("the server is already running")
	}
	log, err := os.Create(filepath.Join(p.folder, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	cmd, exited := p.command(), make(chan struct{})
	cmd.Stdout, cmd.Stderr = log, log
	if err := cmd.Start(); err != nil {
		return err
	}
	p.running, p.exited = cmd, exited
	go awaitExit(cmd, exited)
	if _, err := fmt.Fprintln(p.toJanitor, cmd.Process.Pid); err != nil {
		return err
	}
	if err := p.awaitReady(); err != nil {
		text, _ := os.ReadFile(log.Name())
		return fmt.Errorf("%s: %w\n%s", cmd.Path, err, text)
	}
	return nil
}

func awaitExit(cmd *exec.Cmd, exited chan<- struct{}) {
	_ = cmd.Wait() // halting is no clean exit
	close(exited)
}

func (p *process) awaitReady() error {
	ctx, cancel := context.WithTimeout(context.Background(), startTimeout)
	defer cancel()
	for {
		err := p.ready(ctx)
		if err == nil {
			return nil
		}
		select {
		case <-p.exited:
			return errors.New("exited while starting")
		case <-ctx.Done():
			return fmt.Errorf("not ready after %s: %w", startTimeout, err)
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func (p *process) stop() error {
	if p.running == nil {
		return nil
	}
	if err := p.running.Process.Signal(p.halt); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	<-p.exited
	p.running = nil
	_, err := fmt.Fprintln(p.toJanitor) // the pid may be given to another process now
	return err
}

func (p *process) remove() error { return errors.Join(p.stop(), p.toJanitor.Close(), p.janitor.Wait()) }

// freePort picks a port below those that the kernel gives to clients, so that no connection
// takes it while its server is stopped.
func freePort() (port int, err error) {
	for range 100 {
		port = 10_000 + rand.IntN(22_000)
		var listener net.Listener
		if listener, err = new(net.ListenConfig).Listen(context.Background(), "tcp", loopback(port)); err == nil {
			return port, listener.Close()
		}
	}
	return 0, err
}

func loopback(port int) string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(port)) }
