package pgbin

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"os/user"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// Account is the user that a server runs as.
type Account struct{ UID, GID int }

// DefaultAccount returns the current user or, as Postgres refuses to run as root, a stand-in for root.
func DefaultAccount() (Account, error) {
	if os.Geteuid() != 0 {
		return Account{os.Geteuid(), os.Getegid()}, nil
	}
	for _, name := range []string{"postgres", "_postgres", "nobody"} {
		found, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.Atoi(found.Uid)
		gid, gidErr := strconv.Atoi(found.Gid)
		return Account{uid, gid}, errors.Join(uidErr, gidErr)
	}
	return Account{}, errors.New("the Postgres server cannot run as root, and there is no user postgres or nobody to run it as; " +
		"add one with `useradd --system postgres`, or use an ordinary account")
}

// Name returns the user's name, or its number if it has none.
func (a Account) Name() string {
	number := strconv.Itoa(a.UID)
	if found, err := user.LookupId(number); err == nil {
		return found.Username
	}
	return number
}

// Command prepares a program to run as the account, in a session of its own so that Ctrl-C in
// the terminal misses it. Neither the user's PG* variables nor the locale reach it.
// When ctx ends, the program is killed with its children.
func (a Account) Command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = "/"
	cmd.Env = append(slices.DeleteFunc(Environ(), func(variable string) bool { return strings.HasPrefix(variable, "FAIRENUM_") }), "LC_ALL=C")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if a.UID != os.Geteuid() {
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: uint32(a.UID), Gid: uint32(a.GID)}
	}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}
