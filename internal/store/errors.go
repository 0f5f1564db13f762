package store

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	undefinedTable   = "42P01"
	deadlockDetected = "40P01"
)

// outageStates are the SQLSTATE classes and codes that speak of the server, not of a request.
var outageStates = []string{
	"08",    // connection
	"25006", // read-only
	"25P03", // idle in a transaction for too long
	"28",    // login refused
	"3D",    // no such database
	"40",    // deadlock or serialisation
	"42501", // permission withdrawn
	"53",    // disk, memory or connections exhausted
	"55",    // lock not available
	"57",    // shutdown or timeout
	"58",    // I/O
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
