package lp

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"fairenum/internal/format/modelfile/constraints"
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// lineParser says why fields do not fit its section, or else how to take them in. It changes nothing itself, since a line may have two readings.
type lineParser func(r *mpsParser, fields []string) (take func() error, misfit error)

var mpsSections = map[string]lineParser{
	"NAME": nil, "ENDATA": nil, "OBJSENSE": (*mpsParser).goalLine, "ROWS": (*mpsParser).rowLine, "LAZYCONS": (*mpsParser).rowLine,
	"COLUMNS": (*mpsParser).columnLine, "RHS": (*mpsParser).sideLine, "RANGES": (*mpsParser).sideLine, "BOUNDS": (*mpsParser).boundLine,
	"QUADOBJ": (*mpsParser).productLine, "QSECTION": (*mpsParser).productLine, "QMATRIX": (*mpsParser).productLine, "QCMATRIX": (*mpsParser).productLine,
	"INDICATORS": (*mpsParser).indicatorLine, "SOS": (*mpsParser).setLine,
}

func (r *mpsParser) row(name string) (int, error) {
	if row, found := r.rowNames.Find([]byte(name)); found {
		return row, nil
	}
	return 0, fmt.Errorf("there is no row %s under ROWS", scan.Quote(name))
}

func (r *mpsParser) column(name string) (int, error) {
	if variable, found := r.names.Find([]byte(name)); found {
		return variable, nil
	}
	return 0, fmt.Errorf("there is no variable %s under COLUMNS", scan.Quote(name))
}

func mpsNumber(field string) (model.Decimal, error) {
	value, err := model.ParseDecimal([]byte(field))
	if err != nil {
		return value, fmt.Errorf("%s %w", scan.Quote(field), err)
	}
	return value, nil
}

func (r *mpsParser) goalLine(fields []string) (func() error, error) {
	return func() error { return r.stateGoal(strings.Join(fields, " ")) }, nil
}

func (r *mpsParser) rowLine(fields []string) (func() error, error) {
	if len(fields) != 2 || !slices.Contains([]string{"N", "E", "L", "G"}, strings.ToUpper(fields[0])) {
		return nil, r.unexpected("N, E, L or G, and a name")
	}
	return func() error {
		row, err := r.rowNames.Add([]byte(fields[1]))
		if err == nil && row < len(r.mpsRows) {
			err = fmt.Errorf("the row %s comes twice", scan.Quote(fields[1]))
		}
		kind := strings.ToUpper(fields[0])[0]
		if r.mpsRows = append(r.mpsRows, mpsRow{lpRow: lpRow{name: strings.ToValidUTF8(fields[1], "\uFFFD"), line: r.file.Number}, kind: kind}); kind == 'N' {
			r.objective = cmp.Or(r.objective, len(r.mpsRows))
		}
		return cmp.Or(err, r.conditions.Count(1))
	}, nil
}

// rowValue is a row's name and a number, of which a line has one or two.
type rowValue struct {
	row   int
	value model.Decimal
}

func (r *mpsParser) rowValues(fields []string) (values []rowValue, misfit error) {
	if len(fields) != 2 && len(fields) != 4 {
		return nil, r.unexpected("a name, and one or two rows with a number each")
	}
	for pair := range slices.Chunk(fields, 2) {
		row, noRow := r.row(pair[0])
		value, noNumber := mpsNumber(pair[1])
		values, misfit = append(values, rowValue{row, value}), cmp.Or(misfit, noRow, noNumber)
	}
	return values, misfit
}

func (r *mpsParser) columnLine(fields []string) (func() error, error) {
	if last := len(fields) - 1; last == 2 && fields[1] == "'MARKER'" {
		if fields[last] != "'INTORG'" && fields[last] != "'INTEND'" {
			return nil, fmt.Errorf("the marker %s is not supported", scan.Quote(fields[last]))
		}
		return func() error { r.integers = fields[last] == "'INTORG'"; return nil }, nil
	}
	values, misfit := r.rowValues(fields[1:])
	return func() error {
		variable, err := r.variable([]byte(fields[0]))
		if err != nil {
			return err
		} else if variable+1 < len(r.variables) {
			return fmt.Errorf("the entries of %s must stand together", scan.Quote(fields[0]))
		}
		if variable == len(r.bounded) {
			r.bounded, r.variables[variable].rank = append(r.bounded, 0), variable
		}
		if r.integers {
			r.variables[variable].declaredLine = r.variables[variable].line
		}
		for _, v := range values {
			if r.mpsRows[v.row].lastColumn == variable+1 {
				return fmt.Errorf("%s has two entries in the row %s", scan.Quote(fields[0]), scan.Quote(r.mpsRows[v.row].name))
			}
			if r.mpsRows[v.row].lastColumn = variable + 1; v.row+1 == r.objective {
				r.file.Precision.Note(v.value)
			}
			r.addEntry(v.row, v.value, variable)
		}
		return r.conditions.Count(len(values))
	}, misfit
}

func (r *mpsParser) addEntry(row int, coefficient model.Decimal, variables ...int) {
	for _, variable := range variables {
		r.entries.Literals = append(r.entries.Literals, model.NewLiteral(variable, true))
	}
	r.entries.EndTerm(coefficient)
	r.entryRows = append(r.entryRows, int32(row))
}

// oneSet refuses a second set of sides, ranges or bounds, which would be another model.
func (r *mpsParser) oneSet(name string) error {
	if first, seen := r.sets[r.section]; seen && first != name {
		return fmt.Errorf("%s has a second set, %s after %s; keep the one that is meant", r.section, scan.Quote(name), scan.Quote(first))
	}
	r.sets[r.section] = name
	return nil
}

// sideLine takes a line of RHS or RANGES, whose first name may be left out.
func (r *mpsParser) sideLine(fields []string) (func() error, error) {
	values, misfit := r.rowValues(fields[len(fields)%2:])
	return func() error {
		for _, v := range values {
			number := &r.mpsRows[v.row].side
			if r.section == "RANGES" {
				number = &r.mpsRows[v.row].width
			}
			if *number != nil {
				return fmt.Errorf("the row %s comes twice under %s", scan.Quote(r.mpsRows[v.row].name), r.section)
			}
			*number = &v.value
		}
		return r.oneSet(strings.Join(fields[:len(fields)%2], ""))
	}, misfit
}

type boundSides uint8

const lowSide, highSide, bothSides boundSides = 1, 2, 3

var sidesOfBound = map[string]boundSides{
	"LO": lowSide, "LI": lowSide, "MI": lowSide, "UP": highSide, "UI": highSide, "PL": highSide, "FX": bothSides, "FR": bothSides, "BV": bothSides,
}

// boundLine takes a type, a set's name that may be left out, a variable, and a number that some types do without.
func (r *mpsParser) boundLine(fields []string) (func() error, error) {
	kind, rest := strings.ToUpper(fields[0]), fields[1:]
	var value boundValue
	var misfit error
	switch needsNumber := slices.Contains([]string{"UP", "LO", "FX", "LI", "UI"}, kind); {
	case sidesOfBound[kind] == 0:
		return nil, fmt.Errorf("the bound %s is not supported", scan.Quote(fields[0]))
	case len(rest) == 3 || len(rest) == 2 && needsNumber:
		number := rest[len(rest)-1]
		if rest, value.infinite = rest[:len(rest)-1], isInfinity([]byte(strings.TrimLeft(number, "+-"))); value.infinite {
			value.Decimal = constraints.Signed(one, number[0] == '-')
		} else {
			value.Decimal, misfit = mpsNumber(number)
		}
	case needsNumber || len(rest) == 0 || len(rest) > 3:
		return nil, r.unexpected("a type, a name, a variable and a number")
	case len(rest) == 2 && scan.IsNumber([]byte(rest[1])):
		if _, noColumn := r.column(rest[0]); noColumn == nil {
			return nil, fmt.Errorf("it is ambiguous whether the bound is that of %s or of %s; rename one", scan.Quote(rest[0]), scan.Quote(rest[1]))
		}
	}
	variable, noColumn := r.column(rest[len(rest)-1])
	return func() error {
		if r.bounded[variable]&sidesOfBound[kind] != 0 {
			return fmt.Errorf("%s has been given that bound before", scan.Quote(r.names.Names[variable]))
		}
		r.bounded[variable] |= sidesOfBound[kind]
		return cmp.Or(r.oneSet(strings.Join(rest[:len(rest)-1], "")), r.variables[variable].takeBound(kind, value, r.file.Number))
	}, cmp.Or(misfit, noColumn)
}

func (v *lpVariable) takeBound(kind string, value boundValue, line int) error {
	if kind == "BV" || kind == "LI" || kind == "UI" {
		v.declaredLine = cmp.Or(v.declaredLine, line)
	}
	switch kind {
	case "BV":
		v.low, v.high = &zero, &one
	case "FR":
		v.interval = interval{}
	case "MI":
		v.low = nil
	case "PL":
		v.high = nil
	default:
		return v.bound(lpRelation{below: kind[0] != 'U', above: kind[0] != 'L'}, value)
	}
	return nil
}

// product is an entry of a quadratic section.
type product struct {
	value model.Decimal
	line  int
}

func (r *mpsParser) productLine(fields []string) (func() error, error) {
	if len(fields) != 3 {
		return nil, r.unexpected("two variables and a number")
	}
	first, noFirst := r.column(fields[0])
	second, noSecond := r.column(fields[1])
	value, noNumber := mpsNumber(fields[2])
	return func() error {
		places := [][3]int{{r.quadratic, first, second}}
		if (r.section == "QUADOBJ" || r.section == "QSECTION") && first != second { // these hold one triangle
			places = append(places, [3]int{r.quadratic, second, first})
		}
		for _, place := range places {
			if _, twice := r.products[place]; twice {
				return fmt.Errorf("the product of %s and %s comes twice; only QMATRIX and QCMATRIX hold both triangles", scan.Quote(fields[0]), scan.Quote(fields[1]))
			}
			r.products[place] = product{value, r.file.Number}
		}
		return r.conditions.Count(2 * len(places))
	}, cmp.Or(noFirst, noSecond, noNumber)
}

// addProducts makes entries of the quadratic sections: ½ xᵀQx for the objective, and xᵀQx for a constraint.
func (r *mpsParser) addProducts() error {
	for _, place := range slices.SortedFunc(maps.Keys(r.products), func(a, b [3]int) int { return slices.Compare(a[:], b[:]) }) {
		row, first, second, value := place[0], place[1], place[2], r.products[place].value
		if mirror := r.products[[3]int{row, second, first}]; mirror.value.Cmp(value) != 0 {
			return scan.ErrorAt(r.products[place].line, "the quadratic terms of the row %s are not symmetric in %s and %s; only QUADOBJ holds one triangle",
				scan.Quote(r.mpsRows[row].name), scan.Quote(r.names.Names[first]), scan.Quote(r.names.Names[second]))
		}
		if row+1 == r.objective {
			r.file.Precision.Note(value)
			value = value.Half()
		}
		r.addEntry(row, value, first, second)
	}
	return nil
}

func (r *mpsParser) indicatorLine(fields []string) (func() error, error) {
	if len(fields) != 4 || !strings.EqualFold(fields[0], "IF") {
		return nil, r.unexpected("IF, a row, a variable, and 0 or 1")
	}
	row, noRow := r.row(fields[1])
	variable, noColumn := r.column(fields[2])
	value, noNumber := mpsNumber(fields[3])
	return func() (err error) {
		if r.mpsRows[row].indicator != nil || r.mpsRows[row].kind == 'N' {
			return errors.New("only a constraint can have an indicator, and only one")
		}
		r.mpsRows[row].indicator, err = r.indicator(variable, value)
		return err
	}, cmp.Or(noRow, noColumn, noNumber)
}

// setLine takes "S1 SOS name", or a member with its weight.
func (r *mpsParser) setLine(fields []string) (func() error, error) {
	variable, noColumn := r.column(fields[0])
	switch kind := strings.ToUpper(fields[0]); {
	case len(fields) == 2 && noColumn != nil && scan.IsNumber([]byte(fields[1])): // a member, even if it is called S1
		return nil, noColumn
	case noColumn != nil && kind == "S1" && !strings.Contains(strings.Join(fields, ""), " "): // its name has one reading
		return func() error {
			r.orderedSets = append(r.orderedSets, orderedSet{name: strings.ToValidUTF8(strings.Join(fields[1:], " "), "\uFFFD"), line: r.file.Number})
			return r.conditions.Count(1)
		}, nil
	case noColumn != nil && kind == "S2":
		return nil, errSetType
	case len(fields) != 2 || len(r.orderedSets) == 0 || kind == "S1" || kind == "S2":
		return nil, r.unexpected("S1 and a name, or after that a variable of another name and its weight")
	}
	_, noNumber := mpsNumber(fields[1])
	return func() error {
		set := &r.orderedSets[len(r.orderedSets)-1]
		set.members = append(set.members, variable)
		return r.conditions.Count(1)
	}, cmp.Or(noColumn, noNumber)
}
