package clustertest

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"fairenum/internal/engine"
)

// Digest sums up what a run has stored, part by part, so that a comparison says which part differs.
type Digest struct {
	Verdict                                engine.Verdict
	ReadCount, StateCount                  int
	Total                                  string
	Reads, Levels, States, Hits, Decisions string
}

// Digest returns the digest of a run.
func (d *Database) Digest(runID int64) (digest Digest) {
	d.tb.Helper()
	d.Do(func(ctx context.Context) error {
		return d.Store.ReadRecord(ctx, runID, func(record engine.Stored) error {
			digest = Digest{
				StateCount: len(record.States),
				Levels:     sum(record.Levels), States: sum(record.States), Hits: sum(record.Hits), Decisions: sum(record.Decisions),
			}
			if record.Outcome != nil {
				digest.Verdict, digest.Total = record.Outcome.Verdict, record.Outcome.Total
			}
			return digest.addReads(record)
		})
	})
	return digest
}

// addReads goes read by read, since a budget may have cut a batch in two.
func (digest *Digest) addReads(record engine.Stored) error {
	hash := sha256.New()
	var data []byte
	for batch, err := range record.Batches {
		if err != nil {
			return err
		}
		objectives := make([]string, len(batch.Objectives))
		for i, objective := range batch.Objectives {
			objectives[i] = objective.String() + ";"
		}
		data = data[:0]
		for _, code := range batch.Entries {
			if data = binary.AppendVarint(data, int64(max(code, 0))); code < 0 {
				data = append(data, objectives[-code-1]...)
			}
		}
		hash.Write(data)
		digest.ReadCount += len(batch.Entries)
	}
	digest.Reads = fmt.Sprintf("%.8x", hash.Sum(nil))
	return nil
}

func sum[T any](records []T) string {
	hash := sha256.New()
	for i := range records {
		fmt.Fprintln(hash, records[i])
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}
