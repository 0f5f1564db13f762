// Package backup writes a whole database to one file and reads it back, with Postgres's own tools.
// The file is an archive in pg_dump's custom format.
package backup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"fairenum/cmd/internal/app"
	"fairenum/internal/embedded/pgbin"
	"fairenum/internal/embedded/temporary"
	"fairenum/internal/store"
)

// archiveMagic opens every archive.
const archiveMagic = "PGDMP"

// Write saves the database as it is, without migrating it, and returns the number of its runs.
// The file at path changes only once the backup is whole.
func Write(ctx context.Context, database *app.Database, path string) (runs int64, err error) {
	contents, err := database.Inspect(ctx)
	if err != nil {
		return 0, err
	}
	if contents.SchemaVersion == 0 {
		return 0, app.Usagef("there is nothing to back up: no run was ever queued in this database")
	}
	if path, err = destination(path, contents.Runs); err != nil {
		return 0, app.Usage(err)
	}
	tools, err := pgbin.Clients(ctx, "pg_dump", contents.ServerVersion)
	if err != nil {
		return 0, err
	}
	args := []string{"--format=custom", "--no-password"}
	for _, table := range store.TransientTables() {
		args = append(args, "--exclude-table-data="+table)
	}
	dump, err := database.Client(ctx, tools[0].Path("pg_dump"), args...) // the oldest, whose archive most others can read
	if err != nil {
		return 0, err
	}
	err = replaceFile(path, func(file *os.File) error {
		dump.Stdout = file
		return run(ctx, dump)
	})
	if err != nil {
		return 0, fmt.Errorf("no backup was written: %w", err)
	}
	return contents.Runs, nil
}

// destination follows links, and refuses a file that a slip of the user's would destroy.
func destination(path string, runs int64) (string, error) {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return "", fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist), err == nil && info.Mode().IsRegular() && info.Size() == 0:
		return path, nil
	case checkArchive(path) != nil:
		return "", fmt.Errorf("%s exists and is no backup, so it was left alone; name another file", path)
	case runs == 0:
		return "", fmt.Errorf("this database has no runs, so the backup in %s was left alone; to read it, use 'report restore'", path)
	}
	return path, nil
}

func checkArchive(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not an ordinary file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if start, _ := io.ReadAll(io.LimitReader(file, int64(len(archiveMagic)))); string(start) != archiveMagic {
		return fmt.Errorf("%s is not a file that 'report backup' or 'pg_dump --format=custom' wrote", path)
	}
	return nil
}

// replaceFile gives path what write puts into a temporary file, once that is on the disk.
func replaceFile(path string, write func(*os.File) error) error {
	file, err := temporary.File(filepath.Dir(path), ".fairenum-backup-*.part")
	if err != nil {
		return err
	}
	defer file.Close() // Sync has reported any failure to write
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Sync()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // some file systems cannot
		folder.Close()
	}
	return nil
}

// start starts a tool. The error of wait holds what the tool complained of.
func start(ctx context.Context, tool *exec.Cmd) (wait func() error, err error) {
	var complaints bytes.Buffer
	tool.Stderr = &complaints
	return func() error {
		err := tool.Wait()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		}
		return fmt.Errorf("%s failed (%w)\n%s", filepath.Base(tool.Path), err, strings.TrimSpace(complaints.String()))
	}, tool.Start()
}

func run(ctx context.Context, tool *exec.Cmd) error {
	wait, err := start(ctx, tool)
	if err != nil {
		return err
	}
	return wait()
}
