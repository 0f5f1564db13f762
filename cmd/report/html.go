package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"fairenum/cmd/internal/app"
	"fairenum/cmd/internal/render/html"
	"fairenum/internal/store"
)

func newHTMLCommand() *cobra.Command {
	var selection store.Selection
	var output string
	cmd := &cobra.Command{
		Use:   "html RUN|BATCH -o FILE",
		Short: "Draw a run or a batch as one web page",
		Long: `Write one page that needs no network and no other file. For a run it shows the answer, the
discovery curve or the growth of the total, the hits per state, the energies, a map of the states
and the variables that move together. For a batch or several runs it shows what is proved,
what is in doubt and what to run next, the totals against the size of the models, and a sortable table.
` + selectionHelp,
		Example: `  report html 1 -o run.html
  report html night -o night.html`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return writePage(cmd, output, func(page io.Writer) error {
				return withStore(cmd.Context(), func(s *store.Store) error {
					return drawSelection(cmd.Context(), page, s, selection, args)
				})
			})
		},
	}
	selectRuns(cmd, &selection)
	cmd.Args = cobra.MatchAll(cmd.Args, func(*cobra.Command, []string) error {
		switch {
		case len(selection.RunIDs) == 0 && selection.Batch == "":
			return errors.New("name a run or a batch, as in 'report html 1 -o run.html'")
		case output == "":
			return errors.New("name the page with -o FILE, or -o - for standard output")
		}
		return nil
	})
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the page to `FILE`; - is standard output")
	return cmd
}

func drawSelection(ctx context.Context, page io.Writer, s *store.Store, selection store.Selection, args []string) error {
	if len(selection.RunIDs) == 1 && selection.Batch == "" {
		return s.ReadTrace(ctx, selection.RunIDs[0], func(trace store.Trace) error { return html.WriteRun(page, trace) })
	}
	if _, err := s.Select(ctx, selection); err != nil { // it names whatever does not exist
		return err
	}
	runs, err := s.RunLines(ctx, store.RunFilter{RunIDs: selection.RunIDs, Batch: selection.Batch})
	if err != nil {
		return err
	}
	title := "Batch " + selection.Batch
	if selection.Batch == "" {
		title = "Runs " + strings.Join(args, ", ")
	}
	var summaries []store.RunSummary
	if ids := html.RunsToExplain(runs); len(ids) > 0 {
		if summaries, err = s.Runs(ctx, store.RunFilter{RunIDs: ids}); err != nil {
			return err
		}
	}
	return html.WriteBatch(page, title, runs, summaries)
}

// writePage refuses a hopeless path before draw begins, and touches the file only once the page is whole.
func writePage(cmd *cobra.Command, path string, draw func(io.Writer) error) error {
	if path == "-" {
		return draw(cmd.OutOrStdout())
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return app.Usagef("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return app.Usagef("cannot write %s: it is a folder; name a file", path)
	}
	var page bytes.Buffer
	if err := draw(&page); err != nil {
		return err
	}
	if err := os.WriteFile(path, page.Bytes(), 0o666); err != nil {
		return fmt.Errorf("cannot write the page: %w", err)
	}
	notes(cmd).Say("Wrote %s.", path)
	return nil
}
