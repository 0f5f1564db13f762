package modelfile

import (
	"fairenum/internal/format/scan"
	"fairenum/internal/model"
)

// Qubist is D-Wave's text for Ising models. Its header counts the sites of a chip, of which a model uses some.
const Qubist Format = "qubist"

func readQubist(in *scan.Input, options Options) (Problem, error) {
	r := cooReader{text: newText(in, options)}
	layout := triples{fromZero: true}
	add := func(i, j int, weight model.Decimal) error { return r.add(int64(i), int64(j), weight) }
	if err := r.scan(func() error { return layout.readLine(r.text, add) }, nil); err != nil {
		return Problem{}, err
	}
	if err := layout.checkWhole(r.text, model.Spin); err != nil {
		return Problem{}, err
	}
	labels, places := r.indices.order()
	r.terms.Renumber(places)
	source := "A Qubist Ising model: each line counts once, i i is a field, and the variables are the sites that appear"
	return r.findings(Qubist, source).build(&r.terms, options.quadraticShape(model.Spin, labels))
}
