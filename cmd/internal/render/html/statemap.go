package html

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"slices"

	"fairenum/cmd/internal/render"
	"fairenum/internal/model"
	"fairenum/internal/store"
)

const (
	mapRows        = 300
	mapColumns     = 1000
	mapShades      = 16
	mapLabels      = 64
	listedBackbone = 120
)

// The colours of a clear and a set bit. They are the same on a light and on a dark page.
var (
	freeColours     = [2]color.RGBA{{0xe6, 0xed, 0xf8, 0xff}, {0x2f, 0x5f, 0xd0, 0xff}}
	backboneColours = [2]color.RGBA{{0xfd, 0xf3, 0xdf, 0xff}, {0xf2, 0xb5, 0x5c, 0xff}}
)

// stateMap keeps an even selection of the states as rows of pixels, and finds the backbone in all of them.
type stateMap struct {
	variables int
	total     int64 // states to come
	added     int
	rows      [][]uint8

	first, varying model.State
	origin         string // says where the rows come from, unless that is the list
}

func (m *stateMap) columns() int { return min(m.variables, mapColumns) }

// column returns the variables, from start up to end, that share a column of pixels.
func (m *stateMap) column(x int) (start, end int) {
	return x * m.variables / m.columns(), (x + 1) * m.variables / m.columns()
}

func (m *stateMap) add(state model.State) {
	if m.added == 0 {
		m.first, m.varying = slices.Clone(state), model.NewState(m.variables)
	}
	for i, bits := range state {
		m.varying[i] |= bits ^ m.first[i]
	}
	if len(m.rows) < mapRows && int64(len(m.rows))*m.total <= int64(m.added)*mapRows {
		row := make([]uint8, m.columns())
		for x := range row {
			start, end := m.column(x)
			ones := 0
			for v := start; v < end; v++ {
				ones += state.Bit(v)
			}
			row[x] = uint8(((mapShades-1)*ones + (end-start)/2) / (end - start))
		}
		m.rows = append(m.rows, row)
	}
	m.added++
}

// backbone returns the variables that have one value in all states.
func (m *stateMap) backbone() (fixed []int) {
	for v := range m.variables {
		if m.added > 0 && m.varying.Bit(v) == 0 {
			fixed = append(fixed, v)
		}
	}
	return fixed
}

// mapView is a state map as the page shows it.
type mapView struct {
	Image         template.URL
	Height        int // in pixels
	Width         int // at most
	Labels        []mapLabel
	Backbone      map[string][]string // labels, by the value that they always have
	MoreBackbone  int64
	Zero, One     string
	Caption, Note string
}

type mapLabel struct {
	Text    string
	Percent float64 // from the left edge
	Fixed   bool
}

// view returns nil if there is nothing to draw.
func (m *stateMap) view(trace store.Trace) (*mapView, error) {
	if m.added == 0 || m.variables == 0 {
		return nil, nil
	}
	const cell, tallest = 26, 280
	backbone, values := m.backbone(), [2]string{"0", "1"}
	if trace.Run.Vartype == model.Spin {
		values = [2]string{"−1", "+1"}
	}
	view := &mapView{
		Height: min(cell*len(m.rows), tallest), Width: 2 * cell * m.columns(), Zero: values[0], One: values[1],
		Backbone: map[string][]string{}, MoreBackbone: int64(max(0, len(backbone)-listedBackbone)), Caption: m.caption(), Note: m.note(len(backbone)),
	}
	backbone = backbone[:min(len(backbone), listedBackbone)]
	var labelled []int
	for v := 0; v < m.variables; v += (m.variables + mapLabels - 1) / mapLabels {
		labelled = append(labelled, v)
	}
	labels, err := trace.Labels(slices.Concat(labelled, backbone))
	if err != nil {
		return nil, err
	}
	for _, v := range labelled {
		view.Labels = append(view.Labels,
			mapLabel{shorten(labels[v], longestLabel), 100 * (float64(v) + 0.5) / float64(m.variables), m.varying.Bit(v) == 0})
	}
	for _, v := range backbone {
		value := values[m.first.Bit(v)]
		view.Backbone[value] = append(view.Backbone[value], shorten(labels[v], longestLabel))
	}
	var file bytes.Buffer
	err = png.Encode(&file, m.image())
	view.Image = template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
	return view, err
}

func (m *stateMap) caption() string {
	caption := "Each row is a state, and each column a variable."
	if m.variables > mapColumns {
		caption = fmt.Sprintf("Each row is a state, and each column the mean of about %.3g variables.", float64(m.variables)/mapColumns)
	}
	if m.origin != "" {
		return caption + " " + m.origin
	} else if len(m.rows) < m.added {
		caption += fmt.Sprintf(" Shown are %d of the %s, picked evenly.", len(m.rows), render.Plural(m.added, "state"))
	}
	return caption
}

func (m *stateMap) note(fixed int) string {
	if fixed == 0 {
		return "There is no backbone: every variable takes both values."
	}
	return fmt.Sprintf("The backbone, with one value in every state that the run knows, is %s of %s.", render.Count(int64(fixed)), render.Plural(m.variables, "variable"))
}

func (m *stateMap) image() image.Image {
	var palette color.Palette
	for _, ends := range [][2]color.RGBA{freeColours, backboneColours} {
		for shade := range mapShades {
			mix := func(a, b uint8) uint8 { return uint8((int(a)*(mapShades-1-shade) + int(b)*shade) / (mapShades - 1)) }
			palette = append(palette, color.RGBA{mix(ends[0].R, ends[1].R), mix(ends[0].G, ends[1].G), mix(ends[0].B, ends[1].B), 0xff})
		}
	}
	slices.SortFunc(m.rows, bytes.Compare)
	picture := image.NewPaletted(image.Rect(0, 0, m.columns(), len(m.rows)), palette)
	for x := range m.columns() {
		firstColour := uint8(mapShades)
		for v, end := m.column(x); v < end; v++ {
			if m.varying.Bit(v) == 1 {
				firstColour = 0
			}
		}
		for y, row := range m.rows {
			picture.SetColorIndex(x, y, firstColour+row[x])
		}
	}
	return picture
}
