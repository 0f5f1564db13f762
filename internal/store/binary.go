package store

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"fairenum/internal/model"
)

// This file writes and reads values in Postgres's binary format. The driver's own array codec
// boxes every element, which costs more than sampling a small model does.

var wire = binary.BigEndian

const arrayHeaderSize = 20

var errDamagedArray = errors.New("a stored array has a NULL or more than one dimension")

func appendInt32(data []byte, v int32) []byte { return wire.AppendUint32(data, uint32(v)) }

func appendInt64(data []byte, v int64) []byte { return wire.AppendUint64(data, uint64(v)) }

// appendSized appends what write appends, after its length.
func appendSized(data []byte, write func([]byte) []byte) []byte {
	start := len(data)
	data = write(appendInt32(data, 0))
	wire.PutUint32(data[start:], uint32(len(data)-start-4))
	return data
}

func appendArrayHeader(data []byte, elementType, length int) []byte {
	for _, word := range []int{1, 0, elementType, length, 1} { // dimensions, no NULLs, type, length, first index
		data = appendInt32(data, int32(word))
	}
	return data
}

// appendNumeric appends d in base 10,000, with no zeros at the end of its fraction.
func appendNumeric(data []byte, d model.Decimal) []byte {
	if d.Sign() == 0 {
		return appendInt64(data, 0)
	}
	all := d.Mantissa.Abs().String()
	digits := strings.TrimRight(all, "0")
	exponent := d.Exponent + len(all) - len(digits)
	digits += "000"[:exponent&3]
	digits = "000"[:-len(digits)&3] + digits
	var sign int
	if d.Sign() < 0 {
		sign = 0x4000
	}
	groups := len(digits) / 4
	for _, word := range []int{groups, groups - 1 + exponent>>2, sign, max(-exponent, 0)} {
		data = wire.AppendUint16(data, uint16(word))
	}
	for ; digits != ""; digits = digits[4:] {
		var group uint16
		for _, digit := range []byte(digits[:4]) {
			group = 10*group + uint16(digit-'0')
		}
		data = wire.AppendUint16(data, group)
	}
	return data
}

// decodeIntegers appends the elements of an array whose elements have the given size.
func decodeIntegers[T int32 | int64](values []T, array []byte, size int) ([]T, error) {
	if wire.Uint32(array) == 0 {
		return values, nil
	}
	if wire.Uint64(array) != 1<<32 {
		return nil, errDamagedArray
	}
	for array = array[arrayHeaderSize:]; len(array) > 0; array = array[4+size:] {
		if size == 4 {
			values = append(values, T(wire.Uint32(array[4:])))
		} else {
			values = append(values, T(wire.Uint64(array[4:])))
		}
	}
	return values, nil
}

// exactNumber scans a numeric.
type exactNumber model.Decimal

// ScanNumeric implements pgtype.NumericScanner.
func (d *exactNumber) ScanNumeric(n pgtype.Numeric) error {
	if !n.Valid || n.NaN || n.InfinityModifier != pgtype.Finite {
		return errors.New("a stored objective is not a number")
	}
	value, err := model.DecimalFromBig(n.Int, int(n.Exp))
	*d = exactNumber(value)
	return err
}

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
	r.field(func(data []byte) []byte {
		data = appendArrayHeader(data, pgtype.Int4OID, len(values))
		for _, v := range values {
			data = wire.AppendUint64(data, 4<<32|uint64(uint32(v))) // its length, then its value
		}
		return data
	})
}

func (r *row) numericArray(values []model.Decimal) {
	r.field(func(data []byte) []byte {
		data = appendArrayHeader(data, pgtype.NumericOID, len(values))
		for _, v := range values {
			data = appendSized(data, func(data []byte) []byte { return appendNumeric(data, v) })
		}
		return data
	})
}
