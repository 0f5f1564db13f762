package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database"
	migratepgx "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgx/v5/stdlib"

	"fairenum/migrations"
)

// minServerVersion is the first with multiranges.
const minServerVersion = 14

// ErrSchemaNewer reports a database that a later release has migrated.
var ErrSchemaNewer = errors.New("the database was migrated by a newer fairenum")

// SchemaVersion returns the version of the schema that this program needs.
func SchemaVersion() int {
	files, _ := fs.Glob(migrations.Files, "*.up.sql") // the pattern is well formed
	return len(files)
}

// CheckSchemaVersion returns ErrSchemaNewer for a version that this program does not know.
func CheckSchemaVersion(stored int) error {
	if stored > SchemaVersion() {
		return fmt.Errorf("%w: its schema has version %d and this program knows %d; upgrade this program",
			ErrSchemaNewer, stored, SchemaVersion())
	}
	return nil
}

// checkServer returns the server's major version, and why the database is no place for a new schema, if it is not.
func (s *Store) checkServer(ctx context.Context) (version int, unsuitable, err error) {
	var encoding string
	err = s.pool.QueryRow(ctx, `SELECT current_setting('server_version_num')::integer / 10000, current_setting('server_encoding')`).
		Scan(&version, &encoding)
	switch {
	case version < minServerVersion:
		unsuitable = fmt.Errorf("the server is Postgres %d, and fairenum needs %d or later", version, minServerVersion)
	case encoding != "UTF8" && encoding != "SQL_ASCII": // which converts nothing, and so loses nothing
		unsuitable = fmt.Errorf("the database has the encoding %s, which cannot hold every name and label; %s", encoding, encodingAdvice)
	}
	return version, unsuitable, err
}

// storedVersion returns the version of the database's schema, or 0 if it has none.
func (s *Store) storedVersion(ctx context.Context) (version int, err error) {
	var dirty bool
	err = s.pool.QueryRow(ctx, `SELECT coalesce(max(version), 0), coalesce(bool_or(dirty), false) FROM store.schema_migrations`).
		Scan(&version, &dirty)
	switch {
	case err != nil && sqlState(err) != undefinedTable:
		return 0, fmt.Errorf("cannot open the database: %w", err)
	case dirty:
		return 0, fmt.Errorf("another tool left migration %d half done; repair the schema or restore a backup, "+
			"then clear store.schema_migrations.dirty", version)
	}
	return version, nil
}

func (s *Store) migrate(ctx context.Context) error {
	version, err := s.storedVersion(ctx)
	switch {
	case err != nil:
		return err
	case version >= SchemaVersion():
		return CheckSchemaVersion(version)
	case version == 0: // a database that already holds runs must open, whatever its encoding
		if _, unsuitable, err := s.checkServer(ctx); err != nil || unsuitable != nil {
			return cmp.Or(err, unsuitable)
		}
	}
	if err := s.applyMigrations(ctx); err != nil {
		return fmt.Errorf("cannot migrate the database from version %d to %d, which takes a role that may create tables in it: %w",
			version, SchemaVersion(), err)
	}
	return nil
}

func (s *Store) applyMigrations(ctx context.Context) error {
	conn, err := s.connect(ctx)
	if err != nil {
		return err
	}
	defer disconnect(conn)
	// golang-migrate has a lock too, but it needs the schema first, and gives up after 15 s.
	if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock($1, 0)`, lockSchema); err != nil {
		return err
	}
	if _, err := conn.Exec(ctx, `CREATE SCHEMA IF NOT EXISTS store`); err != nil {
		return err
	}

	db := stdlib.OpenDB(*s.pool.Config().ConnConfig)
	defer db.Close()
	driver, err := migratepgx.WithInstance(db, &migratepgx.Config{SchemaName: "store"})
	if err != nil {
		return err
	}
	defer driver.Close()
	files, err := iofs.New(migrations.Files, ".")
	if err != nil {
		return err
	}
	migrator, err := migrate.NewWithInstance("iofs", files, "pgx5", &atomicDriver{Driver: driver})
	if err != nil {
		return err
	}
	for { // one at a time, because after a failure Up abandons the goroutines that read the later files
		version, _, err := driver.Version()
		if err != nil {
			return err
		}
		if version >= SchemaVersion() {
			return CheckSchemaVersion(version)
		}
		if err := migrator.Steps(1); err != nil {
			return err
		}
	}
}

// atomicDriver changes the version in the same transaction as the schema. The stock driver takes
// three steps, and a kill between them leaves a dirty flag that only a person can clear.
type atomicDriver struct {
	database.Driver
	next int
}

func (d *atomicDriver) SetVersion(version int, _ bool) error {
	d.next = version
	return nil
}

func (d *atomicDriver) Run(migration io.Reader) error {
	record := fmt.Sprintf("\n;DELETE FROM store.schema_migrations; INSERT INTO store.schema_migrations VALUES (%d, false)", d.next)
	err := d.Driver.Run(io.MultiReader(migration, strings.NewReader(record)))
	if failure, ok := errors.AsType[database.Error](err); ok {
		return failure.OrigErr // without the whole file
	}
	return err
}
