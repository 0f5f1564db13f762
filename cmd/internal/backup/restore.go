package backup

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render"
	"fairenum/internal/embedded/pgbin"
	"fairenum/internal/store"
)

var (
	versionRow = regexp.MustCompile(`(?m)^COPY store\.schema_migrations .*\n(\d+)\t`)
	grantEntry = regexp.MustCompile(`(?m)^\d+; \d+ \d+ (DEFAULT )?ACL .*\n`)
)

// Restored is what Restore has done.
type Restored struct {
	Runs, Queued int64
	GrantsLost   bool // some name a role that this server lacks, or that we may not act for
}

// Restore reads a backup into a database that holds no runs, in one transaction, and then migrates it.
func Restore(ctx context.Context, database *app.Database, path string) (r Restored, err error) {
	a, err := openArchive(ctx, path)
	if err != nil {
		return r, err
	}
	contents, err := database.Inspect(ctx)
	switch {
	case err != nil:
		return r, err
	case contents.Runs > 0:
		return r, app.Usagef("this database holds %s, so nothing was restored; set FAIRENUM_HOME to a new folder, or %s to a new database",
			render.Plural(contents.Runs, "run"), app.EnvDatabaseURL)
	case contents.Workers > 0:
		return r, app.Usagef("a worker is using this database, so nothing was restored; stop it first")
	case contents.Unsuitable != nil:
		return r, contents.Unsuitable
	}
	clearing, err := store.ClearingScript(contents.SchemaVersion)
	if err != nil {
		return r, err
	}
	if err := a.load(ctx, database, clearing); err != nil {
		return r, fmt.Errorf("nothing was restored: %w", err)
	}
	r.GrantsLost = a.loadGrants(ctx, database) != nil
	s, err := database.OpenStore(ctx)
	if err != nil {
		return r, fmt.Errorf("the backup is restored, but %w", err)
	}
	defer s.Close()
	r.Runs, r.Queued, err = s.FinishRestore(ctx)
	return r, err
}

// archive is a backup that this program can use, with the tools that read it.
type archive struct {
	path  string
	tools pgbin.Installation
}

func openArchive(ctx context.Context, path string) (a archive, err error) {
	if err := checkArchive(path); err != nil {
		return a, app.Usage(err)
	}
	tools, err := pgbin.Clients(ctx, "pg_restore", pgbin.OldestMajor)
	if err != nil {
		return a, err
	}
	a.tools = tools[len(tools)-1]
	if a.path, err = filepath.Abs(path); err != nil { // so that no name looks like a flag
		return a, err
	}
	rows, err := a.read(ctx, "--data-only", "--schema=store", "--table=schema_migrations", "--file=-")
	if _, failed := errors.AsType[*exec.ExitError](err); failed {
		return a, app.Usagef("%s is damaged, or this pg_restore, of version %d, is too old for it; if it comes from a newer Postgres, "+
			"install that version's client tools\n%w", path, a.tools.Major, err)
	} else if err != nil {
		return a, err
	}
	row := versionRow.FindStringSubmatch(rows)
	if row == nil {
		return a, app.Usagef("%s is a backup of some other database: it has no tables of fairenum", path)
	}
	version, _ := strconv.Atoi(row[1]) // the largest number if it overflows
	if err := store.CheckSchemaVersion(version); err != nil {
		return a, app.Usagef("cannot restore %s: %w", path, err)
	}
	return a, nil
}

func (a archive) reader(ctx context.Context, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, a.tools.Path("pg_restore"), append(args, a.path)...)
}

func (a archive) read(ctx context.Context, args ...string) (string, error) {
	var output strings.Builder
	reader := a.reader(ctx, args...)
	reader.Stdout = &output
	err := run(ctx, reader)
	return output.String(), err
}

// load has psql run the clearing script and then the archive's. Only the end of the latter says
// COMMIT, so whatever fails or is killed before that, the database stays as it was.
func (a archive) load(ctx context.Context, database *app.Database, clearing string) error {
	psql, err := database.Client(ctx, a.tools.Path("psql"), "--no-psqlrc", "--no-password", "--quiet", "--set=ON_ERROR_STOP=1", "--file=-")
	if err != nil {
		return err
	}
	script, toScript, err := os.Pipe()
	if err != nil {
		return err
	}
	reader := a.reader(ctx, "--single-transaction", "--no-owner", "--no-privileges", "--no-tablespaces", "--file=-")
	reader.Stdout = toScript
	waitForReader, err := start(ctx, reader)
	toScript.Close()
	if err != nil {
		return errors.Join(err, script.Close())
	}
	psql.Stdin = io.MultiReader(strings.NewReader(clearing), withoutNewerSettings(script))
	psqlErr := run(ctx, psql)
	script.Close()
	readErr := waitForReader()
	if exit, failed := errors.AsType[*exec.ExitError](readErr); failed && exit.Exited() || psqlErr == nil {
		return errors.Join(readErr, psqlErr)
	}
	return psqlErr // the reader only lost its listener
}

// withoutNewerSettings drops the line by which pg_restore 17 and later fail on an older server.
// The clearing script has made that setting, where there is one.
func withoutNewerSettings(script io.Reader) io.Reader {
	const headSize = 2048
	rest := bufio.NewReader(script)
	head, _ := io.ReadAll(io.LimitReader(rest, headSize)) // a pipe has no error but its end
	return io.MultiReader(strings.NewReader(strings.Replace(string(head), "\nSET transaction_timeout = 0;\n", "\n", 1)), rest)
}

// loadGrants makes as many of the archive's grants as it can. Roles belong to a server, and are in no backup.
func (a archive) loadGrants(ctx context.Context, database *app.Database) error {
	entries, err := a.read(ctx, "--list")
	grants := grantEntry.FindAllString(entries, -1)
	if err != nil || len(grants) == 0 {
		return err
	}
	selector := a.reader(ctx, "--use-list=/dev/stdin", "--no-owner", "--file=-")
	var script strings.Builder
	selector.Stdin, selector.Stdout = strings.NewReader(strings.Join(grants, "")), &script
	if err := run(ctx, selector); err != nil {
		return err
	}
	psql, err := database.Client(ctx, a.tools.Path("psql"), "--no-psqlrc", "--no-password", "--quiet", "--file=-")
	if err != nil {
		return err
	}
	var complaints strings.Builder
	psql.Stdin, psql.Stderr = withoutNewerSettings(strings.NewReader(script.String())), &complaints
	if err := psql.Run(); err != nil || complaints.Len() == 0 {
		return err
	}
	return errors.New(complaints.String())
}
