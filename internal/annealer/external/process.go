package external

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
)

// exitGrace is the time a program gets to leave by itself once its input has ended.
const exitGrace = 500 * time.Millisecond

// guardScript waits for its input to end, which it also does when the worker is killed,
// and then kills its own process group.
const guardScript = "trap '' HUP INT TERM; read _; kill -s KILL 0"

// process is a running command, in a process group that a guard leads and that dies with us.
type process struct {
	guard, command *exec.Cmd
	stdin, stdout  *os.File
	stderr         tail
	exited         chan struct{}
	killed         bool // it did not leave by itself
}

func startProcess(command string) (*process, error) {
	p := &process{guard: exec.Command("/bin/sh", "-c", guardScript), exited: make(chan struct{})}
	p.guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := p.guard.StdinPipe(); err != nil { // open until the guard is waited for
		return nil, err
	}
	if err := p.guard.Start(); err != nil {
		return nil, err
	}
	if err := p.startCommand(command); err != nil {
		p.killGroup()
		p.release()
		return nil, err
	}
	go func() {
		_ = p.command.Wait() // exitReason tells the outcome
		p.killGroup()        // a survivor could hold stdout open
		close(p.exited)
	}()
	return p, nil
}

// startCommand makes its own pipes, as Wait would close those of exec before a last reply is read.
func (p *process) startCommand(command string) (err error) {
	var input, output *os.File
	if input, p.stdin, err = os.Pipe(); err != nil {
		return err
	}
	defer input.Close()
	if p.stdout, output, err = os.Pipe(); err != nil {
		return err
	}
	defer output.Close()
	p.command = exec.Command("/bin/sh", "-c", command)
	p.command.Stdin, p.command.Stdout, p.command.Stderr = input, output, &p.stderr
	p.command.Env = slices.DeleteFunc(os.Environ(), holdsOurPasswords)
	p.command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: p.guard.Process.Pid}
	p.command.WaitDelay = exitGrace / 5
	return p.command.Start()
}

func holdsOurPasswords(variable string) bool {
	return strings.HasPrefix(variable, "FAIRENUM_DATABASE_URL=") || strings.HasPrefix(variable, "FAIRENUM_REDIS_URL=")
}

// stop ends the whole group and waits for it.
func (p *process) stop() {
	_ = p.stdin.Close()
	select {
	case <-p.exited:
	case <-time.After(exitGrace):
		p.killed = true
		p.killGroup()
		_ = p.command.Process.Kill() // it may have left the group
		<-p.exited
	}
	p.release()
}

// killGroup cannot hit a stranger: the group's number is ours until release reaps the guard.
func (p *process) killGroup() { _ = syscall.Kill(-p.guard.Process.Pid, syscall.SIGKILL) }

func (p *process) release() {
	_, _, _ = p.stdin.Close(), p.stdout.Close(), p.guard.Wait()
}

// exitReason says, after stop, why the program fell silent.
func (p *process) exitReason() error {
	if p.killed {
		return errors.New("closed its input or output without answering")
	}
	return fmt.Errorf("ended without answering (%s)", p.command.ProcessState)
}

// tail keeps the end of what is written to it.
type tail struct {
	mutex sync.Mutex
	text  []byte
}

func (t *tail) Write(p []byte) (int, error) {
	const kept = 1000
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, p...)
	t.text = slices.Delete(t.text, 0, max(0, len(t.text)-kept))
	return len(p), nil
}

func (t *tail) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return strings.TrimSpace(strings.ToValidUTF8(string(t.text), ""))
}
