package scan

import (
	"bytes"
	"regexp"
)

var spreadsheetError = regexp.MustCompile(`^#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|WERT|BEZUG)!|NAME\?)([\s,;]|$)`)

// IsComment recognises the comments of DIMACS, MATLAB and C. SplitFields has already dropped those that start with "#".
func IsComment(fields [][]byte, dimacs bool) bool {
	first := fields[0]
	if len(first) == 0 || first[0] >= '0' && first[0] <= '9' {
		return false
	}
	switch first[0] {
	case 'c', 'C':
		return dimacs || len(first) == 1
	case '%':
		return len(first) > 1 || len(fields) > 1 // a lone % ends a formula
	}
	return bytes.HasPrefix(first, []byte("//"))
}

// IsSpreadsheetError reports whether text starts with a value such as #N/A.
func IsSpreadsheetError(text []byte) bool {
	return len(text) > 3 && text[0] == '#' && spreadsheetError.Match(text)
}

// LooksLikeData reports whether a line could be data, if perhaps damaged, and so is no title.
func LooksLikeData(fields [][]byte) bool {
	numeric := 0
	for _, field := range fields {
		if IsNumber(field) {
			numeric++
		}
	}
	return IsNumber(fields[0]) || Is(fields[0], "p") || numeric > 0 && 2*numeric >= len(fields) && len(fields) > 2 ||
		len(fields) == 3 && IsNumber(fields[2]) || len(fields) == 2 && len(fields[0]) == 1 && numeric == 1
}
