package model

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// Label is a variable's name as JSON text, so that 0, "0" and [0,1] stay apart and can be echoed.
type Label string

// IndexLabel returns the label of a numbered variable.
func IndexLabel(index int64) Label { return Label(strconv.FormatInt(index, 10)) }

// IndexLabels returns the labels first, first+1, … of n variables.
func IndexLabels(first, n int) []Label {
	labels := make([]Label, n)
	for i := range labels {
		labels[i] = IndexLabel(int64(first + i))
	}
	return labels
}

// NameLabel returns the label of a named variable.
func NameLabel(name string) Label {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(name) // a string always encodes
	return Label(strings.TrimSuffix(text.String(), "\n"))
}

// PrintableJSON escapes the characters that JSON allows in a string but that a terminal obeys or hides. No value changes.
func PrintableJSON[Text ~string | ~[]byte](text Text) Text {
	plain := 0
	for plain < len(text) && text[plain] <= '~' {
		plain++
	}
	if plain == len(text) {
		return text
	}
	escaped := []byte(string(text[:plain]))
	for _, r := range string(text[plain:]) {
		if r <= '~' || unicode.IsGraphic(r) {
			escaped = append(escaped, string(r)...)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return Text(escaped)
}

// Text returns the label as a person writes it: a name without quotes, anything else as JSON.
func (l Label) Text() string {
	var name string
	if strings.HasPrefix(string(l), `"`) && json.Unmarshal([]byte(l), &name) == nil {
		return name
	}
	return string(l)
}
