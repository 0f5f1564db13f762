package format

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"fairenum/internal/model"
)

// vartype reads the name of a vartype, and checks the options against it.
func (j *jsonReader) vartype(options Options) (model.Vartype, error) {
	word, err := j.text()
	if err != nil {
		return "", err
	}
	vartype, err := parseVartype(word)
	if err != nil {
		return "", err
	}
	return vartype, options.allowVartype(vartype)
}

// refuseBytes reads dimod's use_bytes.
func (j *jsonReader) refuseBytes() error {
	useBytes, err := j.boolean()
	if useBytes {
		return errors.New("use_bytes is for BSON; serialise with use_bytes=False")
	}
	return err
}

// labels reads a list of distinct labels.
func (j *jsonReader) labels() (labels []model.Label, err error) {
	seen := map[model.Label]struct{}{}
	err = j.array(func() error {
		var text strings.Builder
		if err := j.writeLabel(&text); err != nil {
			return err
		}
		label := model.Label(text.String())
		if _, repeated := seen[label]; repeated {
			return fmt.Errorf("the label %s is listed twice", showLabel(label))
		}
		if len(labels) == model.MaxVariables {
			return errTooManyVariables
		}
		seen[label], labels = struct{}{}, append(labels, label)
		return nil
	})
	return labels, err
}

// writeLabel spells labels alike that Python holds equal, such as 1 and 1.0.
func (j *jsonReader) writeLabel(label *strings.Builder) error {
	switch j.decoder.PeekKind() {
	case '"':
		name, err := j.text()
		label.WriteString(string(model.NameLabel(name)))
		return err
	case '[':
		label.WriteByte('[')
		start := label.Len()
		err := j.array(func() error {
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
