package external

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"fairenum/internal/model"
)

// protocolVersion changes only when a program written for the last one would misread a message.
const protocolVersion = 1

var errHungUp = errors.New("hung up")

// child is a process that holds one model.
type child struct {
	*process
	model    *model.Model
	requests int64
	out      *bufio.Writer
	in       *bufio.Reader
}

func newChild(p *process, m *model.Model) *child {
	return &child{process: p, model: m, out: bufio.NewWriterSize(p.stdin, 64<<10), in: bufio.NewReaderSize(p.stdout, 64<<10)}
}

type reply struct {
	ID     int64    `json:"id"`
	States []string `json:"states"`
	Error  string   `json:"error"`
}

// exchange makes one request. Its errors read as the end of a sentence about the program.
func (c *child) exchange(reads int, seed int64) ([]model.State, error) {
	if c.requests++; c.requests == 1 {
		c.sendModel()
	}
	c.printf(`{"type":"sample","id":%d,"reads":%d,"seed":%d}`+"\n", c.requests, reads, seed)
	_ = c.out.Flush() // a program that has left may have said why, so read on
	const slack = 1 << 20
	line, err := c.readLine(reads*(c.model.Variables()+8) + slack)
	if err != nil {
		return nil, err
	}
	return parseReply(line, c.requests, reads, c.model.Variables())
}

func (c *child) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

// sendModel sends the energy to minimise, in the units of the objective.
func (c *child) sendModel() {
	m := c.model
	number := func(units model.Int) model.Decimal { return model.Decimal{Mantissa: units, Exponent: m.Exponent} }
	c.printf(`{"type":"model","protocol":%d,"kind":"%s","vartype":"%s","offset":%s`, protocolVersion, m.Kind, m.Vartype, number(m.Offset))
	c.sendList("labels", m.Variables(), func(i int) { c.printf("%s", m.Labels[i]) })
	c.sendList("linear", m.Variables(), func(i int) { c.printf("%s", number(m.Linear.At(i))) })
	c.sendList("quadratic", len(m.Pairs), func(k int) { c.printf("[%d,%d,%s]", m.Pairs[k].I, m.Pairs[k].J, number(m.Couplings.At(k))) })
	c.sendList("clauses", len(m.ClauseEnds), func(k int) {
		c.printf(`{"weight":%s`, number(m.Penalties.At(k)))
		clause := m.Clause(k)
		c.sendList("literals", len(clause), func(i int) {
			if !clause[i].Value() {
				c.printf("-")
			}
			c.printf("%d", clause[i].Variable()+1)
		})
		c.printf("}")
	})
	c.printf("}\n")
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

// readLine returns the next line that is not blank.
func (c *child) readLine(limit int) ([]byte, error) {
	var line []byte
	for {
		part, err := c.in.ReadSlice('\n')
		line = append(line, part...)
		switch {
		case len(line) > limit:
			return nil, fmt.Errorf("sent a line of more than %d bytes, which is too long for the reads that were asked for", limit)
		case errors.Is(err, bufio.ErrBufferFull):
		case err != nil && !json.Valid(line):
			return nil, errHungUp
		case len(bytes.TrimSpace(line)) > 0:
			return line, nil
		default:
			line = line[:0]
		}
	}
}

func parseReply(line []byte, id int64, reads, variables int) ([]model.State, error) {
	var answer reply
	if err := json.Unmarshal(line, &answer); err != nil {
		return nil, fmt.Errorf(`sent %.80q, which is not a reply like {"id":%d,"states":["01","11"]}; anything else belongs on stderr`,
			bytes.TrimSpace(line), id)
	}
	switch {
	case answer.Error != "":
		return nil, fmt.Errorf("reported %.1000q", answer.Error)
	case answer.ID != id:
		return nil, fmt.Errorf("answered request %d with the id %d", id, answer.ID)
	case len(answer.States) != reads:
		return nil, fmt.Errorf("sent %d states for a request of %d; it must send one for each read, repeats included", len(answer.States), reads)
	}
	states := make([]model.State, reads)
	for i, text := range answer.States {
		state, err := model.ParseState(text)
		if err != nil {
			return nil, fmt.Errorf("sent the state %.80q, whose %w", text, err)
		}
		if len(text) != variables {
			return nil, fmt.Errorf("sent a state of %d variables for a model of %d", len(text), variables)
		}
		states[i] = state
	}
	return states, nil
}
