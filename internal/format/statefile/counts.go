package statefile

import (
	"bytes"
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var countsStart = regexp.MustCompile(`\A\s*((Counter|Counts)\(|\{\s*['"]counts['"]\s*:\s*)?\{\s*['"]([01][01 ]*|0x[[:xdigit:]]+)['"]\s*:`)

// readCounts reads Qiskit's counts, as JSON or as Python prints them. A key's last character is the first variable.
func readCounts(in *scan.Input, sink *rowSink) error {
	p, state := scan.NewPython(in), model.NewState(sink.model.Variables())
	sink.aggregated = true
	var bits bitReader
	counts := func() error {
		return p.Members(func(key string) error {
			if err := bits.readWord(state, qubitValues(key, sink.model.Variables()), sink.model.Variables()); err != nil {
				return err
			}
			value, _, err := p.Number()
			count, whole := value.Int64()
			if err == nil && (!whole || count < 0) {
				err = fmt.Errorf("%s is no number of shots; probabilities do not say how many reads there were", value)
			}
			return cmp.Or(err, sink.add(state, count))
		})
	}
	var err error
	switch wrapper := countsStart.FindSubmatch(in.Head)[1]; {
	case len(wrapper) == 0:
		err = counts()
	case wrapper[0] == '{':
		err = p.Members(func(name string) error {
			if name == "counts" {
				return counts()
			}
			return p.Skip()
		})
	default:
		p.Word()
		err = p.Items('(', counts)
	}
	return scan.OnLine(p.Line, cmp.Or(err, p.End()))
}

// qubitValues returns a key in the order of the variables, without the blanks between registers.
func qubitValues(key string, n int) []byte {
	word := bytes.ReplaceAll([]byte(key), []byte(" "), nil)
	if digits, hexadecimal := strings.CutPrefix(key, "0x"); hexadecimal {
		if number, ok := new(big.Int).SetString(digits, 16); ok && number.Sign() >= 0 {
			word = number.Append(bytes.Repeat([]byte("0"), max(0, n-max(1, number.BitLen()))), 2)
		}
	}
	slices.Reverse(word)
	return word
}
