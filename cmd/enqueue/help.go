package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const helpWidth = 100

// flagGroups orders the help. A flag that is in none comes last.
var flagGroups = []struct {
	title string
	names []string
}{
	{"Flags to begin with", []string{"wait", "dry-run", "vartype", "count", "batch"}},
	{"Reading a file", []string{"format", "maximize", "independent"}},
	{"What is asked", []string{"lowest", "tolerance", "project", "target"}},
	{"How sure the answer must be", []string{"prove", "epsilon", "within", "effort", "rule", "checkpoints"}},
	{"Sampling", []string{"seed", "repeat", "sampler", "sweeps", "beta", "samples"}},
	{"Budgets", []string{"max-time", "max-reads"}},
	{"Many runs, and scripts", []string{"json", "manifest", "tag", "priority", "skip-bad"}},
}

// groupFlags makes the help of a command list its flags under the titles of flagGroups.
func groupFlags(cmd *cobra.Command) {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	cmd.SetUsageTemplate(strings.Replace(cmd.UsageTemplate(), "Flags:\n{{.LocalFlags.FlagUsages", "{{groupedFlags .LocalFlags", 1))
}

func groupedFlags(flags *pflag.FlagSet) string {
	var text strings.Builder
	var grouped []string
	write := func(title string, names []string) {
		group := pflag.NewFlagSet(title, pflag.ContinueOnError)
		group.SortFlags = false
		for _, name := range names {
			if flag := flags.Lookup(name); flag != nil { // the completion commands inherit the template
				group.AddFlag(flag)
			}
		}
		if group.HasAvailableFlags() {
			text.WriteString(title + ":\n" + group.FlagUsagesWrapped(helpWidth) + "\n")
		}
	}
	for _, group := range flagGroups {
		write(group.title, group.names)
		grouped = append(grouped, group.names...)
	}
	var others []string
	flags.VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains(grouped, flag.Name) {
			others = append(others, flag.Name)
		}
	})
	write("Other flags", others)
	return text.String()
}
