package scan

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"
)

// typography undoes what word processors and web pages do to plain text.
var typography = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ", "\u200b", "", byteOrderMark, "",
)

var commaBesideSpace = regexp.MustCompile(`,\s|\s,|",|,"`)

// SplitFields appends the fields of a line up to any "#". They are separated by blanks, unless a
// spreadsheet has put semicolons or commas between them.
func SplitFields(fields [][]byte, line []byte) [][]byte {
	start := 0
	for i, c := range line {
		switch {
		case c > ',' && c != ';' && c < utf8.RuneSelf:
		case c == ' ' || c == '\t':
			if i > start {
				fields = append(fields, line[start:i])
			}
			start = i + 1
		case c != '+':
			return splitUnusual(fields[:0], line)
		}
	}
	if start < len(line) {
		fields = append(fields, line[start:])
	}
	return fields
}

func splitUnusual(fields [][]byte, line []byte) [][]byte {
	line = Plain(line)
	if i := bytes.IndexByte(line, '#'); i == 0 || i > 0 && strings.IndexByte(" \t,;\"", line[i-1]) >= 0 {
		line = line[:i] // but not in 1.#INF
	}
	line = bytes.TrimSpace(line)
	separator := byte(';')
	if bytes.IndexByte(line, ';') < 0 && commasSeparate(line) {
		separator = ','
	}
	cells, _ := splitCells(nil, line, separator)
	for len(cells) > 0 && len(cells[0]) == 0 {
		cells = cells[1:]
	}
	for _, cell := range trimCells(cells) {
		if len(cell) == 0 {
			fields = append(fields, cell) // a gap must not shift the later fields
		}
		for field := range bytes.FieldsSeq(cell) {
			if field = bytes.Trim(field, `"`); len(field) > 0 {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

// commasSeparate tells "0,1,5" and "0, 1, 5" from the decimal comma of "0 1 0,5".
func commasSeparate(line []byte) bool {
	return !bytes.ContainsAny(line, " \t") || bytes.HasSuffix(line, []byte(",")) || commaBesideSpace.Match(line)
}

// Plain returns text with typographic minus signs and spaces made plain.
func Plain(text []byte) []byte {
	if IsASCII(text) {
		return text
	}
	return []byte(typography.Replace(string(text)))
}

// IsASCII reports whether text has no byte above 127.
func IsASCII(text []byte) bool {
	for _, c := range text {
		if c >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// splitCells appends the trimmed and unquoted cells of a row, and reports whether every quote is closed.
func splitCells(cells [][]byte, row []byte, separator byte) (_ [][]byte, closed bool) {
	start, quoted, mayQuote := 0, false, true
	for i, c := range row {
		switch {
		case c == '"' && mayQuote:
			quoted = !quoted
		case quoted:
		case c == separator:
			cells = append(cells, unquote(row[start:i]))
			start, mayQuote = i+1, true
		case c != ' ':
			mayQuote = false
		}
	}
	return append(cells, unquote(row[start:])), !quoted
}

func unquote(cell []byte) []byte {
	cell = bytes.TrimSpace(cell)
	if len(cell) < 2 || cell[0] != '"' || cell[len(cell)-1] != '"' {
		return cell
	}
	if cell = cell[1 : len(cell)-1]; bytes.IndexByte(cell, '"') >= 0 {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	return bytes.TrimSpace(cell)
}

// trimCells drops the empty cells with which a spreadsheet pads a row.
func trimCells(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// Is reports whether a field is the given word, in any letter case.
func Is(field []byte, word string) bool {
	return len(field) == len(word) && strings.EqualFold(string(field), word)
}
