// Package render turns runs, states and audits into text for people and for programs.
//
// Whatever a user wrote, such as a file name, a label or a tag, stays text: it can neither
// steer a terminal nor become a formula in a spreadsheet.
package render

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"fairenum/internal/engine"
	"fairenum/internal/model"
)

// Clean writes control characters, direction overrides and invalid bytes as Go escapes.
func Clean(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	var clean strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			clean.WriteString(strings.Trim(strconv.QuoteToASCII(text[:size]), `"`))
		} else {
			clean.WriteString(text[:size])
		}
		text = text[size:]
	}
	return clean.String()
}

// Count writes n with commas between its thousands.
func Count(n int64) string { return humanize.Comma(n) }

// Plural writes a count with its noun, which gains an s unless there is exactly one.
func Plural[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(int64(n)) + " " + noun
}

// BigPlural is Plural for a number of any size, which it never rounds up.
func BigPlural(n *big.Int, noun string) string {
	if n.IsInt64() {
		return Plural(n.Int64(), noun)
	}
	return engine.BigCount(n) + " " + noun + "s"
}

// Log returns the natural logarithm of a positive number of any size.
func Log(n *big.Int) float64 {
	var fraction big.Float
	exponent := new(big.Float).SetInt(n).MantExp(&fraction)
	mantissa, _ := fraction.Float64()
	return math.Log(2*mantissa) + float64(exponent-1)*math.Ln2
}

func percent(share float64) string { return fmt.Sprintf("%.6g%%", 100*share) }

// Seconds writes a length of time to about two digits.
func Seconds(seconds float64) string {
	switch {
	case seconds < 0.9995:
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	case seconds < 9.95:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 120:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 2*3600:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.1f h", seconds/3600)
	}
	return Plural(int64(math.Min(seconds/86400, 1e15)), "day")
}

// Moment writes a time in the local zone.
func Moment(t time.Time) string { return t.Local().Format(time.DateTime) }

// ShellWord quotes text, where needed, so that a suggested command can be pasted.
func ShellWord(text string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-+./:,@=", r)
	}
	if text != "" && !strings.ContainsFunc(text, special) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// RunIDs writes ids as a command takes them, with a range such as 4-9 for consecutive ones.
func RunIDs(ids []int64) string {
	ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	var words []string
	for len(ids) > 0 {
		n := 1
		for n < len(ids) && ids[n] == ids[n-1]+1 {
			n++
		}
		words = append(words, fmt.Sprint(ids[0])+when(n > 1, fmt.Sprint("-", ids[n-1])))
		ids = ids[n:]
	}
	return strings.Join(words, " ")
}

// Runs names some runs in a sentence, and only counts them if the list would be long.
func Runs(ids []int64) string {
	const longestList = 40
	list := RunIDs(ids)
	switch {
	case len(ids) == 1:
		return "run " + list
	case len(list) > longestList:
		return Plural(len(ids), "run")
	}
	return Plural(len(ids), "run") + " (" + list + ")"
}

// joined writes the parts that are not empty, with commas between them.
func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// when returns text if the condition holds, and nothing otherwise.
func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// JSONWriter passes on JSON that is written in whole values, with nothing in it that could steer a terminal.
type JSONWriter struct{ To io.Writer }

func (w JSONWriter) Write(text []byte) (int, error) {
	if _, err := w.To.Write(model.PrintableJSON(text)); err != nil {
		return 0, err
	}
	return len(text), nil
}

// JSONLines writes each value as one line of JSON.
func JSONLines[T any](w io.Writer, values ...T) error {
	encoder := json.NewEncoder(JSONWriter{w})
	encoder.SetEscapeHTML(false)
	for _, value := range values {
		if err := encoder.Encode(value); err != nil {
			return err
		}
	}
	return nil
}
