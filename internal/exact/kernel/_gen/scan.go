package main

import (
	"github.com/mmcloughlin/avo/reg"

	"fairenum/internal/kernelchoice/asm"
)

const (
	addBytes     = 128 // in one turn of its loop
	stripVectors = 8   // of columns, that go through the rows at once
)

func add(s shape) {
	s.routine("add", "func(sums *byte, terms *byte, bytes int)")
	sums, terms, end := s.Argument("sums"), s.Argument("terms"), s.Argument("bytes")
	s.AddWord(sums, end)
	s.Repeat("next", sums, end, func() {
		vectors := s.LoadVectors(asm.At(terms, 0), addBytes/s.Bytes)
		for i, sum := range s.Operands(asm.At(sums, 0), len(vectors)) {
			s.Add(s.width, sum, vectors[i], vectors[i])
		}
		s.StoreVectors(vectors, asm.At(sums, 0))
		s.Advance(sums, addBytes)
		s.Advance(terms, addBytes)
	})
	s.Return()
}

func scan(s shape) {
	s.routine("scan", "func(lowest *byte, table *byte, columns *byte, rowBytes int, rows *byte, count int, limit int64) bool")
	lowest, table, columns, rowBytes := s.Argument("lowest"), s.Argument("table"), s.Argument("columns"), s.Argument("rowBytes")
	rows, end := s.Argument("rows"), s.Address(asm.Indexed(lowest, rowBytes, 1))
	rowsEnd := s.Address(asm.Indexed(rows, s.Argument("count"), s.width))
	least := s.BroadcastWord(s.width, s.Argument("limit"))
	s.Repeat("strip", lowest, end, func() {
		strip := scanStrip(s, table, rowBytes, rows, rowsEnd)
		for i, column := range s.Operands(asm.At(columns, 0), stripVectors) {
			s.Add(s.width, column, strip[i], strip[i])
			s.Lower(s.width, strip[i], least)
		}
		s.StoreVectors(strip, asm.At(lowest, 0))
		for _, cursor := range []reg.Register{lowest, table, columns} {
			s.Advance(cursor, stripVectors*s.Bytes)
		}
	})
	s.Xor(s.BroadcastWord(s.width, s.Argument("limit")), least, least)
	s.ReturnWhetherAny(least)
}

// scanStrip returns, for a strip of columns, the least sum of an entry and its row's number.
func scanStrip(s shape, table, rowBytes, rows, rowsEnd reg.Register) (least []asm.Vector) {
	entries, row := s.Copy(table), s.Copy(rows)
	nextRow := func(visit func(i int, sum asm.Vector)) {
		number := s.Broadcast(s.width, asm.At(row, 0))
		for i, entry := range s.Operands(asm.At(entries, 0), stripVectors) {
			sum := s.Vector()
			s.Add(s.width, entry, number, sum)
			visit(i, sum)
		}
		s.AddWord(rowBytes, entries)
		s.Advance(row, s.width)
	}
	nextRow(func(_ int, sum asm.Vector) { least = append(least, sum) })
	s.While("row", row, rowsEnd, func() {
		nextRow(func(i int, sum asm.Vector) { s.Lower(s.width, sum, least[i]) })
	})
	return least
}
