package format_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fairenum/internal/format/modelfile"
	"fairenum/internal/format/statefile"
	"fairenum/internal/model"
	"fairenum/internal/model/modeltest"
)

const benchVariables, benchTerms = 1_000_000, 10_000_000

// eachTerm calls write with distinct pairs i < j in a scattered order, and weights of 17 digits.
func eachTerm(write func(separator string, i, j int, weight float64)) {
	random, separator := rand.New(rand.NewPCG(1, 2)), ""
	for k := range benchTerms {
		i := k * 7919 % benchVariables
		j := (i + 1 + k/benchVariables*40_009) % benchVariables
		write(separator, min(i, j), max(i, j), random.NormFloat64())
		separator = ","
	}
}

func writeLines(header, line string, base int) func(w io.Writer) {
	return func(w io.Writer) {
		fmt.Fprint(w, header)
		eachTerm(func(_ string, i, j int, weight float64) { fmt.Fprintf(w, line, i+base, j+base, weight) })
	}
}

func writeIndices(w io.Writer) {
	fmt.Fprint(w, 0)
	for i := 1; i < benchVariables; i++ {
		fmt.Fprint(w, ",", i)
	}
}

func writeBQM(w io.Writer) {
	fmt.Fprint(w, `{"version":{"bqm_schema":"3.0.0"},"variable_type":"SPIN","offset":0,"variable_labels":[`)
	writeIndices(w)
	fmt.Fprint(w, `],"linear_biases":[`)
	writeIndices(w)
	for k, name := range []string{"head", "tail", "biases"} {
		fmt.Fprintf(w, `],"quadratic_%s":[`, name)
		eachTerm(func(separator string, i, j int, weight float64) { fmt.Fprint(w, separator, []any{i, j, weight}[k]) })
	}
	fmt.Fprint(w, "]}")
}

func writeBQPJSON(w io.Writer) {
	fmt.Fprint(w, `{"linear_terms":[],"offset":0,"quadratic_terms":[`)
	eachTerm(func(separator string, i, j int, weight float64) {
		fmt.Fprintf(w, "%s\n"+`{"coeff": %v, "id_head": %d, "id_tail": %d}`, separator, weight, i, j)
	})
	fmt.Fprint(w, `],"scale":1,"variable_domain":"spin","variable_ids":[`)
	writeIndices(w)
	fmt.Fprint(w, "]}")
}

func writeDict(w io.Writer) {
	writeLines("{", "(%d, %d): %v, ", 0)(w)
	fmt.Fprint(w, "}")
}

// writeTriangle writes the smallest matrix that has benchTerms entries above its diagonal.
func writeTriangle(w io.Writer) {
	const size = 4473
	random, terms := rand.New(rand.NewPCG(1, 2)), 0
	for i := range size {
		for j := range size {
			if j <= i || terms == benchTerms {
				fmt.Fprint(w, "0 ")
				continue
			}
			fmt.Fprint(w, random.NormFloat64(), " ")
			terms++
		}
		fmt.Fprintln(w)
	}
}

// BenchmarkRead reads 10,000,000 terms over 1,000,000 variables, and reports the peak of memory.
func BenchmarkRead(b *testing.B) {
	sizes := fmt.Sprintln(benchVariables, benchTerms)
	for _, c := range []struct {
		options modelfile.Options
		write   func(w io.Writer)
	}{
		{modelfile.Options{Format: modelfile.COO}, writeLines("# vartype=SPIN\n", "%d %d %v\n", 0)},
		{modelfile.Options{Format: modelfile.QBSolv}, writeLines(fmt.Sprintln("p qubo 0", benchVariables, 0, benchTerms), "%d %d %v\n", 0)},
		{modelfile.Options{Format: modelfile.MaxCut}, writeLines(sizes, "%d %d %v\n", 1)},
		{modelfile.Options{Format: modelfile.BiqMac}, writeLines(sizes, "%d %d %v\n", 1)},
		{modelfile.Options{Format: modelfile.Clique, Independent: true}, writeLines("p edge "+sizes, "e %[1]d %[2]d\n", 1)},
		{modelfile.Options{Format: modelfile.CNF}, writeLines("p cnf "+sizes, "%[1]d -%[2]d 0\n", 1)},
		{modelfile.Options{Format: modelfile.CSV, Vartype: model.Spin}, writeLines("source,target,weight\n", "q%d,q%d,%v\n", 0)},
		{modelfile.Options{Format: modelfile.BQM}, writeBQM},
		{modelfile.Options{Format: modelfile.BQPJSON}, writeBQPJSON},
		{modelfile.Options{Format: modelfile.MatrixMarket, Vartype: model.Spin},
			writeLines(mtx("coordinate real general", fmt.Sprint(benchVariables, " ", sizes)), "%d %d %v\n", 1)},
		{modelfile.Options{Format: modelfile.Dict, Vartype: model.Spin}, writeDict},
		{modelfile.Options{Format: modelfile.Matrix, Vartype: model.Spin}, writeTriangle},
	} {
		b.Run(string(c.options.Format), func(b *testing.B) {
			file, err := os.Create(filepath.Join(b.TempDir(), "model"))
			require.NoError(b, err)
			w := bufio.NewWriter(file)
			c.write(w)
			require.NoError(b, w.Flush())
			require.NoError(b, file.Close())
			debug.FreeOSMemory()
			peak := watchMemory()
			for b.Loop() {
				problems, err := modelfile.ReadFile(file.Name(), c.options)
				require.NoError(b, err)
				require.Equal(b, benchTerms, len(problems[0].Model.Pairs)+len(problems[0].Model.ClauseEnds))
				runtime.GC()
			}
			b.ReportMetric(float64(peak())/1e6, "peak-MB")
		})
	}
}

// watchMemory samples what the process holds of the system's memory, until peak is called.
func watchMemory() (peak func() uint64) {
	stop, result := make(chan struct{}), make(chan uint64)
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		for most := uint64(0); ; {
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
			select {
			case <-stop:
				result <- most
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	}()
	return func() uint64 {
		close(stop)
		return <-result
	}
}

// BenchmarkWriteStates writes 10,000 states of 100 variables. Its allocations do not grow with the states.
func BenchmarkWriteStates(b *testing.B) {
	m := modeltest.Ring(b, 100)
	row := statefile.Row{State: bytes.Repeat([]byte{0x50}, model.StateSize(100)), Objective: model.NewDecimal(-98), Hits: 12, Origin: "sampling"}
	rows := func(yield func(statefile.Row, error) bool) {
		for i := 0; i < 10_000 && yield(row, nil); i++ { //nolint:revive // yield does the work
		}
	}
	for _, f := range statefile.Formats() {
		b.Run(string(f), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				require.NoError(b, statefile.Layout{Format: f, Model: m}.Write(io.Discard, rows))
			}
		})
	}
}
