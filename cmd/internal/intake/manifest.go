package intake

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

const (
	fileKey         = "file"
	maxManifestLine = 1 << 20
)

var errNotAnObject = errors.New(`a line must be one JSON object, such as {"file": "a.coo", "seed": 1}`)

// readManifest returns a request for each good line, with the defaults where the line is
// silent, and an error for each bad one. Its files are relative to the folder.
func readManifest(name, folder string, r io.Reader, defaults Options) (requests []request, bad []error, err error) {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxManifestLine)
	number := 1
	for ; lines.Scan(); number++ {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		entry := request{options: defaults, origin: fmt.Sprintf("%s:%d", name, number)}
		if err := entry.parse(line, folder); err != nil {
			bad = append(bad, entry.locate(err))
		} else {
			requests = append(requests, entry)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, nil, fmt.Errorf("%s:%d: cannot read the manifest: %w", name, number, err)
	}
	return requests, bad, nil
}

func (r *request) parse(line []byte, folder string) error {
	var object json.RawMessage
	if err := json.Unmarshal(line, &object); err != nil {
		return fmt.Errorf("%w (%w)", errNotAnObject, err)
	}
	// Token by token, because a map would hide a key that is given twice.
	decoder := json.NewDecoder(bytes.NewReader(object))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return errNotAnObject
	}
	seen := map[string]bool{}
	for decoder.More() {
		token, _ := decoder.Token() // the line is known to be valid
		key := strings.ReplaceAll(fmt.Sprint(token), "-", "_")
		if seen[key] {
			return fmt.Errorf("the key %q is given twice", key)
		}
		seen[key] = true
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		if err := r.set(key, value); err != nil {
			return err
		}
	}
	if !seen[fileKey] {
		return fmt.Errorf("the key %q is missing", fileKey)
	}
	r.path, r.folder = filepath.Clean(r.path), folder
	if seen["samples"] {
		r.options.Samples = inFolder(folder, r.options.Samples)
	}
	return r.options.Validate()
}

func (r *request) set(key string, value json.RawMessage) error {
	file := Option{Name: fileKey, Set: func(_ *Options, text string) error { return setName(&r.path, text) }}
	options := append([]Option{file}, All()...)
	var keys []string
	for _, option := range options {
		keys = append(keys, manifestKey(option))
	}
	at := slices.Index(keys, key)
	if at < 0 {
		return fmt.Errorf("the key %q is not one of %s", key, strings.Join(keys, ", "))
	}
	texts, err := flagTexts(key, value)
	for _, text := range texts {
		err = errors.Join(err, options[at].Set(&r.options, text))
	}
	if err != nil {
		return fmt.Errorf("%q: %.60s: %w", key, value, err)
	}
	return nil
}

// flagTexts returns what one would type after the key's flag, once for each time it is given.
func flagTexts(key string, value json.RawMessage) ([]string, error) {
	separator, joined := map[string]string{"checkpoints": ",", "beta": ":", "project": ","}[key]
	items := []json.RawMessage{value}
	if value[0] == '[' && (joined || key == "tags") {
		items = nil
		if err := json.Unmarshal(value, &items); err != nil {
			return nil, err
		}
	}
	texts := make([]string, len(items))
	for i, item := range items {
		switch item[0] {
		case '[', '{', 'n':
			return nil, errors.New("must be a string, a number, true or false")
		case '"':
			_ = json.Unmarshal(item, &texts[i]) // the line is known to be valid
		default:
			texts[i] = string(item)
		}
	}
	if joined {
		return []string{strings.Join(texts, separator)}, nil
	}
	return texts, nil
}

func manifestKey(option Option) string {
	if option.Name == "tag" {
		return "tags"
	}
	return strings.ReplaceAll(option.Name, "-", "_")
}
