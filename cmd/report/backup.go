package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/backup"
	"fairenum/cmd/internal/render"
)

func newBackupCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Save the whole database in one file",
		Long: `Save every model, run, state and read in FILE, as of one moment, also while workers run.
An earlier backup in FILE is replaced, once the new one is whole. It needs pg_dump.`,
		Example: `  report backup fairenum.dump`,
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withDatabase(cmd.Context(), func(database *app.Database) error {
				runs, err := backup.Write(cmd.Context(), database, args[0])
				if err == nil {
					notes(cmd).Say("Saved %s in %s.", render.Plural(runs, "run"), args[0])
				}
				return err
			})
		},
	}
}

func newRestoreCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "restore FILE",
		Short: "Read a backup into a database that has no runs",
		Long: `Read a backup of this release or an earlier one into the database, which must have no runs and
no workers. Either all of it is restored or nothing. It needs pg_restore and psql.`,
		Example: `  FAIRENUM_HOME=new-home report restore fairenum.dump`,
		Args:    oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withDatabase(cmd.Context(), func(database *app.Database) error {
				restored, err := backup.Restore(cmd.Context(), database, args[0])
				if err != nil {
					return err
				}
				screen := notes(cmd)
				screen.Say("Restored %s.", render.Plural(restored.Runs, "run"))
				if restored.Queued > 0 {
					screen.Say("To finish the %s, run: worker --drain", render.Plural(restored.Queued, "queued run"))
				}
				if restored.GrantsLost {
					screen.Warn("Some grants name roles that are missing here, and were left out. Create the roles and grant again, as in docs/sql.md.")
				}
				return nil
			})
		},
	}
}

func oneFile(_ *cobra.Command, args []string) error {
	if len(args) != 1 || args[0] == "" || args[0] == "-" {
		return errors.New("name one file, such as fairenum.dump")
	}
	return nil
}

// withDatabase calls use while the server is up. Unlike withServices, it leaves the schema as it is.
func withDatabase(ctx context.Context, use func(*app.Database) error) error {
	database, err := app.OpenDatabase(ctx)
	if err != nil {
		return err
	}
	return errors.Join(use(database), database.Close())
}
