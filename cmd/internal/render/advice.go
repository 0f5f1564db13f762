package render

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/engine"
	"fairenum/internal/enum"
	"fairenum/internal/format/modelfile"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

// The advice asks for raiseFactor times the effort or budget, and for no less than a small model needs.
const (
	raiseFactor  = 10
	leastReads   = 1_000_000
	leastSeconds = 10
)

// nightSeconds is the longest proof that the advice suggests.
const nightSeconds = 12 * 3600

// Step is a command worth trying, and what it is good for.
type Step struct {
	Purpose string `json:"purpose"`
	Command string `json:"command"`
}

// problemNumber is what a reader appends to the name of a file with several problems.
var problemNumber = regexp.MustCompile(`#\d+$`)

// openVartype lists the formats whose files need not say whether they hold spins or bits.
var openVartype = []modelfile.Format{modelfile.COO, modelfile.CSV, modelfile.Matrix, modelfile.MatrixMarket, modelfile.Dict}

// statedDirection lists the formats whose files say whether they maximise.
var statedDirection = []modelfile.Format{modelfile.ORLib, modelfile.LP, modelfile.OPB}

// Remedies returns what would bring a run to an answer that can be relied on. A good run needs none.
func Remedies(run store.RunSummary) []Step {
	switch tooMany := tooManyToList(run); {
	case run.Status == store.Failed:
		return []Step{{"Once the cause is gone, go on from where it failed", fmt.Sprintf("report retry --wait %d", run.ID)}}
	case run.Status != store.Finished:
		return []Step{{"Bring it to its end", fmt.Sprintf("report resume --wait %d", run.ID)}}
	case !run.Doubtful():
		return nil
	case resumable(run) && tooMany:
		return []Step{countInstead(run), goOn(run)}
	case resumable(run):
		return []Step{goOn(run)}
	case run.TotalExact && !tooMany:
		return nil
	case run.Outcome.ProofSecondsLeft > 0 && run.Outcome.ProofSecondsLeft <= nightSeconds && !tooMany:
		return []Step{finishProof(run), lookHarder(run)}
	case run.Settings.Prove != engine.ProveOn && needsProof(run):
		return []Step{{"Let an exact method try to settle it", fmt.Sprintf("report resume --wait --prove on %d", run.ID)}}
	case run.Settings.Kind() == engine.Recorded:
		return []Step{{"Record more reads, or see what the built-in samplers find", rerun(run)}}
	case tooMany && run.Known().Cmp(big.NewInt(enum.DefaultConfig().Limit())) < 0 && run.Settings.Limit() < enum.DefaultConfig().Limit():
		return []Step{{"Start again with the default checkpoints, which allow more states", rerun(run)}}
	case tooMany:
		return []Step{countInstead(run)}
	}
	return []Step{lookHarder(run)}
}

// needsProof reports whether a run has a doubt that no number of samples removes.
func needsProof(run store.RunSummary) bool {
	return slices.ContainsFunc(run.Outcome.Doubts, func(doubt engine.Note) bool {
		return slices.Contains([]string{"excited", "hidden-states", "infeasible"}, doubt.Code)
	})
}

func tooManyToList(run store.RunSummary) bool {
	return !run.Settings.Counting() && (run.Outcome.Log2CountAtLeast > 0 || run.Known().Cmp(big.NewInt(run.Settings.Limit())) >= 0)
}

func goOn(run store.RunSummary) Step {
	if noteText(run.Outcome.Doubts, engine.ClosestNote) != "" {
		return Step{"Go on looking for the closest states", fmt.Sprintf("report resume --wait %d", run.ID)}
	}
	return Step{"Go on with a larger budget, keeping its samples", fmt.Sprintf("report resume --wait %s %d", largerBudget(run), run.ID)}
}

func countInstead(run store.RunSummary) Step {
	return Step{"Ask how many there are, not which", rerun(run, "--count")}
}

// mostStreamed is the largest total that the advice offers to print, which takes some minutes.
const mostStreamed = 1e9

// stateSteps returns the ways to get a run's states.
func stateSteps(run store.RunSummary) []Step {
	command := fmt.Sprintf("report states %d", run.ID)
	switch draw := (Step{"Draw some, each equally likely", command + " --random 1000"}); {
	case run.Count == 0:
		return nil
	case ClassesText(run) != "" && run.Outcome.Classes > 1:
		return []Step{{"List the states", command}, {"List one of each class", command + " --classes"}}
	case !run.HasSet():
		return []Step{{"List the states", command}}
	case run.Total.Cmp(big.NewInt(mostStreamed)) > 0:
		return []Step{{"Print the first of all the states", command + " --all | head"}, draw}
	default:
		return []Step{{"Print all the states", command + " --all"}, draw}
	}
}

func resumable(run store.RunSummary) bool {
	return run.Verdict == engine.Truncated && run.Outcome.Resumable
}

// largerBudget returns flags that raise each limit that the run has half used up.
func largerBudget(run store.RunSummary) string {
	var flags []string
	if run.MaxReads > 0 && 2*run.Reads >= run.MaxReads {
		flags = append(flags, fmt.Sprintf("--max-reads %d", max(raiseFactor*run.Reads, run.Reads+2*run.Outcome.MoreReads, leastReads)))
	}
	if run.MaxSeconds > 0 && 2*run.SamplerSeconds >= run.MaxSeconds {
		flags = append(flags, fmt.Sprintf("--max-time %.0fs", max(raiseFactor*run.SamplerSeconds, leastSeconds)))
	}
	return strings.Join(flags, " ")
}

// finishProof returns the step that goes on with a run's proof, with enough time for it.
func finishProof(run store.RunSummary) Step {
	const margin = 3 // for the error of the estimate
	left, flags := run.Outcome.ProofSecondsLeft, ""
	if needed := run.SamplerSeconds + margin*left; run.MaxSeconds > 0 && needed > run.MaxSeconds {
		flags = fmt.Sprintf(" --max-time %.0fs", max(needed, leastSeconds))
	}
	return Step{
		fmt.Sprintf("Finish the proof, in about %s on one core", Seconds(left)),
		fmt.Sprintf("report resume --wait --prove on%s %d", flags, run.ID),
	}
}

func lookHarder(run store.RunSummary) Step {
	if run.Settings.Rule != enum.Guarded {
		return Step{"Start again under the guarded rule, which allows for a biased sampler", rerun(run)}
	}
	return Step{"Look harder, in a new run", rerun(run, fmt.Sprintf("--effort %g", min(raiseFactor*run.Settings.Effort, enum.MaxEffort)))}
}

// rerun returns a command that asks the run's question again, with the default rule and sampler.
func rerun(run store.RunSummary, flags ...string) string {
	words := append([]string{"enqueue", "--wait"}, flags...)
	if run.Settings.Counting() {
		words = append(words, "--count", "--within", fmt.Sprint(run.Settings.Within))
	}
	polynomial := run.Kind == model.Quadratic || run.Kind == model.Polynomial
	switch format := modelfile.Format(run.Format); {
	case run.Kind == model.MaxCut: // also of an edge list or a matrix
		words = append(words, "--format", string(modelfile.MaxCut))
	case run.Kind == model.Clique:
		words = append(words, "--format", string(modelfile.Clique))
	case polynomial && slices.Contains(openVartype, format):
		words = append(words, "--format", run.Format, "--vartype", string(run.Vartype))
	default:
		words = append(words, "--format", run.Format)
	}
	if format := modelfile.Format(run.Format); run.Maximize && (polynomial && !slices.Contains(statedDirection, format) || format == modelfile.MPS) {
		words = append(words, "--maximize")
	}
	if run.Kind == model.Independent {
		words = append(words, "--independent")
	}
	if run.Settings.Target != nil {
		words = append(words, "--target="+run.Settings.Target.String())
	}
	words = append(words, questionFlags(run.Settings.Question)...)
	path := run.Source
	switch {
	case path == "stdin":
		path = "-"
	case run.Format == string(modelfile.ORLib):
		path = problemNumber.ReplaceAllString(path, "")
	case strings.HasPrefix(path, "-"):
		path = "./" + path
	}
	return strings.Join(append(words, ShellWord(path)), " ")
}

func (s *Screen) steps(steps []Step) {
	if len(steps) > 0 {
		s.Gap()
	}
	for _, step := range steps {
		s.Suggest(step.Purpose, step.Command)
	}
}
