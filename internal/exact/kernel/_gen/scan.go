package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// stripVectors is how many vectors of columns go through the rows at once.
const stripVectors = 8

func add(s shape) {
	s.routine("add", "func(sums *byte, terms *byte, bytes int)")
	sums, terms, bytes, v := argument("sums"), argument("terms"), argument("bytes"), s.vector()
	Label("next")
	for offset := 0; offset < 128; offset += s.bytes {
		s.move(at(terms, offset), v)
		s.add(at(sums, offset), v, v)
		s.move(v, at(sums, offset))
	}
	ADDQ(U32(128), sums)
	ADDQ(U32(128), terms)
	SUBQ(U32(128), bytes)
	JA(LabelRef("next"))
	finish()
}

func scan(s shape) {
	s.routine("scan", "func(lowest *byte, table *byte, columns *byte, rowBytes int, rows *byte, count int, limit int64) bool")
	lowest, table, columns, rowBytes := argument("lowest"), argument("table"), argument("columns"), argument("rowBytes")
	rows, rowsEnd := argument("rows"), argument("count")
	LEAQ(Mem{Base: rows, Index: rowsEnd, Scale: uint8(s.laneBytes)}, rowsEnd)
	limit, least, left := s.vector(), s.vector(), GP64()
	VMOVQ(argument("limit"), limit.AsX())
	s.broadcast(limit.AsX(), limit)
	s.move(limit, least)
	MOVQ(rowBytes, left)

	Label("strip")
	for i, v := range scanStrip(s, table, rowBytes, rows, rowsEnd) {
		s.add(at(columns, i*s.bytes), v, v)
		s.move(v, at(lowest, i*s.bytes))
		s.lower(v, least)
	}
	for _, cursor := range []reg.Register{lowest, table, columns} {
		ADDQ(U32(stripVectors*s.bytes), cursor)
	}
	SUBQ(U32(stripVectors*s.bytes), left)
	JA(LabelRef("strip"))

	s.subtract(limit, least)
	if s.avx512() {
		differing := K()
		VPTESTMQ(least, least, differing)
		KORTESTW(differing, differing)
	} else {
		VPTEST(least, least)
	}
	below := GP8()
	SETNE(below)
	Store(below, ReturnIndex(0))
	finish()
}

// scanStrip returns, for a strip of columns, the least sum of an entry and its row's number.
func scanStrip(s shape, table, rowBytes, rows, rowsEnd reg.Register) (least [stripVectors]reg.VecVirtual) {
	entries, row, number := GP64(), GP64(), s.vector()
	MOVQ(table, entries)
	MOVQ(rows, row)
	s.broadcast(at(row, 0), number)
	for i := range least {
		least[i] = s.vector()
		s.add(at(entries, i*s.bytes), number, least[i])
	}
	JMP(LabelRef("next"))
	Label("row")
	s.broadcast(at(row, 0), number)
	for i := range least {
		sum := s.vector()
		s.add(at(entries, i*s.bytes), number, sum)
		s.lower(sum, least[i])
	}
	Label("next")
	ADDQ(rowBytes, entries)
	ADDQ(U8(s.laneBytes), row)
	CMPQ(row, rowsEnd)
	JB(LabelRef("row"))
	return least
}
