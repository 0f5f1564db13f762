package scan

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"fairenum/internal/model"
)

// Vartype reads the name of a vartype.
func (j *JSON) Vartype() (model.Vartype, error) {
	word, err := j.Text()
	if err != nil {
		return "", err
	}
	return ParseVartype(word)
}

// RefuseBytes reads dimod's use_bytes.
func (j *JSON) RefuseBytes() error {
	useBytes, err := j.Boolean()
	if useBytes {
		return errors.New("use_bytes is for BSON; serialise with use_bytes=False")
	}
	return err
}

// Labels reads a list of distinct labels.
func (j *JSON) Labels() (labels []model.Label, err error) {
	seen := map[model.Label]struct{}{}
	err = j.Array(func() error {
		var text strings.Builder
		if err := j.writeLabel(&text); err != nil {
			return err
		}
		label := model.Label(text.String())
		if _, repeated := seen[label]; repeated {
			return fmt.Errorf("the label %s is listed twice", ShowLabel(label))
		}
		if len(labels) == model.MaxVariables {
			return model.ErrTooManyVariables
		}
		seen[label], labels = struct{}{}, append(labels, label)
		return nil
	})
	return labels, err
}

// writeLabel spells labels alike that Python holds equal, such as 1 and 1.0.
func (j *JSON) writeLabel(label *strings.Builder) error {
	switch j.decoder.PeekKind() {
	case '"':
		name, err := j.Text()
		label.WriteString(string(model.NameLabel(name)))
		return err
	case '[':
		label.WriteByte('[')
		start := label.Len()
		err := j.Array(func() error {
			if label.Len() > MaxLineBytes {
				return errors.New("the label is too long")
			}
			if label.Len() > start {
				label.WriteByte(',')
			}
			return j.writeLabel(label)
		})
		label.WriteByte(']')
		return err
	case '{':
		return j.expect('"', "a label (a number, a string or a list)")
	default:
		text, err := j.decoder.ReadValue()
		if bytes.ContainsAny(text, ".eE") || string(text) == "-0" {
			if number, err := model.ParseDecimal(text); err == nil {
				text = []byte(number.String())
			}
		}
		label.Write(text)
		return err
	}
}

// Schema reads dimod's version object. No major version after 3 exists yet.
func (j *JSON) Schema(key string, oldest int) error {
	var version string
	err := j.Object(func(name []byte) (err error) {
		if string(name) != key {
			return j.Skip()
		}
		version, err = j.Text()
		return err
	})
	digits, _, _ := strings.Cut(version, ".")
	if major, _ := strconv.Atoi(digits); err == nil && (major < oldest || major > 3) {
		return fmt.Errorf("the %s %s is not supported; versions %d.0 to 3.x are", key, Quote(version), oldest)
	}
	return err
}

// ParseVartype reads the name of a vartype in any letter case.
func ParseVartype(word string) (model.Vartype, error) {
	switch strings.ToLower(word) {
	case "spin":
		return model.Spin, nil
	case "binary", "boolean":
		return model.Binary, nil
	}
	return "", fmt.Errorf("the variables must be spin or binary, not %s", Quote(word))
}
