package store

import (
	"bytes"
	"context"
	"io"

	"github.com/jackc/pgx/v5"

	"fairenum/internal/model"
)

const (
	copyHeader  = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00"
	copyTrailer = "\xff\xff"
)

// copyRows streams items into target, a table with its list of columns, encoding them as it goes.
func copyRows[T any](ctx context.Context, tx pgx.Tx, target string, items []T, encode func(*row, *T)) error {
	if len(items) == 0 {
		return nil
	}
	stream := io.MultiReader(
		bytes.NewBufferString(copyHeader), &rowReader[T]{items: items, encode: encode}, bytes.NewBufferString(copyTrailer))
	_, err := tx.Conn().PgConn().CopyFrom(ctx, stream, "COPY "+target+" FROM STDIN BINARY")
	return err
}

type rowReader[T any] struct {
	items   []T
	encode  func(*row, *T)
	row     row
	pending bytes.Buffer
}

func (r *rowReader[T]) Read(into []byte) (int, error) {
	for ; len(r.items) > 0 && r.pending.Len() < len(into); r.items = r.items[1:] {
		r.row = row{data: append(r.row.data[:0], 0, 0)}
		r.encode(&r.row, &r.items[0])
		wire.PutUint16(r.row.data, r.row.fields)
		r.pending.Write(r.row.data)
	}
	return r.pending.Read(into)
}

// row builds one row of a binary COPY. Its methods are named after the column's type.
type row struct {
	data   []byte
	fields uint16
}

func (r *row) field(write func([]byte) []byte) {
	r.data = appendSized(r.data, write)
	r.fields++
}

func (r *row) integer(v int) {
	r.field(func(data []byte) []byte { return appendInt32(data, int32(v)) })
}

func (r *row) bigints(values ...int64) {
	for _, v := range values {
		r.field(func(data []byte) []byte { return appendInt64(data, v) })
	}
}

func (r *row) text(v string) { r.field(func(data []byte) []byte { return append(data, v...) }) }

func (r *row) jsonb(v []byte) {
	const version = 1
	r.field(func(data []byte) []byte { return append(append(data, version), v...) })
}

func (r *row) numeric(v model.Decimal) {
	r.field(func(data []byte) []byte { return appendNumeric(data, v) })
}

func (r *row) varbit(s model.State, length int) {
	r.field(func(data []byte) []byte { return append(appendInt32(data, int32(length)), s...) })
}

func (r *row) integerArray(values []int32) {
	r.field(func(data []byte) []byte { return appendInt32Array(data, values) })
}

func (r *row) numericArray(values []model.Decimal) {
	r.field(func(data []byte) []byte { return appendNumericArray(data, values) })
}
