// Package clustertest runs the built commands against real servers, for tests.
package clustertest

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Patience bounds every wait. It is generous, because it only decides how soon a hang is noticed.
const Patience = 3 * time.Minute

// leastParallel is how many tests run at once unless -parallel says otherwise. Many only wait for a lease or a timeout.
const leastParallel = 8

var binFolder string

// build leaves out the debugging tables, which take half the time of linking.
var build = sync.OnceValue(func() error {
	output, err := exec.CommandContext(context.Background(), "go", "build", "-buildvcs=false", "-ldflags=-w", "-o", binFolder, "fairenum/cmd/...").CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
})

// Main runs a package's tests and removes the commands that they built. Call it from TestMain.
func Main(m *testing.M) {
	err := flag.Set("test.parallel", strconv.Itoa(max(runtime.GOMAXPROCS(0), leastParallel)))
	if err == nil {
		binFolder, err = os.MkdirTemp("", "fairenum-bin-")
	}
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(binFolder)
	m.Run()
}

// Binary returns the path of enqueue, worker or report. All three are built from this checkout, into one folder.
func Binary(tb testing.TB, name string) string {
	tb.Helper()
	require.NotEmpty(tb, binFolder, "TestMain must call clustertest.Main")
	require.NoError(tb, build())
	return filepath.Join(binFolder, name)
}

// Env is the FAIRENUM_ variables of a command, as NAME=VALUE. Those of the test's own environment never reach it.
type Env []string

// With returns a copy with more variables, which win over earlier ones.
func (e Env) With(variables ...string) Env { return slices.Concat(e, variables) }

// Process is a command that has been started. It is killed when the test ends.
type Process struct {
	tb     testing.TB
	cmd    *exec.Cmd
	folder string
	exited chan struct{}
}

// Start starts a command.
func (e Env) Start(tb testing.TB, name string, args ...string) *Process {
	tb.Helper()
	p := &Process{tb, exec.CommandContext(context.Background(), Binary(tb, name), args...), tb.TempDir(), make(chan struct{})}
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "FAIRENUM_") })
	p.cmd.Env = slices.Concat(inherited, []string{"FAIRENUM_HOME=" + filepath.Join(p.folder, "home")}, e)
	// Files rather than pipes, which a surviving grandchild would keep open.
	stdout, err := os.Create(filepath.Join(p.folder, "stdout"))
	require.NoError(tb, err)
	defer stdout.Close()
	stderr, err := os.Create(filepath.Join(p.folder, "stderr"))
	require.NoError(tb, err)
	defer stderr.Close()
	p.cmd.Stdout, p.cmd.Stderr = stdout, stderr
	require.NoError(tb, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // Wait tells the exit code
		close(p.exited)
	}()
	tb.Cleanup(func() {
		p.Kill()
		if log := p.Stderr(); tb.Failed() {
			tb.Logf("stderr of %s %q:\n%s", name, args, log[max(len(log)-4000, 0):])
		}
	})
	return p
}

// Run runs a command that must succeed, and returns its standard output.
func (e Env) Run(tb testing.TB, name string, args ...string) string {
	tb.Helper()
	p := e.Start(tb, name, args...)
	require.Zero(tb, p.Wait(), "exit code of %s %q", name, args)
	return p.Stdout()
}

// PID returns the process's id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Signal sends a signal, unless the process has exited.
func (p *Process) Signal(signal syscall.Signal) { _ = p.cmd.Process.Signal(signal) }

// Kill sends SIGKILL and waits for the end.
func (p *Process) Kill() {
	p.Signal(syscall.SIGKILL)
	<-p.exited
}

// Exited reports whether the process has ended.
func (p *Process) Exited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// Wait returns the exit code, or -1 after a signal.
func (p *Process) Wait() int {
	p.tb.Helper()
	return p.WaitFor(Patience)
}

// WaitFor is Wait for a process that must exit within the limit.
func (p *Process) WaitFor(limit time.Duration) int {
	p.tb.Helper()
	select {
	case <-p.exited:
	case <-time.After(limit):
		require.FailNow(p.tb, "still running", "%s has not exited after %s", p.cmd, limit)
	}
	return p.cmd.ProcessState.ExitCode()
}

// PeakMemory returns the most bytes that a process which has exited ever held.
func (p *Process) PeakMemory() int64 {
	peak := p.cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return peak
}

// Stdout returns the standard output so far.
func (p *Process) Stdout() string { return p.read("stdout") }

// Stderr returns the standard error so far.
func (p *Process) Stderr() string { return p.read("stderr") }

// AwaitStderr waits until the process has written the text.
func (p *Process) AwaitStderr(text string) {
	p.tb.Helper()
	Await(p.tb, Patience, "the output "+text, func() bool { return p.Exited() || strings.Contains(p.Stderr(), text) })
	require.Contains(p.tb, p.Stderr(), text)
}

func (p *Process) read(name string) string {
	text, err := os.ReadFile(filepath.Join(p.folder, name))
	require.NoError(p.tb, err)
	return string(text)
}

// Await polls done on the test's own goroutine, so that done may fail the test too.
func Await(tb testing.TB, limit time.Duration, what string, done func() bool) {
	tb.Helper()
	for start := time.Now(); !done(); time.Sleep(min(5*time.Millisecond+time.Since(start)/50, 100*time.Millisecond)) {
		require.Less(tb, time.Since(start), limit, "waiting for %s", what)
	}
}
