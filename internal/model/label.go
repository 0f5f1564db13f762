package model

import (
	"encoding/json"
	"strconv"
	"strings"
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

// Text returns the label as a person writes it: a name without quotes, anything else as JSON.
func (l Label) Text() string {
	var name string
	if strings.HasPrefix(string(l), `"`) && json.Unmarshal([]byte(l), &name) == nil {
		return name
	}
	return string(l)
}
