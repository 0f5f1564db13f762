package store

import (
	"context"

	"github.com/jackc/pgx/v5/pgconn"
)

// sessionSettings undoes every default of a server, database or role that would change what our
// SQL means, or end it midway. They are statements, since a pooler refuses them at login.
//
// default_transaction_read_only stays: it is how an administrator stops writes to a full disk.
const sessionSettings = `
	SET statement_timeout = 0;
	SET search_path = public;
	SELECT set_config(name, value, false) FROM (VALUES
		('transaction_timeout', '0'), ('lock_timeout', '0'), ('idle_in_transaction_session_timeout', '0'), ('idle_session_timeout', '0'),
		('default_transaction_isolation', 'read committed'), ('session_replication_role', 'origin'), ('exit_on_error', 'off'),
		('DateStyle', 'ISO, MDY'), ('IntervalStyle', 'postgres'), ('extra_float_digits', '1'), ('bytea_output', 'hex'),
		('standard_conforming_strings', 'on'), ('array_nulls', 'on'), ('transform_null_equals', 'off')) wanted (name, value)
	WHERE current_setting(name, true) <> value;` // NULL for a setting that this version lacks

// prepareSession runs on every new connection.
func prepareSession(ctx context.Context, conn *pgconn.PgConn) error {
	ctx, cancel := context.WithTimeout(ctx, setupTimeout)
	defer cancel()
	// A pooler makes up the process id that it announces, so we ask.
	results, err := conn.Exec(ctx, sessionSettings+`SELECT `+backendName+` FROM pg_stat_get_activity(pg_backend_pid())`).ReadAll()
	if err != nil {
		return err
	}
	if rows := results[len(results)-1].Rows; len(rows) == 1 && rows[0][0] != nil {
		startWatching(conn.Conn(), string(rows[0][0]))
	}
	return nil
}

// survives reports whether a connection is still of use after an error. One that began as
// read-only stays so, also once the database takes writes again.
func survives(_ *pgconn.PgConn, failure *pgconn.PgError) bool {
	return failure.SeverityUnlocalized != "FATAL" && failure.Severity != "FATAL" && failure.Code != readOnly
}
