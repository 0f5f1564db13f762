package format

import (
	"strconv"

	"fairenum/internal/model"
)

// writeDIMACS writes one line of literals per state, as SAT solvers do when they enumerate.
func (w *stateWriter) writeDIMACS() error {
	for i, label := range w.model.Labels {
		if label != model.IndexLabel(int64(i+1)) {
			w.printf("c variable %d is %s\n", i+1, labelJSON(label))
		}
	}
	satisfied := false
	err := w.eachRow(func(line []byte, row Row) []byte {
		satisfied = satisfied || !w.model.Infeasible(w.model.EnergyReaching(row.Objective))
		line = w.appendDecimal(append(line, "c objective "...), row.Objective)
		line = strconv.AppendInt(append(line, " hits "...), row.Hits, 10)
		line = append(append(append(line, " origin "...), printable(row.Origin)...), "\nv "...)
		for i := range w.model.Variables() {
			line = append(appendLiteral(line, row.State, i), ' ')
		}
		return append(line, "0\n"...)
	})
	if err != nil || w.model.Kind != model.CNF && w.model.Kind != model.WCNF {
		return err
	}
	if satisfied {
		w.printf("s SATISFIABLE\n")
	} else {
		w.printf("c no satisfying assignment: none found\ns UNKNOWN\n") // sampling cannot prove that there is none
	}
	return nil
}
