package opb

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"

	"fairenum/internal/format/modelfile/names"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

var (
	variableCount   = regexp.MustCompile(`(?i)^\s*(?:#.*)?#variables?\s*[=:]\s*(\d{1,18})`)
	constraintCount = regexp.MustCompile(`(?i)#constraints?\s*[=:]\s*(\d{1,18})`)
	numberedName    = regexp.MustCompile(`^x\d`)

	// foreignSyntax matches what other dialects mean as a label, a comment, an operator or a power.
	foreignSyntax = regexp.MustCompile(`(?i)^[^\pL_$]|[/|&\\·×¬∧∨]|,$|\^\d+$|^(and|or|xor|not)$`)
)

// variables numbers the variables of an OPB file. They are x1 to xn where a header declares n
// and the file keeps to such names. Otherwise they are the names that appear.
type variables struct {
	names names.Set

	headerLine            int
	declared, constraints int // the constraints are −1 if it does not count them

	numbers     []int64 // of the names that are an x and a number
	largest     int64
	largestLine int
	fromZero    bool
}

func (v *variables) readHeader(comment []byte, line int) {
	if match := variableCount.FindSubmatch(comment); match != nil && v.headerLine == 0 {
		v.headerLine, v.constraints = line, -1
		v.declared, _ = strconv.Atoi(string(match[1]))
		if match = constraintCount.FindSubmatch(comment); match != nil {
			v.constraints, _ = strconv.Atoi(string(match[1]))
		}
	}
}

func (v *variables) add(name []byte, line int) (int, error) {
	known := len(v.names.Names)
	variable, err := v.names.Add(name)
	if variable < known || err != nil {
		return variable, err
	}
	if number, ok := names.ParseIndex(name[1:]); ok && name[0] == 'x' && bytes.IndexByte(name, '.') < 0 {
		if v.numbers, v.fromZero = append(v.numbers, number), v.fromZero || number == 0; number > v.largest {
			v.largest, v.largestLine = number, line
		}
	} else if foreignSyntax.Match(name) {
		return 0, fmt.Errorf("%s is no part of OPB, and no name of a variable; a comment starts with *", scan.Quote(name))
	}
	return variable, nil
}

// place finds the variable xN among the labels, given the places that order returned.
func (v *variables) place(number int, places []int32) (int, bool) {
	if variable, found := v.names.Find([]byte("x" + strconv.Itoa(number))); found {
		return int(places[variable]), true
	}
	return number - 1, len(v.numbers) == len(v.names.Names) && !v.fromZero && number <= v.declared
}

// order returns the labels, and the place of each name among them.
func (v *variables) order() (labels []model.Label, places []int32, doubt []scan.Warning, err error) {
	numbered := len(v.numbers) == len(v.names.Names)
	switch {
	case !numbered:
		labels, places = v.names.Order()
		doubt = v.names.DoubtWarning()
	case v.headerLine == 0 || v.fromZero:
		_, places = names.Ascending(v.numbers)
		labels = make([]model.Label, len(places))
		for variable, place := range places {
			labels[place] = model.NameLabel(v.names.Names[variable])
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
		doubt = append(doubt, scan.Warn(scan.DoubtfulHeader,
			"line %d declares %s, but the names are not x1, x2 and so on, so the variables are the %d that appear",
			v.headerLine, scan.Plural(v.declared, "variable"), len(labels))...)
	}
	return labels, places, doubt, nil
}
