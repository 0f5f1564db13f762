package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/model"
)

const (
	chunkSize     = 4 << 20
	labelsPerPage = 1024
)

// blob identifies a stored model or recording. Its zero value is none.
type blob struct {
	id   int64
	hash [sha256.Size]byte
}

// putBlob stores data unless it is there, and keeps it from being deleted until tx ends.
func putBlob(ctx context.Context, tx pgx.Tx, data []byte) (b blob, added bool, err error) {
	b.hash = sha256.Sum256(data)
	for err = pgx.ErrNoRows; errors.Is(err, pgx.ErrNoRows); { // no row: another command stored it just now
		err = tx.QueryRow(ctx, `
			WITH known AS (SELECT id FROM store.blobs WHERE sha256 = $1 FOR KEY SHARE),
			added AS (
				INSERT INTO store.blobs (sha256, size) SELECT $1, $2 WHERE NOT EXISTS (SELECT FROM known)
				ON CONFLICT DO NOTHING RETURNING id)
			SELECT id, false FROM known UNION ALL SELECT id, true FROM added`, b.hash[:], len(data)).Scan(&b.id, &added)
	}
	for number := 1; err == nil && added && len(data) > 0; number++ {
		size := min(len(data), chunkSize)
		_, err = tx.Exec(ctx, `INSERT INTO store.blob_chunks VALUES ($1, $2, $3)`, b.id, number, data[:size])
		data = data[size:]
	}
	return b, added, err
}

// querier is the pool or a transaction.
type querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
}

func loadBlob(ctx context.Context, db querier, id int64) ([]byte, error) {
	var data, hash []byte
	var chunk pgtype.DriverBytes
	var size int
	rows, _ := db.Query(ctx, `
		SELECT b.sha256, b.size, c.data FROM store.blobs b JOIN store.blob_chunks c ON c.blob_id = b.id
		WHERE b.id = $1 ORDER BY c.number`, id)
	_, err := pgx.ForEachRow(rows, []any{&hash, &size, &chunk}, func() error {
		data = append(slices.Grow(data, max(size-len(data), 0)), chunk...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if sum := sha256.Sum256(data); !bytes.Equal(sum[:], hash) {
		return nil, errors.New("its stored bytes do not match their checksum; restore a backup, or delete its runs and enqueue it again")
	}
	return data, nil
}

func putModel(ctx context.Context, tx pgx.Tx, m *model.Model) (blob, error) {
	data, err := m.MarshalBinary()
	if err != nil {
		return blob{}, err
	}
	b, added, err := putBlob(ctx, tx, data)
	if err != nil || !added {
		return b, err
	}
	_, err = tx.Exec(ctx, `INSERT INTO store.models VALUES ($1, $2, $3, $4, $5, $6, $7)`,
		b.id, m.Kind, m.Vartype, m.Maximize, m.Variables(), len(m.Pairs), len(m.ClauseEnds))
	for first := 0; err == nil && first < m.Variables(); first += labelsPerPage {
		var texts, encoded []string
		for _, label := range m.Labels[first:min(first+labelsPerPage, m.Variables())] {
			texts, encoded = append(texts, storable(label.Text())), append(encoded, storable(string(label)))
		}
		_, err = tx.Exec(ctx, `INSERT INTO store.label_pages VALUES ($1, $2, $3, $4)`, b.id, first+1, texts, encoded)
	}
	return b, err
}

// LoadModel returns the model with the given id.
func (s *Store) LoadModel(ctx context.Context, id int64) (*model.Model, error) {
	return loadModel(ctx, s.pool, id)
}

func loadModel(ctx context.Context, db querier, id int64) (*model.Model, error) {
	data, err := loadBlob(ctx, db, id)
	if err != nil {
		return nil, fmt.Errorf("cannot load the model: %w", err)
	}
	m := new(model.Model)
	return m, m.UnmarshalBinary(data)
}

// recordingHeader opens a stored recording. The counts and then the states follow, little-endian.
type recordingHeader struct {
	Magic           [8]byte
	Variables, Rows int64
	Unordered       bool
}

func putRecording(ctx context.Context, tx pgx.Tx, r *model.Recording) (blob, error) {
	header := recordingHeader{[8]byte([]byte("reads 1\n")), int64(r.Variables), int64(len(r.Counts)), r.Unordered}
	data, err := binary.Append(make([]byte, 0, binary.Size(header)+8*len(r.Counts)+len(r.States)), binary.LittleEndian, header)
	if err != nil {
		return blob{}, err
	}
	for _, count := range r.Counts {
		data = binary.LittleEndian.AppendUint64(data, uint64(count))
	}
	b, _, err := putBlob(ctx, tx, append(data, r.States...))
	return b, err
}

// LoadRecording returns the recording with the given id, or nil for id 0.
func (s *Store) LoadRecording(ctx context.Context, id int64) (*model.Recording, error) {
	if id == 0 {
		return nil, nil
	}
	data, err := loadBlob(ctx, s.pool, id)
	if err != nil {
		return nil, fmt.Errorf("cannot load the recorded reads: %w", err)
	}
	var header recordingHeader
	start, err := binary.Decode(data, binary.LittleEndian, &header)
	if err != nil {
		return nil, err
	}
	r := &model.Recording{Variables: int(header.Variables), Counts: make([]int64, header.Rows), Unordered: header.Unordered}
	size, err := binary.Decode(data[start:], binary.LittleEndian, r.Counts)
	r.States = data[start+size:]
	return r, err
}
