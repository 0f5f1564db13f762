// Package e2e tests and measures the whole system: real worker processes on real servers,
// with things going wrong. Whatever happens, a run must store what an undisturbed one does.
package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"fairenum/e2e/clustertest"
)

func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "sampler" {
		serveRandomStates()
		return
	}
	clustertest.Main(m)
}

// serveRandomStates makes the test binary an external sampler that tosses coins.
func serveRandomStates() {
	var variables int
	for requests := json.NewDecoder(bufio.NewReader(os.Stdin)); ; {
		var request struct {
			Type   string
			Labels []json.RawMessage
			ID     int
			Reads  int
			Seed   uint64
		}
		if requests.Decode(&request) != nil {
			return
		}
		if request.Type == "model" {
			variables = len(request.Labels)
			continue
		}
		coins, states := rand.New(rand.NewPCG(request.Seed, 0)), make([]string, request.Reads)
		for i := range states {
			states[i] = fmt.Sprintf("%0*b", variables, coins.IntN(1<<variables))
		}
		list, _ := json.Marshal(states)
		fmt.Printf(`{"id":%d,"states":%s}`+"\n", request.ID, list)
	}
}
