package modelfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var opbHeader = regexp.MustCompile(`(?i)^\*\s*#variable=\s*(\d{1,18})(?:\s+#constraint=\s*(\d{1,18}))?`)

// opbVariables numbers the variables of an OPB file. They are x1 to xn where a header declares n
// and the file keeps to such names. Otherwise they are the names that appear.
type opbVariables struct {
	names nameSet

	headerLine            int
	declared, constraints int // the constraints are −1 if it does not count them

	numbers     []int64 // of the names that are an x and a number
	largest     int64
	largestLine int
	fromZero    bool
}

func (v *opbVariables) readHeader(in *scan.Input) {
	for head := in.Preview(); head.Next(); {
		line := bytes.TrimSpace(scan.Plain(head.Text))
		if match := opbHeader.FindSubmatch(line); match != nil {
			v.headerLine, v.constraints = head.Number, -1
			v.declared, _ = strconv.Atoi(string(match[1]))
			if match[2] != nil {
				v.constraints, _ = strconv.Atoi(string(match[2]))
			}
			return
		} else if len(line) > 0 && line[0] != '*' {
			return
		}
	}
}

func (v *opbVariables) add(name []byte, line int) (int, error) {
	known := len(v.names.names)
	variable, err := v.names.add(name)
	if variable < known || name[0] != 'x' || bytes.IndexByte(name, '.') >= 0 {
		return variable, err
	}
	if number, ok := parseIndex(name[1:]); ok {
		if v.numbers, v.fromZero = append(v.numbers, number), v.fromZero || number == 0; number > v.largest {
			v.largest, v.largestLine = number, line
		}
	}
	return variable, err
}

// order returns the labels, and the place of each name among them.
func (v *opbVariables) order() (labels []model.Label, places []int32, doubt []scan.Warning, err error) {
	numbered := len(v.numbers) == len(v.names.names)
	switch {
	case !numbered:
		labels, places = v.names.order()
		doubt = v.names.doubtWarning()
	case v.headerLine == 0 || v.fromZero:
		_, places = ascending(v.numbers)
		labels = make([]model.Label, len(places))
		for variable, place := range places {
			labels[place] = model.NameLabel(v.names.names[variable])
		}
	case v.declared > model.MaxVariables:
		return nil, nil, nil, scan.OnLine(v.headerLine, model.ErrTooManyVariables)
	case v.largest > int64(v.declared):
		return nil, nil, nil, scan.ErrorAt(v.largestLine, "x%d is out of range: line %d declares %s", v.largest, v.headerLine, scan.Plural(v.declared, "variable"))
	default:
		labels = make([]model.Label, v.declared)
		for place := range labels {
			labels[place] = model.Label(`"x` + strconv.Itoa(place+1) + `"`)
		}
		for _, number := range v.numbers {
			places = append(places, int32(number-1))
		}
	}
	if v.headerLine != 0 && v.declared != len(labels) {
		doubt = append(doubt, scan.Warning{Code: scan.DoubtfulHeader, Text: fmt.Sprintf(
			"line %d declares %s, but the names are not x1, x2 and so on, so the variables are the %d that appear",
			v.headerLine, scan.Plural(v.declared, "variable"), len(labels))})
	}
	return labels, places, doubt, nil
}
