package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	undefinedTable   = "42P01"
	deadlockDetected = "40P01"
	readOnly         = "25006"
	notPermitted     = "42501"
	untranslatable   = "22P05"
	limitExceeded    = "54000"
	queryCancelled   = "57014"
)

const encodingAdvice = "make one with CREATE DATABASE name ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0"

// ErrLongName reports a batch's name that does not fit an entry of Postgres's index.
var ErrLongName = errors.New("the batch's name is too long; keep it under 2,000 bytes")

// advice says what to do about errors that come from how a server is set up, by SQLSTATE.
var advice = map[string]string{
	readOnly: "The database is read-only: it is a standby, or default_transaction_read_only is on for the server, the database or the role",
	untranslatable: "The database's encoding lacks a character of this text. Move the runs to a UTF8 database " +
		"with 'report backup' and 'report restore'; " + encodingAdvice,
	queryCancelled: "The server cancelled the statement: look for a statement_timeout, a pooler's time limit, or a job that cancels long queries",
}

// Explain adds to an error what the user can do about it, if that is known.
func Explain(err error) error {
	if text := advice[sqlState(err)]; text != "" {
		return fmt.Errorf("%w\n%s", err, text)
	}
	return err
}

// outageStates are the SQLSTATE classes and codes that speak of the server, not of a request.
var outageStates = []string{
	"08",         // connection
	readOnly,     // read-only
	"25P03",      // idle in a transaction for too long
	"28",         // login refused
	"3D",         // no such database
	"40",         // deadlock or serialisation
	notPermitted, // permission withdrawn
	"53",         // disk, memory or connections exhausted
	"55",         // lock not available
	"57",         // shutdown or timeout
	"58",         // I/O
}

// Outage reports whether err says that the database cannot serve for now, whatever is asked of it.
func Outage(err error) bool {
	if _, refused := errors.AsType[*pgconn.ConnectError](err); refused {
		return true
	}
	if state := sqlState(err); state != "" {
		return slices.ContainsFunc(outageStates, func(prefix string) bool { return strings.HasPrefix(state, prefix) })
	}
	_, network := errors.AsType[net.Error](err)
	return network || pgconn.SafeToRetry(err) || pgconn.Timeout(err) ||
		slices.ContainsFunc([]error{io.EOF, io.ErrUnexpectedEOF, io.ErrClosedPipe, pgconn.ErrConnClosed, context.Canceled},
			func(target error) bool { return errors.Is(err, target) })
}

func sqlState(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}
