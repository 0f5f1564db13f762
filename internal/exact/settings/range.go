// Package settings serves the methods that go through every setting of some variables: it names
// ranges of settings as parts, and writes a problem's terms in forms that are easy to condition on them.
package settings

import (
	"fmt"
	"strconv"
	"strings"

	"fairenum/internal/exact/method"
)

// Range is the settings from First up to but not including End. As a part it reads "First-End".
type Range struct{ First, End uint64 }

// Parse returns the range that a part names, of so many settings in all. It is not empty.
func Parse(part method.Part, total uint64) (Range, error) {
	if part == method.Whole {
		return Range{0, total}, nil
	}
	firstText, endText, _ := strings.Cut(string(part), "-")
	first, firstErr := strconv.ParseUint(firstText, 10, 64)
	end, endErr := strconv.ParseUint(endText, 10, 64)
	if firstErr != nil || endErr != nil || first >= end || end > total {
		return Range{}, fmt.Errorf("the part %q is no range of %d settings", part, total)
	}
	return Range{first, end}, nil
}

// Split cuts the range into at most so many pieces of nearly equal length, given the work of one setting.
func (r Range) Split(pieces int, work float64) (rest []method.Piece) {
	first := r.First
	for left := min(uint64(max(pieces, 1)), r.End-first); left > 0; left-- {
		length := (r.End - first) / left
		rest = append(rest, method.Piece{Part: method.Part(fmt.Sprintf("%d-%d", first, first+length)), Work: float64(length) * work})
		first += length
	}
	return rest
}
