package external

import "fairenum/internal/model"

// A model goes out in the first protocol whenever that can say it exactly, so that every program keeps working.
// The second lacks the first one's terms, and a program has to confirm it in each reply.
const (
	firstProtocol  = 1
	secondProtocol = 2
)

// sendModel sends the energy to minimise, in the units of the objective.
func (c *child) sendModel() {
	m := c.model
	if m.HasOnly(model.LinearTerms|model.CouplingTerms|model.ClauseTerms) && m.Kind != model.Polynomial {
		c.sendStart(firstProtocol, m.Kind)
		c.sendFirstTerms()
		c.printf("}\n")
		return
	}
	if form, fits := newClauseForm(m); fits {
		c.sendStart(firstProtocol, model.WCNF)
		c.sendClauseForm(form)
	} else {
		c.sendStart(secondProtocol, m.Kind)
		c.printf(`"variables":%d`, m.Variables())
	}
	c.printf(`,"original":{`)
	c.sendFirstTerms()
	c.sendList("products", len(m.ProductEnds), func(k int) {
		c.printf(`{"weight":%s`, c.number(m.ProductWeights.At(k)))
		c.sendList("variables", len(m.Product(k)), func(i int) { c.printf("%d", m.Product(k)[i]) })
		c.printf("}")
	})
	c.sendList("constraints", len(m.Constraints), func(k int) { c.sendConstraint(&m.Constraints[k]) })
	c.printf("}}\n")
}

func (c *child) sendStart(protocol int, kind model.Kind) {
	c.protocol = protocol
	c.printf(`{"type":"model","protocol":%d,"kind":"%s",`, protocol, kind)
}

func (c *child) number(units model.Int) model.Decimal {
	return model.Decimal{Mantissa: units, Exponent: c.model.Exponent}
}

func (c *child) sendVariables(vartype model.Vartype, offset model.Int) {
	c.printf(`"vartype":"%s","offset":%s`, vartype, c.number(offset))
	c.sendList("labels", c.model.Variables(), func(i int) { c.printf("%s", c.model.Labels[i]) })
}

// sendFirstTerms sends the kinds of term that the first protocol has.
func (c *child) sendFirstTerms() {
	m := c.model
	c.sendVariables(m.Vartype, m.Offset)
	c.sendList("linear", m.Variables(), func(i int) { c.printf("%s", c.number(m.Linear.At(i))) })
	c.sendList("quadratic", len(m.Pairs), func(k int) { c.printf("[%d,%d,%s]", m.Pairs[k].I, m.Pairs[k].J, c.number(m.Couplings.At(k))) })
	c.sendList("clauses", len(m.ClauseEnds), func(k int) { c.sendLiterals(c.number(m.Penalties.At(k)), m.Clause(k)) })
}

func (c *child) sendClauseForm(form *clauseForm) {
	c.sendVariables(model.Binary, form.offset)
	c.sendList("linear", c.model.Variables(), func(int) { c.printf("0") })
	c.printf(`,"quadratic":[]`)
	c.sendList("clauses", len(form.clauses), func(k int) { c.sendLiterals(c.number(form.clauses[k].weight), form.clauses[k].literals) })
}

func (c *child) sendConstraint(constraint *model.Constraint) {
	c.printf(`{"name":%s,"hard":%t,"cost":%s,"parity":%t,"low":%s,"high":%s`,
		model.NameLabel(constraint.Name), constraint.Hard, c.number(constraint.Cost), constraint.Parity, constraint.Low, constraint.High)
	c.sendList("terms", len(constraint.Monomials), func(i int) {
		c.sendLiterals(model.Decimal{Mantissa: constraint.Monomials[i].Weight}, constraint.Monomials[i].Literals)
	})
	c.printf("}")
}

func (c *child) sendLiterals(weight model.Decimal, literals []model.Literal) {
	c.printf(`{"weight":%s`, weight)
	c.sendList("literals", len(literals), func(i int) {
		if !literals[i].Value() {
			c.printf("-")
		}
		c.printf("%d", literals[i].Variable()+1)
	})
	c.printf("}")
}

func (c *child) sendList(name string, length int, sendItem func(i int)) {
	c.printf(`,"%s":[`, name)
	for i := range length {
		if i > 0 {
			_ = c.out.WriteByte(',')
		}
		sendItem(i)
	}
	c.printf("]")
}
