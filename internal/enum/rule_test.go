package enum

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func paperConfig(checkpoints ...int64) Config {
	if checkpoints == nil {
		checkpoints = PowersOfTwo(10)
	}
	return Config{Rule: Paper, Epsilon: 0.01, Checkpoints: checkpoints, Effort: 1}
}

// driver numbers a sampler's states as they appear, and plays a world with no closure
// and a cross-check that finds nothing, so that the rule stands on its statistics alone.
type driver struct {
	*Rule
	numbers  map[int]int
	evidence Evidence
}

func newDriver(config Config) *driver {
	d := &driver{Rule: New(config), numbers: map[int]int{}}
	d.OpenLevel()
	return d
}

func (d *driver) feed(state int) {
	number, known := d.numbers[state]
	if !known {
		number = int(d.Known())
		d.numbers[state] = number
		d.AddState()
	}
	d.Sample(number)
	for d.Status == Reviewing || d.Status == Checking {
		if d.Status == Checking {
			d.Checked()
		} else {
			d.evidence.Reads = d.Samples
			d.Review(d.evidence)
		}
	}
}

func (d *driver) finish(draw func() int) *driver {
	for !d.Ended() {
		d.feed(draw())
	}
	return d
}

func inTurn(n int) func() int {
	next := -1
	return func() int { next++; return next % n }
}

func TestDeadlines(t *testing.T) {
	config := paperConfig()
	var deadlines []int64
	for _, m := range config.Checkpoints {
		deadlines = append(deadlines, config.Deadline(m))
	}
	require.Equal(t, []int64{16, 34, 72, 155, 332, 709, 1506, 3188, 6731, 14172}, deadlines)
	require.EqualValues(t, 17, DefaultConfig().Deadline(2))
}

func TestStopsAtExactlyTheDeadline(t *testing.T) {
	d := newDriver(paperConfig()).finish(inTurn(3))
	require.Equal(t, []Decision{
		{Level: 1, M: 2, Deadline: 16, Samples: 16, Distinct: 3, Action: Continue, Reason: ReasonCheckpoint, NextDeadline: 34},
		{Level: 1, M: 4, Deadline: 34, Samples: 34, Distinct: 3, Action: Stop, Reason: ReasonCheckpoint},
	}, d.TakeDecisions())
	require.Equal(t, []int64{12, 11, 11}, d.Hits())
}

func TestCountEqualToACheckpointGoesOnToTheNext(t *testing.T) {
	d := newDriver(paperConfig()).finish(inTurn(4))
	require.Equal(t, Stopped, d.Status)
	require.EqualValues(t, 72, d.Samples)
	require.EqualValues(t, 72, paperConfig().ExpectedSamples(4))
}

func TestTruncatesAsSoonAsTheLastCheckpointIsInHand(t *testing.T) {
	for _, kind := range []Kind{Paper, Sequential, Guarded} {
		config := paperConfig(2, 4)
		config.Rule = kind
		d := newDriver(config).finish(inTurn(4))
		require.Equal(t, Truncated, d.Status, kind)
		require.EqualValues(t, 4, d.Samples, kind)
	}
}

func TestNewLevelStartsAgain(t *testing.T) {
	d := newDriver(paperConfig())
	for i := range 20 {
		d.feed(i % 3)
	}
	d.OpenLevel()
	require.Equal(t, Position{Level: 2, M: 2, Deadline: 16}, d.Position)
	require.Empty(t, d.Hits())
}

func TestRestoredAtEverySampleDecidesTheSame(t *testing.T) {
	for _, kind := range []Kind{Paper, Sequential, Guarded} {
		config := paperConfig()
		config.Rule = kind
		steady, restored := newDriver(config), newDriver(config)
		var decisions []Decision
		for draw := biased(rand.New(rand.NewPCG(1, 2)), 9, 2, 0.2); !steady.Ended(); {
			state := draw()
			steady.feed(state)
			restored.feed(state)
			decisions = append(decisions, restored.TakeDecisions()...)

			saved, err := json.Marshal(restored.Position)
			require.NoError(t, err)
			var position Position
			require.NoError(t, json.Unmarshal(saved, &position))
			restored.Rule, err = Restore(config, position, restored.Hits())
			require.NoError(t, err)
		}
		require.Equal(t, steady.TakeDecisions(), decisions, kind)
		require.Equal(t, steady.Position, restored.Position, kind)
	}
}

func TestRestoreRefusesCountsThatDisagree(t *testing.T) {
	_, err := Restore(paperConfig(), Position{Samples: 5, Distinct: 2}, []int64{3, 1})
	require.ErrorContains(t, err, "4 samples of 2 states")
}

func TestValidate(t *testing.T) {
	require.NoError(t, DefaultConfig().Validate())
	require.NoError(t, Config{Paper, 1 / math.E, []int64{1}, 1, 0}.Validate())
	for _, c := range []struct {
		config Config
		want   string
	}{
		{Config{Paper, 0, []int64{2}, 1, 0}, "above 0"},
		{Config{Paper, 0.37, []int64{2}, 1, 0}, "at most 1/e"},
		{Config{Paper, math.NaN(), []int64{2}, 1, 0}, "above 0"},
		{Config{Sequential, 1e-13, []int64{2}, 1, 0}, "checked only down to"},
		{Config{Paper, 0.1, []int64{2, 2}, 1, 0}, "must increase"},
		{Config{Paper, 0.1, []int64{0, 2}, 1, 0}, "between 1 and"},
		{Config{Paper, 0.1, nil, 1, 0}, "at least one"},
		{Config{Guarded, 0.1, []int64{2}, 0, 0}, "effort"},
		{Config{Paper, 0.1, []int64{1 << 20}, 1, 0.6}, "within must be"},
		{Config{Paper, 0.1, []int64{2, 4}, 1, 0.01}, "the last must be at least"},
		{Config{"eager", 0.1, []int64{2}, 1, 0}, "not one of"},
	} {
		require.ErrorContains(t, c.config.Validate(), c.want)
	}
}
