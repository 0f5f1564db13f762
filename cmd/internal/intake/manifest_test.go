package intake

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestManifestLinesOverrideTheFlagsAndNotEachOther(t *testing.T) {
	flags, err := parse("rule=paper seed=3 tag=a tag=b tag=c")
	require.NoError(t, err)
	requests, bad, err := readManifest("m.jsonl", "plans", strings.NewReader("\ufeff"+
		`{"file": "a.coo", "seed": 9007199254740993, "target": 0.30000000000000000001, "tags": ["d"], "beta": [1, 2], "checkpoints": [2, 8]}`+"\r\n\n"+
		`{"file": "b.coo", "tags": "e", "max-time": "1m", "maximize": true, "samples": "reads.txt"}`), flags)
	require.NoError(t, err)
	require.Empty(t, bad)
	require.Len(t, requests, 2)

	first, err := parse("rule=paper seed=9007199254740993 target=0.30000000000000000001 tag=a tag=b tag=c tag=d beta=1:2 checkpoints=2,8")
	require.NoError(t, err)
	assert.Equal(t, request{"a.coo", "plans", first, "m.jsonl:1"}, requests[0])
	second, err := parse("rule=paper seed=3 tag=a tag=b tag=c tag=e max-time=60 maximize=true samples=plans/reads.txt")
	require.NoError(t, err)
	assert.Equal(t, request{"b.coo", "plans", second, "m.jsonl:3"}, requests[1])
}

func TestBadManifestLinesAreNamed(t *testing.T) {
	for line, message := range map[string]string{
		`a.coo`:                                  "one JSON object",
		`["a.coo"]`:                              "one JSON object",
		`{"file": "a"} {"file": "b"}`:            "one JSON object",
		`{"seed": 1}`:                            `"file" is missing`,
		`{"file": ""}`:                           "must not be empty",
		`{"file": "a", "sede": 1}`:               `the key "sede" is not one of file, format`,
		`{"file": "a", "seed": 1, "seed": 2}`:    "given twice",
		`{"file": "a", "seed": null}`:            `"seed": null: must be a string`,
		`{"file": "a", "seed": [1]}`:             "must be a string",
		`{"file": "a", "tags": [["x"]]}`:         "must be a string",
		`{"file": "a", "epsilon": 2}`:            "at most 1/e",
		`{"file": "a", "checkpoints": [8, 1.5]}`: "whole number",
	} {
		requests, bad, err := readManifest("m", ".", strings.NewReader(`{"file": "good"}`+"\n"+line), DefaultOptions())
		require.NoError(t, err)
		assert.Len(t, requests, 1, line)
		require.Len(t, bad, 1, line)
		assert.Regexp(t, `^m:2: `, bad[0].Error())
		assert.ErrorContains(t, bad[0], message)
	}
}

func TestOverlongManifestLineStopsEverything(t *testing.T) {
	_, _, err := readManifest("m", ".", strings.NewReader("\n"+strings.Repeat("x", maxManifestLine+1)), DefaultOptions())
	require.ErrorContains(t, err, "m:2: ")
}
