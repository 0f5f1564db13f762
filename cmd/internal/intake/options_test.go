package intake

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// parse applies flags written as name=value to the defaults.
func parse(flags string) (Options, error) {
	options := DefaultOptions()
	for flag := range strings.FieldsSeq(flags) {
		name, text, _ := strings.Cut(flag, "=")
		at := slices.IndexFunc(All(), func(o Option) bool { return o.Name == name })
		if err := All()[at].Set(&options, text); err != nil {
			return options, err
		}
	}
	return options, options.Validate()
}

func TestBadOptionsAreRefused(t *testing.T) {
	for flags, message := range map[string]string{
		"seed=1.5": "whole number", "seed=0x10": "whole number", "seed=9223372036854775808": "whole number", "seed=1e400": "whole number",
		"sweeps=0": "from 1 to", "repeat=0": "from 1 to", "max-reads=-1": "from 0 to", "priority=3e9": "whole number",
		"epsilon=nan": "finite", "epsilon=0": "above 0", "effort=inf": "finite", "rule=fast": "not one of", "format=xml": "--format",
		"checkpoints=": "list", "checkpoints=2,,8": "list", "checkpoints=4,4": "must increase",
		"beta=0:0": "above 0", "beta=1": "HOT:COLD", "beta=2:1": "HOT ≤ COLD", "target=low": "not a number", "tolerance=-1": "negative",
		"max-time=-1s": "between 0", "max-time=soon": "such as", "max-time=1e9d": "between 0", "tag=": "empty", "maximize=maybe": "true or false",
		"sampler=a;b": "sampler name", "sampler=qpu sweeps=10": "apply only", "sampler=recorded": "--samples",
		"samples=r.txt sampler=sa": "leave out --sampler", "samples=r.txt repeat=2": "not independent", "samples=r.txt beta=1:2": "apply only",
	} {
		_, err := parse(flags)
		assert.ErrorContains(t, err, message, flags)
	}
}

func TestNumbersAsPeopleWriteThem(t *testing.T) {
	options, err := parse("seed=010 max-reads=2.5e6 max-time=1.5d vartype=SPIN")
	require.NoError(t, err)
	assert.Equal(t, int64(10), options.Settings.Seed)
	assert.Equal(t, int64(2_500_000), options.Budget.MaxReads)
	assert.Equal(t, 36*3600.0, options.Budget.MaxSeconds)

	for text, want := range map[string]float64{"0": 0, "90": 90, "250ms": 0.25, "1h30m": 5400} {
		seconds, err := ParseSeconds(text)
		require.NoError(t, err)
		assert.Equal(t, want, seconds, text)
	}
}

func TestAnAgeNeedsAUnitAndALength(t *testing.T) {
	age, err := ParseAge("2d")
	require.NoError(t, err)
	assert.Equal(t, 48*time.Hour, age)
	for _, text := range []string{"30", "0s", "0d", "1ns", "-1h", ""} {
		_, err := ParseAge(text)
		assert.Error(t, err, text)
	}
}
