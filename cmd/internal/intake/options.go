// Package intake turns what a user typed into runs. It finds the files, reads the manifest and
// checks every model, all before a database is needed.
package intake

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/question"
)

// maxRepeat bounds Options.Repeat.
const maxRepeat = 1_000_000

const defaultWithin = 0.01

// Options is everything that can differ from one model to the next.
type Options struct {
	Read     modelfile.Options
	Settings engine.Settings
	Budget   engine.Budget
	Count    bool   // ask how many
	Seeded   bool   // the user chose Settings.Seed
	Samples  string // a file of recorded reads
	Repeat   int
	Tags     []string
	Priority int32
}

// DefaultOptions returns the options of a plain enqueue.
func DefaultOptions() Options {
	return Options{Settings: engine.DefaultSettings(), Budget: engine.DefaultBudget(), Repeat: 1}
}

// Validate says what is wrong with the options whatever the model, if anything.
func (o *Options) Validate() error {
	switch recorded := o.Settings.Sampler == engine.SamplerRecorded; {
	case o.Samples == "" && recorded:
		return errors.New("the sampler \"recorded\" needs its reads: name their file with --samples")
	case o.Samples != "" && !recorded && o.Settings.Sampler != engine.SamplerAuto:
		return errors.New("--samples takes the place of a sampler: leave out --sampler")
	case o.Settings.Within != 0 && !o.Count:
		return errors.New("--within goes with --count")
	case o.Samples != "" && o.Repeat > 1:
		return errors.New("runs over the same recorded reads are not independent: leave out --repeat")
	}
	return errors.Join(modelfile.CheckOptions(o.Read), o.settings().Validate())
}

func (o *Options) settings() engine.Settings {
	settings := o.Settings
	if o.Samples != "" {
		settings.Sampler = engine.SamplerRecorded
	}
	if o.Count && settings.Within == 0 {
		settings.Within = defaultWithin
	}
	if settings.Prove == "" {
		settings.Prove = engine.ProveOff
		if settings.Rule == enum.Guarded && settings.Sampler == engine.SamplerAuto && settings.Sweeps == 0 && settings.BetaHot == 0 && o.Repeat == 1 {
			settings.Prove = engine.ProveOn // with any other choice, the sampler or the rule is what the user wants to see
		}
	}
	return settings
}

// Option is one setting, which is both a flag and a key of the manifest.
type Option struct {
	Name    string
	Usage   string   // a word in backquotes names the value; an option without one is a switch
	Choices []string // for the shell to complete
	Set     func(o *Options, text string) error
}

// Switch reports whether the option's flag takes no value.
func (o Option) Switch() bool { return !strings.Contains(o.Usage, "`") }

// All returns the options in the order of the help.
func All() []Option {
	return slices.Concat(readingOptions(), ruleOptions, samplingOptions, filingOptions)
}

func readingOptions() []Option {
	var formats []string
	for _, name := range modelfile.Formats() {
		formats = append(formats, string(name))
	}
	return []Option{
		{"format", "the files' `FORMAT`, where their content does not tell: " + strings.Join(formats, ", "), formats,
			func(o *Options, text string) error { return setWord(&o.Read.Format, text) }},
		{"vartype", "the `TYPE` of the variables, where a file does not tell: spin or binary", []string{"spin", "binary"},
			func(o *Options, text string) error { return setWord(&o.Read.Vartype, text) }},
		{"maximize", "find the highest value instead of the lowest", nil,
			func(o *Options, text string) error { return setSwitch(&o.Read.Maximize, text) }},
		{"independent", "find a graph's maximum independent sets instead of its cliques", nil,
			func(o *Options, text string) error { return setSwitch(&o.Read.Independent, text) }},
	}
}

// byDefault keeps the help true to the defaults.
func byDefault[T any](value T) string { return fmt.Sprintf(" (default %v)", value) }

var defaults = DefaultOptions()

var ruleOptions = []Option{
	{"count", "ask how many ground states there are, not which; for sets too large to list", nil,
		func(o *Options, text string) error { return setSwitch(&o.Count, text) }},
	{"within", "the `SHARE` by which a count that is not proved may be short" + byDefault(defaultWithin), nil,
		func(o *Options, text string) error {
			if err := setFloat(&o.Settings.Within, text); err != nil || o.Settings.Within <= 0 {
				return errors.New("must be a share above 0, such as 0.01")
			}
			return nil
		}},
	{"rule", "the stopping `RULE`: guarded, paper, sequential or ordered" + byDefault(defaults.Settings.Rule),
		[]string{string(enum.Guarded), string(enum.Paper), string(enum.Sequential), string(enum.Ordered)},
		func(o *Options, text string) error { return setWord(&o.Settings.Rule, text) }},
	{"prove", "`WHETHER` exact methods share the work: on, off, or auto, which is on unless the rule, the sampler or --repeat is chosen (default auto)",
		[]string{"auto", string(engine.ProveOn), string(engine.ProveOff)},
		func(o *Options, text string) error {
			err := setWord(&o.Settings.Prove, text)
			if o.Settings.Prove == "auto" {
				o.Settings.Prove = ""
			}
			return err
		}},
	{"epsilon", "the tolerated probability `E` of missing a state, at most 1/e" + byDefault(defaults.Settings.Epsilon), nil,
		func(o *Options, text string) error { return setFloat(&o.Settings.Epsilon, text) }},
	{"effort", "make the guarded rule look `X` times as hard before it stops" + byDefault(defaults.Settings.Effort), nil,
		func(o *Options, text string) error { return setFloat(&o.Settings.Effort, text) }},
	{"checkpoints", "a rising `LIST` of counts at which the rule decides" + byDefault(fmt.Sprint("2,4,8,...,", defaults.Settings.Limit())),
		nil, setCheckpoints},
	{"target", "count only reads that are at least as good as `OBJECTIVE`", nil,
		func(o *Options, text string) error { return setDecimal(&o.Settings.Target, text) }},
	{"tolerance", "also count the states within `AMOUNT` of the optimum", nil,
		func(o *Options, text string) error { return setDecimal(&o.Settings.Tolerance, text) }},
	{"lowest", "find the states of the `K` best objectives", nil,
		func(o *Options, text string) error { return setWhole(&o.Settings.Lowest, text, 1, question.MaxLowest) }},
	{"project", "tell states apart only on the variables `NAMES`, such as a,b or 1-20 or 'x*'; all overrides a list in the file", []string{projectAll},
		func(o *Options, text string) error { return setName(&o.Settings.Project, text) }},
}

var samplingOptions = []Option{
	{"seed", "the seed `N`, which makes a run repeatable (default random, and shown)", nil,
		func(o *Options, text string) error {
			o.Seeded = true
			return setWhole(&o.Settings.Seed, text, math.MinInt64, math.MaxInt64)
		}},
	{"repeat", "make `N` independent runs of each model; with --seed S their seeds are S, S+1, ...", nil,
		func(o *Options, text string) error { return setWhole(&o.Repeat, text, 1, maxRepeat) }},
	{"sampler", "the `NAME` of a sampler: auto, sa (simulated annealing), pt (parallel tempering), " +
		"or one that a worker offers with --external (default auto)", []string{engine.SamplerAuto, "sa", "pt"},
		func(o *Options, text string) error {
			o.Settings.Sampler = text
			return nil
		}},
	{"sweeps", "`N` sweeps per read (default tuned)", nil,
		func(o *Options, text string) error { return setWhole(&o.Settings.Sweeps, text, 1, engine.MaxSweeps) }},
	{"beta", "the inverse temperatures `HOT:COLD` of a geometric schedule (default tuned)", nil, setBeta},
	{"samples", "judge the reads recorded in `FILE` instead of sampling", nil,
		func(o *Options, text string) error { return setName(&o.Samples, text) }},
	{"max-reads", "end a run as truncated after `N` reads; 0 is no limit" + byDefault(float64(defaults.Budget.MaxReads)), nil,
		func(o *Options, text string) error { return SetReads(&o.Budget.MaxReads, text) }},
	{"max-time", "end a run as truncated after `TIME` of computing, summed over threads, such as 90s or 2h; " +
		"0 is no limit" + byDefault(time.Duration(defaults.Budget.MaxSeconds)*time.Second), nil,
		func(o *Options, text string) (err error) {
			o.Budget.MaxSeconds, err = ParseSeconds(text)
			return err
		}},
}

var filingOptions = []Option{
	{"tag", "mark the runs with `TAG`; may be given several times", nil,
		func(o *Options, text string) error {
			var tag string
			err := setName(&tag, text)
			if !slices.Contains(o.Tags, tag) {
				o.Tags = append(slices.Clip(o.Tags), tag) // copies of o share the slice
			}
			return err
		}},
	{"priority", "runs with a higher `N` go first (default 0)", nil,
		func(o *Options, text string) error { return setWhole(&o.Priority, text, math.MinInt32, math.MaxInt32) }},
}

func setCheckpoints(o *Options, text string) error {
	words := strings.Split(text, ",")
	o.Settings.Checkpoints = make([]int64, len(words))
	for i, word := range words {
		if err := setWhole(&o.Settings.Checkpoints[i], strings.TrimSpace(word), 1, enum.MaxCheckpoint); err != nil {
			return fmt.Errorf("in a list such as 2,4,8, each %w", err)
		}
	}
	return nil
}

func setBeta(o *Options, text string) error {
	hot, cold, _ := strings.Cut(text, ":")
	if setFloat(&o.Settings.BetaHot, hot) != nil || setFloat(&o.Settings.BetaCold, cold) != nil || o.Settings.BetaHot <= 0 {
		return errors.New("must be HOT:COLD, two numbers above 0 such as 0.1:10")
	}
	return nil
}

func setWord[T ~string](target *T, text string) error { return setName(target, strings.ToLower(text)) }

func setName[T ~string](target *T, text string) error {
	*target = T(text)
	if text == "" {
		return errors.New("must not be empty")
	}
	return nil
}

func setSwitch(target *bool, text string) (err error) {
	if *target, err = strconv.ParseBool(text); err != nil {
		return errors.New("must be true or false")
	}
	return nil
}

func setDecimal(target **model.Decimal, text string) error {
	value, err := model.ParseDecimal([]byte(text))
	*target = &value
	return err
}
