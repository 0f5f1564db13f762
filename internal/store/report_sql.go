package store

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
)

// ValueKind says how a value of a user's query is best written.
type ValueKind int

// The kinds of value.
const (
	TextValue ValueKind = iota
	NumberValue
	BoolValue
	JSONValue
)

// ResultColumn is a column of a user's query.
type ResultColumn struct {
	Name  string
	Kind  ValueKind // of its elements, if it is an array
	Array bool
}

// Result is what a user's query returned.
type Result struct {
	Columns []ResultColumn

	// Rows streams each value as Postgres writes it, so that no number is rounded. NULL is nil.
	// A row is valid until the next.
	Rows iter.Seq2[[][]byte, error]
}

// QueryError reports a query that is at fault itself.
type QueryError struct {
	Message, Hint string
}

func (e *QueryError) Error() string { return strings.TrimSpace(e.Message + "\n" + e.Hint) }

// A read-only transaction alone would let a superuser write files. The server's limits on time
// hold for a user's query. Compiling the plan of one on the packed views takes longer than it saves.
const beginQuery = `
	RESET search_path;
	SELECT set_config('search_path', concat_ws(', ', 'public', nullif(current_setting('search_path'), '')), false);
	SELECT set_config(name, NULL, false) FROM unnest('{statement_timeout, transaction_timeout, lock_timeout}'::text[]) name
	WHERE current_setting(name, true) IS NOT NULL;
	BEGIN READ ONLY;
	SET LOCAL jit = off;
	SELECT set_config('role', 'pg_read_all_data', true) WHERE current_setting('is_superuser')::boolean`

const readerRole = "fairenum_reader"

// QueryAsReader makes Query log in as a role that can only read, because a superuser's query can
// take back the rights that it gave up. The server must let that role in without a password.
func (s *Store) QueryAsReader(ctx context.Context) error {
	_, err := s.pool.Exec(ctx, `DO $$ BEGIN
		IF to_regrole('`+readerRole+`') IS NULL THEN
			CREATE ROLE `+readerRole+` LOGIN IN ROLE pg_read_all_data;
		END IF;
	EXCEPTION WHEN duplicate_object OR unique_violation THEN -- another command was quicker
	END $$`)
	s.queryRole = readerRole
	return err
}

// Query runs one statement of a user's that returns rows, and calls read with them. It changes
// nothing: the transaction is read-only, and ends with its connection instead of a commit.
func (s *Store) Query(ctx context.Context, sql string, read func(Result) error) error {
	config := s.unwatched.Copy()
	config.User = cmp.Or(s.queryRole, config.User)
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer func() {
		disconnect(conn)
		select { // after Ctrl-C the driver cancels the query in the background, which must not die with the process
		case <-conn.PgConn().CleanupDone():
		case <-time.After(cleanupTimeout):
		}
	}()
	if _, err := conn.Exec(ctx, beginQuery); err != nil {
		return err
	}
	statement, err := conn.PgConn().Prepare(ctx, "", sql, nil)
	if err != nil {
		return queryError(err)
	}
	if len(statement.Fields) == 0 || len(statement.ParamOIDs) > 0 {
		return &QueryError{"only a read-only query that returns columns and takes no parameters can be run", "For anything else, use 'report psql'."}
	}
	var result Result
	for _, field := range statement.Fields {
		result.Columns = append(result.Columns, resultColumn(conn, field))
	}
	rows := conn.PgConn().ExecPrepared(ctx, "", nil, nil, nil)
	more := rows.NextRow() // so that a query that fails at once prints no header
	if !more {
		if _, err := rows.Close(); err != nil {
			return queryError(err)
		}
	}
	result.Rows = func(yield func([][]byte, error) bool) {
		for ; more; more = rows.NextRow() {
			if !yield(rows.Values(), nil) {
				return
			}
		}
		if _, err := rows.Close(); err != nil {
			yield(nil, queryError(err))
		}
	}
	return read(result)
}

const analyze = `ANALYZE (SKIP_LOCKED) store.runs, store.models, store.levels, store.states, store.read_batches (run_id)`

// RefreshStatistics does for users' queries what autovacuum would on a server that stayed up.
// Without it, joining the states of a new run can take quadratic time.
func (s *Store) RefreshStatistics(ctx context.Context) error {
	var stale bool
	err := s.pool.QueryRow(ctx, `
		SELECT pg_stat_get_mod_since_analyze(oid) > 1000 + reltuples / 50 FROM pg_class WHERE oid = 'store.states'::regclass`).Scan(&stale)
	if err == nil && stale {
		_, err = s.pool.Exec(ctx, analyze)
	}
	return err
}

func queryError(err error) error {
	failure, refused := errors.AsType[*pgconn.PgError](err)
	switch {
	case refused && (failure.Code == readOnly || failure.Code == notPermitted):
		return &QueryError{failure.Message, "This command is read-only. For anything else, use 'report psql'."}
	case refused && failure.Code == undefinedTable:
		return &QueryError{failure.Message, "'report sql --help' lists the views."}
	case refused && !Outage(err):
		return &QueryError{failure.Message, failure.Hint}
	}
	return err
}

func resultColumn(conn *pgx.Conn, field pgconn.FieldDescription) ResultColumn {
	column, oid := ResultColumn{Name: field.Name}, field.DataTypeOID
	if known, found := conn.TypeMap().TypeForOID(oid); found {
		if array, isArray := known.Codec.(*pgtype.ArrayCodec); isArray {
			column.Array, oid = true, array.ElementType.OID
		}
	}
	switch oid {
	case pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID, pgtype.Float4OID, pgtype.Float8OID, pgtype.NumericOID:
		column.Kind = NumberValue
	case pgtype.BoolOID:
		column.Kind = BoolValue
	case pgtype.JSONOID, pgtype.JSONBOID:
		column.Kind = JSONValue
	}
	return column
}

// ArrayReader splits the values of array columns. It is not safe for concurrent use.
type ArrayReader struct{ types *pgtype.Map }

// NewArrayReader returns a reader.
func NewArrayReader() ArrayReader { return ArrayReader{pgtype.NewMap()} }

// Elements returns the elements of an array, with nil for NULL, unless it has several dimensions.
func (r ArrayReader) Elements(value []byte) (elements [][]byte, flat bool) {
	var array pgtype.Array[[]byte]
	err := r.types.Scan(pgtype.TextArrayOID, pgtype.TextFormatCode, value, &array)
	return array.Elements, err == nil && len(array.Dims) <= 1
}
