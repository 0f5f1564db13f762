package external

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"fairenum/internal/model"
)

var errHungUp = errors.New("hung up")

// child is a process that holds one model.
type child struct {
	*process
	model    *model.Model
	protocol int // in which the model was sent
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

	Protocol json.RawMessage `json:"protocol"`
}

// exchange makes one request. Its errors read as the end of a sentence about the program.
func (c *child) exchange(reads int, seed int64) ([]model.State, error) {
	c.requests++
	if c.requests == 1 {
		c.sendModel()
	}
	c.printf(`{"type":"sample","id":%d,"reads":%d,"seed":%d}`+"\n", c.requests, reads, seed)
	_ = c.out.Flush() // a program that has left may have said why, so read on
	const slack = 1 << 20
	line, err := c.readLine(reads*(c.model.Variables()+8) + slack)
	if err != nil {
		return nil, err
	}
	return c.parseReply(line, reads)
}

func (c *child) printf(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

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

func (c *child) parseReply(line []byte, reads int) ([]model.State, error) {
	id, variables := c.requests, c.model.Variables()
	var answer reply
	if err := json.Unmarshal(line, &answer); err != nil {
		return nil, fmt.Errorf(`sent %.80q, which is not a reply like {"id":%d,"states":["01","11"]}; anything else belongs on stderr`,
			bytes.TrimSpace(line), id)
	}
	switch {
	case answer.Error != "":
		return nil, fmt.Errorf("reported %.1000q", answer.Error)
	case c.protocol == secondProtocol && string(answer.Protocol) != "2":
		return nil, errors.New(`did not put "protocol":2 in its reply, so it may have sampled another model`)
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

// explain adds to a fault of the first exchange that the program may have met terms that it does not know.
func (c *child) explain(fault error) error {
	if c.requests > 1 || c.protocol != secondProtocol {
		return fault
	}
	return fmt.Errorf("%w; this model has constraints or products that are too long to send as clauses, "+
		"so it needs a sampler that speaks protocol 2, or a built-in one", fault)
}
